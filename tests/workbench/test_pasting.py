import pytest
from django.core.exceptions import ValidationError

from maintenance_app.workbench.pasting import read_lives, read_pairs, read_systems, read_times, write_systems
from reliability.recurrence import System


@pytest.mark.parametrize(
    "text",
    [
        "998.5\n1315.5\n2132",
        "998,5\r\n1315,5\r\n2132\r\n",
        "TBF (h)\n998,5\n1 315,5\n\n2\u202f132",
        "998.5\n1,315.5\n2,132",
        "998,5\n1.315,5\n2.132",
        "998,5\t1 315,5\t2132",
        "998,5; 1315,5; 2132",
        "998.5, 1315.5, 2132",
        "998.5,1315.5,2132",
        "998,5 1315,5 2132",
        "9.985e2\n1.3155E3\n2132",
    ],
)
def test_times_are_read_as_spreadsheets_write_them(text):
    assert read_times(text) == [998.5, 1315.5, 2132]


@pytest.mark.parametrize(("mark", "times"), [(",", [1.234, 2.5]), (".", [1234, 2500])])
def test_a_mark_that_could_be_either_is_asked_about(mark, times):
    with pytest.raises(ValidationError, match="Choose the decimal mark"):
        read_times("1,234\n2,500")
    assert read_times("1,234\n2,500", mark) == times


def test_a_second_column_tells_failures_from_suspensions():
    assert read_lives("Hours\tState\n10\tF\n20\ts\n30 Défaillance\n40") == ([10, 30, 40], [20])
    assert read_lives("20\tS") == ([], [20])


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("10\nabc\n30", 2),
        ("10\n\n-3", 3),
        ("1\t998\n2\t1315", 1),
        ("10\n#N/A", 2),
        ("10\nnan", 2),
        ("10\n20 30", 2),
        ("10\n12:30", 2),
        ("l0\n20\n30", 1),
    ],
)
def test_what_could_be_misread_is_refused_with_its_line(text, line):
    with pytest.raises(ValidationError, match=f"Line {line},"):
        read_lives(text)


def test_pairs():
    assert read_pairs("from\tto\n0\t10,5\n10,5 20") == [(0, 10.5), (10.5, 20)]


def test_events_are_gathered_by_machine():
    first, second = read_systems("A\t30\tF\nB\t5\tB\nA\t10\tP\nB\t12,5\tpanne\na\t50\tE")
    assert (first.ages.tolist(), first.failed.tolist(), first.end) == ([10, 30], [False, True], 50)
    assert (second.start, second.ages.tolist(), second.end) == (5, [12.5], 12.5)


@pytest.mark.parametrize("text", ["10 F\n20 X", "10 E\n20 E", "10 E\n20 F", "A 10 F\n20 F"])
def test_a_faulty_event_is_refused_with_its_line(text):
    with pytest.raises(ValidationError, match="Line 2,"):
        read_systems(text)


def test_written_histories_read_back():
    (read,) = read_systems(write_systems([System.of([7.125, 9], [8], 12, 3, starts_repaired=True)]), ".")
    assert (read.ages.tolist(), read.failed.tolist()) == ([7.125, 8, 9], [True, False, True])
    assert (read.start, read.end, read.starts_repaired) == (3, 12, True)
