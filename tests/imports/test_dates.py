import datetime as dt
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from babel.dates import format_date
from hypothesis import given
from hypothesis import strategies as st

from maintenance_app.imports.reading import Column, dates

PARIS = ZoneInfo("Europe/Paris")
moments = st.datetimes(dt.datetime.fromisoformat("1970-01-01"), dt.datetime.fromisoformat("2060-01-01"))


def read(texts, order="dmy", zone=dt.UTC, **options):
    found = dates.read_moments(dates.split_stamps(Column.of(texts), **options), order)
    seconds = dates.locate(found, zone).seconds
    return [None if np.isnan(s) else f"{dt.datetime.fromtimestamp(s, dt.UTC):%Y-%m-%d %H:%M:%S}" for s in seconds]


def order_of(*columns):
    return dates.settle_order([dates.split_stamps(Column.of(texts)) for texts in columns])


@pytest.mark.parametrize(
    "text",
    [
        "17/04/2020 à 19h30",
        "17//04/2020 à 19 h 30 min",
        "le 17 avril 2020 à 19H30",
        "vendredi 17 avr. 2020 19:30",
        "Friday, April 17th, 2020 at 7:30 p.m.",
        "17-APR-20 07.30.00.000000 PM",
        "17Apr2020:19:30:00",
        "17.04.20 19.30",
        "17/04/2020 - 19:30",
        "17/04/2020, 19:30",
        "2020-04-17T21:30:00+02:00",
        "2020-04-17 14:30:00.250-0500",
        "2020-04-17T19:30Z",
        "2020/4/17 19:30 UTC",
        "20200417193000",
        "20200417T193000Z",
        "43938.8125",
        "43938,8125",
        "١٧/٠٤/٢٠٢٠ ١٩:٣٠",
        "17 أفريل 2020 19:30",
        "17/04/2020\u00a07:30\u202fPM",
    ],
)
def test_one_moment_in_many_spellings(text):
    assert read([text]) == ["2020-04-17 19:30:00"]


@pytest.mark.parametrize(
    "text",
    [
        "31/02/2024",
        "2024",
        "12",
        "03/2024",
        "mars 2024",
        "3 jui 2024",
        "17/04/202",
        "17/04/20201",
        "17/04/2020 25:00",
        "17/04/2020 13:00 PM",
        "17/04/2020 08:00-12:00",
        "17/04/2020 06:00-08:00",
        "17/04/2020 10:00 EST",
        "17/04 10:00",
        "17/04 10h",
        "01/01/1900",
    ],
)
def test_what_is_no_whole_date_is_unreadable(text):
    assert dates.read_moments(dates.split_stamps(Column.of([text])), "dmy").unreadable.all()


def test_noon_and_midnight():
    texts = ["2020-01-01 12:05 AM", "2020-01-01 12:05 PM", "2020-01-01 24:00"]
    assert read(texts) == ["2020-01-01 00:05:00", "2020-01-01 12:05:00", "2020-01-02 00:00:00"]


def test_two_figure_years_fall_between_1969_and_2068():
    assert read(["1/2/98", "1/2/05"]) == ["1998-02-01 00:00:00", "2005-02-01 00:00:00"]


def test_serial_numbers_of_a_1904_workbook():
    assert read(["42476"], dates_from_1904=True) == ["2020-04-17 00:00:00"]


def test_one_date_settles_the_order_for_both_columns():
    assert order_of(["03/04/2023"], ["03/25/2023"]) == ("mdy", "")
    assert order_of(["03/04/2023", "25/03/2023"]) == ("dmy", "")


def test_an_order_that_the_dates_do_not_show_is_not_guessed():
    assert order_of(["2023-01-30", "03/04/2023", "31/02/2023"]) == ("", "03/04/2023")


def test_a_column_of_both_orders_is_not_settled():
    assert order_of(["25/03/2023", "03/26/2023", "03/04/2023"])[0] == ""


