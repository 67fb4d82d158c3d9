import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from maintenance_app.imports.reading import Column
from maintenance_app.imports.reading.durations import read_durations, unit_in


def hours(text, unit="hours"):
    return read_durations(Column.of([text]), unit).values[0]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("3h 30 min", 3.5),
        ("2 heures et 30 minutes", 2.5),
        ("1H15", 1.25),
        ("1h 1/2", 1.5),
        ("1/2 h", 0.5),
        ("1,5 h", 1.5),
        ("45'", 0.75),
        ("1 500 min", 25),
        ("2j 3h", 51),
        ("26:00", 26),
        ("1 day, 2:30:00", 26.5),
        ("PT2H30M", 2.5),
        ("1900-01-01 06:00:00", 30),
        ("1904-01-02 06:00:00", 30),
        ("-1:30", -1.5),
        ("1,250", 1.25),
    ],
)
def test_durations_as_people_write_them(text, expected):
    assert hours(text) == pytest.approx(expected)


@pytest.mark.parametrize("text", ["long", "2-3 h", "1:75", "1h75", "30 min 2h", "2 3", "2 mois", "12/03/2024", "5 €"])
def test_what_is_no_duration_is_unreadable(text):
    assert read_durations(Column.of([text])).unreadable.all()


def test_the_unit_of_the_column_applies_only_to_bare_numbers():
    assert [hours(text, "minutes") for text in ("90", "2h", "1:30", "1,200")] == [1.5, 2, 1.5, 20]


@pytest.mark.parametrize(
    ("header", "unit"),
    [
        ("Downtime (min)", "minutes"),
        ("downtime_minutes", "minutes"),
        ("DowntimeMins", "minutes"),
        ("Durée d'arrêt [j]", "days"),
        ("Durée en heures", "hours"),
        ("Durée (h:min)", "hours"),
        ("Durée d'arrêt", ""),
        ("Temps d arret", ""),
    ],
)
def test_the_unit_in_a_header(header, unit):
    assert unit_in(header) == unit


FORMS = ["{h}h{m:02}", "{h} h {m} min", "{h}:{m:02}", "{h}:{m:02}:00", "{h} hours, {m} minutes", "PT{h}H{m}M", "{t} mn"]


@given(st.integers(0, 2000), st.integers(0, 59), st.sampled_from(FORMS), st.sampled_from(["hours", "minutes", "days"]))
def test_any_duration_written_is_read_back(h, m, form, unit):
    assert hours(form.format(h=h, m=m, t=60 * h + m), unit) == pytest.approx(h + m / 60)


@given(
    st.text("0123456789.,:/ hminjpt'-", max_size=20)
    | st.text(st.characters(exclude_categories=["Cc", "Cs"]), max_size=8)
)
def test_any_text_gives_a_finite_duration_or_none(text):
    assert not np.isinf(hours(text))
