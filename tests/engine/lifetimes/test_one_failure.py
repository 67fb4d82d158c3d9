"""Several rows that tell of one failure."""

import pytest

from reliability.lifetimes import Ending, Kind, Omission, Restores, derive_lives


def omissions(lives):
    return dict(zip(lives.left_out.row.tolist(), lives.left_out.reason.tolist(), strict=True))


def test_overlapping_repairs_are_one_failure_and_the_next_life_starts_after_the_last(timeline):
    rows = [0, {"start": 100, "end": 110}, {"start": 102, "end": 104}, {"start": 108, "end": 115}, 200]
    lives = derive_lives(timeline(rows))
    assert lives.time.tolist() == [100, 85]
    assert (lives.begun_by.tolist(), lives.ended_by.tolist()) == ([0, 3], [1, 4])
    assert omissions(lives) == {0: Omission.UNKNOWN_START, 2: Omission.SAME_STOP, 3: Omission.SAME_STOP}


def test_rows_without_times_are_one_failure_a_day_even_when_the_clocks_go_forward(timeline):
    lives = derive_lives(timeline([{"start": start, "date_only": True} for start in (0, 48, 48, 71)]))
    assert lives.time.tolist() == [48, 23]
    assert omissions(lives)[2] == Omission.SAME_DAY


def test_a_replacement_on_the_day_of_a_failure_does_not_hide_it(timeline):
    rows = [0, {"start": 48, "date_only": True, "kind": Kind.REPLACEMENT}, 57]
    assert derive_lives(timeline(rows)).ending.tolist() == [Ending.FAILURE]


def test_a_fault_found_during_an_overhaul_is_no_failure_in_service(timeline):
    rows = [0, {"start": 48, "end": 60, "kind": Kind.OVERHAUL}, 57]
    assert derive_lives(timeline(rows)).ending.tolist() == [Ending.RENEWAL]


def test_the_follow_up_of_a_palliative_repair_is_the_same_failure(timeline):
    lives = derive_lives(timeline([0, {"start": 500, "palliative": True}, {"start": 600, "downtime": 5}, 1000]))
    assert lives.time.tolist() == [500, 395]
    assert omissions(lives)[2] == Omission.FOLLOW_UP


@pytest.mark.parametrize(
    ("days", "curative", "failures"), [(30, False, 1), (31, False, 2), (90, True, 1), (91, True, 2)]
)
def test_a_follow_up_comes_within_a_month_or_three_if_marked_curative(timeline, days, curative, failures):
    rows = [0, {"start": 24, "palliative": True}, {"start": 24 + 24 * days, "curative": curative}]
    assert len(derive_lives(timeline(rows)).time) == failures


def test_another_part_failing_before_the_follow_up_is_a_failure_of_its_own(timeline):
    rows = [0, {"start": 100, "palliative": True, "component": 1}, {"start": 150, "component": 2}]
    lives = derive_lives(timeline([*rows, {"start": 200, "component": 1}, 400]))
    assert lives.time.tolist() == [100, 50, 250]


def test_a_replacement_closes_a_palliative_repair(timeline):
    rows = [0, {"start": 100, "palliative": True}, {"start": 120, "kind": Kind.REPLACEMENT}, 150]
    assert derive_lives(timeline(rows)).ending.tolist() == [Ending.FAILURE, Ending.RENEWAL, Ending.FAILURE]


@pytest.mark.parametrize(
    ("kind", "restores", "times"),
    [
        (Kind.INSPECTION, Restores.DEFAULT, [100]),
        (Kind.PREVENTIVE, Restores.DEFAULT, [100]),
        (Kind.PREVENTIVE, Restores.PART, [100]),
        (Kind.IMPROVEMENT, Restores.DEFAULT, [100]),
        (Kind.PREVENTIVE, Restores.AS_NEW, [30, 70]),
        (Kind.REPLACEMENT, Restores.DEFAULT, [30, 70]),
        (Kind.OVERHAUL, Restores.DEFAULT, [30, 70]),
        (Kind.OVERHAUL, Restores.PART, [100]),
    ],
)
def test_only_work_that_renews_suspends_a_life(timeline, kind, restores, times):
    assert derive_lives(timeline([0, {"start": 30, "kind": kind, "restores": restores}, 100])).time.tolist() == times


def test_a_minimal_repair_leaves_the_age_running(timeline):
    lives = derive_lives(timeline([0, {"start": 30, "restores": Restores.NOTHING}, 100, 150]))
    assert (lives.entry.tolist(), lives.time.tolist()) == ([0, 30, 0], [30, 100, 50])