def test_one_slip_does_not_unsettle_a_long_column():
    assert order_of([f"{day}/{month}/2023" for day in range(13, 28) for month in (1, 2)] + ["03/26/2023"])[0] == "dmy"


def test_no_order_is_needed_where_it_changes_nothing():
    assert order_of(["04/04/2023", "2023-05-06", "3 juin 2023"])[0]


def test_times_at_a_change_of_clock():
    stamps = dates.split_stamps(Column.of(["2024-03-31 02:30", "2024-10-27 02:30", "2024-10-27 03:30"]))
    instants = dates.locate(dates.read_moments(stamps, "dmy"), PARIS)
    assert [f"{dt.datetime.fromtimestamp(s, dt.UTC):%H:%M}" for s in instants.seconds] == ["01:30", "00:30", "02:30"]
    assert instants.skipped.tolist() == [True, False, False]
    assert (instants.later - instants.seconds).tolist() == [0, 3600, 0]


@pytest.mark.parametrize("text", ["6:05", "06h05", "6 h 05", "605", "060500", "6.05", "6:05 am", "1899-12-30 06:05:00"])
def test_a_time_in_its_own_column(text):
    assert dates.read_times(Column.of([text])).clock.tolist() == [6 * 3600 + 300]


def test_a_time_as_a_fraction_of_a_day():
    assert dates.read_times(Column.of(["0,253472", "0.5"])).clock.tolist() == [6 * 3600 + 300, 12 * 3600]


FORMS = [
    ("%Y-%m-%dT%H:%M:%S", "mdy"),
    ("%d/%m/%Y %H:%M:%S", "dmy"),
    ("%d.%m.%y %Hh%M:%S", "dmy"),
    ("%m/%d/%Y %I:%M:%S %p", "mdy"),
    ("%y-%m-%d %H%M%S", "ymd"),
    ("%d-%b-%Y %H:%M:%S", "mdy"),
    ("%a %B %d, %Y %H:%M:%S", "dmy"),
]


@given(st.lists(moments, min_size=1, max_size=5), st.sampled_from(FORMS))
def test_any_moment_written_is_read_back(written, form):
    assert read([f"{moment:{form[0]}}" for moment in written], form[1]) == [f"{m:%Y-%m-%d %H:%M:%S}" for m in written]


@given(moments, st.sampled_from(["medium", "long", "full"]), st.sampled_from(["fr", "en_GB", "en_US"]))
def test_any_named_month_is_read_back(moment, length, locale):
    assert read([format_date(moment, length, locale)]) == [f"{moment:%Y-%m-%d} 00:00:00"]


@given(moments, st.sampled_from(["Europe/Paris", "Africa/Algiers", "America/St_Johns", "Australia/Lord_Howe"]))
def test_local_times_agree_with_the_standard_library(moment, zone):
    expected = moment.replace(tzinfo=ZoneInfo(zone), fold=0).astimezone(dt.UTC)
    assert read([f"{moment:%Y-%m-%d %H:%M:%S}"], zone=ZoneInfo(zone)) == [f"{expected:%Y-%m-%d %H:%M:%S}"]


@given(st.lists(moments, min_size=1, max_size=6), st.sampled_from([("%d/%m/%Y", "dmy"), ("%m/%d/%Y", "mdy")]))
def test_a_settled_order_never_misreads(written, form):
    texts = [f"{moment:{form[0]}}" for moment in written]
    order, example = order_of(texts)
    assert read(texts, order) == read(texts, form[1]) if order else example in texts


@given(
    st.text("0123456789/-.:, hTZ+apm²٣é", max_size=25)
    | st.text(st.characters(exclude_categories=["Cc", "Cs"]), max_size=12)
)
def test_any_text_is_a_date_or_empty_or_unreadable(text):
    found = dates.read_moments(dates.split_stamps(Column.of([text])), "dmy")
    assert not (found.unreadable[0] and np.isfinite(found.day[0]))
    assert not dates.read_times(Column.of([text])).clock[0] > dates.DAY
