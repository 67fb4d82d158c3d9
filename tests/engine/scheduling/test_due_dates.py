import calendar
from datetime import date, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reliability import InvalidInput
from reliability.scheduling import UNITS, Recurrence, due_dates

days = st.dates(date(1990, 1, 1), date(2060, 1, 1))


def test_monthly_from_31_january_returns_to_the_31st():
    assert due_dates(date(2027, 1, 31), 1, "month", 3) == (date(2027, 2, 28), date(2027, 3, 31), date(2027, 4, 30))


def test_yearly_from_a_leap_day_returns_to_it():
    assert [day.day for day in due_dates(date(2024, 2, 29), 1, "year", 4)] == [28, 28, 28, 29]


def test_days_and_weeks_are_counted_plainly():
    assert due_dates(date(2027, 2, 20), 45, "day", 2) == (date(2027, 4, 6), date(2027, 5, 21))
    assert due_dates(date(2027, 12, 20), 2, "week", 1) == (date(2028, 1, 3),)


@settings(derandomize=True, deadline=None)
@given(days, st.integers(1, 30))
def test_a_monthly_date_keeps_its_day_or_ends_the_month(start, every):
    for day in due_dates(start, every, "month", 14):
        assert day.day == min(start.day, calendar.monthrange(day.year, day.month)[1])


@settings(derandomize=True, deadline=None)
@given(days, st.integers(1, 20), st.sampled_from(UNITS), st.integers(-40, 299))
def test_the_date_after_a_day_is_the_one_found_by_walking(start, every, unit, offset):
    day = start + timedelta(days=offset)
    walked = next(due for due in (start, *due_dates(start, every, unit, 300)) if due > day)
    assert Recurrence(start, every, unit).after(day) == walked


@pytest.mark.parametrize(
    ("every", "unit", "count", "field"),
    [
        (0, "day", 1, "every"),
        (1.5, "day", 1, "every"),
        (9000, "year", 1, "every"),
        (10**14, "week", 1, "every"),
        (1, "fortnight", 1, "unit"),
        (1, "day", 0, "count"),
        (1, "day", 10_001, "count"),
    ],
)
def test_an_impossible_recurrence_is_refused_by_name(every, unit, count, field):
    with pytest.raises(InvalidInput) as refusal:
        due_dates(date(2027, 1, 1), every, unit, count)
    assert refusal.value.field == field
