import numpy as np

from reliability.lifetimes import NONE, Kind, Scopes, derive_histories, derive_lives, mean_by_event


def systems(line, keep=None):
    """Each system as (start, failure ages, service ages, end, whether it starts repaired)."""
    batch = derive_histories(line, derive_lives(line), keep and np.array(keep))
    found = []
    for index, (start, end) in enumerate(zip(batch.starts, batch.ends, strict=True)):
        own = batch.system_of_event == index
        ages = batch.ages[own & batch.failed].tolist(), batch.ages[own & ~batch.failed].tolist()
        found.append((start, *ages, end, batch.starts_repaired[index]))
    return found


def test_ages_run_from_the_first_repair_and_start_again_at_a_planned_renewal(timeline):
    rows = [{"start": 10, "end": 12}, {"start": 30, "end": 31, "kind": Kind.PREVENTIVE}, 53]
    rows += [{"start": 60, "kind": Kind.INSPECTION}, {"start": 73, "kind": Kind.OVERHAUL}, 80]
    assert systems(timeline(rows, periods=[(0, 103)])) == [(0, [40], [18], 60, False), (0, [7], [], 30, False)]


def test_ages_run_from_a_known_commissioning_even_if_the_watch_began_later(timeline):
    assert systems(timeline([30, 50], periods=[(20, 60)], commissioned=0)) == [(20, [30, 50], [], 60, False)]
    assert systems(timeline([30, 50], periods=[(30, 60)], commissioned=0)) == [(30, [50], [], 60, True)]


def test_after_a_gap_the_history_resumes_at_the_next_repair(timeline):
    rows = [0, 30, {"start": 220, "kind": Kind.PREVENTIVE}, 250, 260]
    line = timeline(rows, periods=[(0, 100), (200, 300)])
    assert systems(line) == [(0, [30], [], 100, False), (250, [260], [], 300, True)]


def test_an_excluded_life_is_cut_out_with_its_services(timeline):
    line = timeline([0, 30, {"start": 35, "kind": Kind.PREVENTIVE}, 40, 90])
    assert systems(line, keep=[True, False, True]) == [(0, [30], [], 30, False), (40, [90], [], 90, True)]


def test_a_service_during_a_repair_is_no_event(timeline):
    line = timeline([0, {"start": 30, "end": 40}, {"start": 35, "kind": Kind.PREVENTIVE}, 60])
    assert systems(line) == [(0, [30, 50], [], 50, False)]


def test_an_empty_log_has_empty_histories(timeline):
    assert systems(timeline([])) == []


def test_the_rows_of_one_failure_add_up_and_services_are_no_renewals(timeline):
    rows = [100, 0, 100, {"start": 150, "kind": Kind.PREVENTIVE}]
    line = timeline([*rows, {"start": 200, "kind": Kind.REPLACEMENT}, {"start": 300, "kind": Kind.OVERHAUL}])
    [(failures, renewals)] = mean_by_event(line, derive_lives(line), [np.array([30, 50, 40, 1, 8, np.nan])])
    assert (failures.mean[0], renewals.mean[0], renewals.count[0]) == ((50 + 70) / 2, 8, 1)


def test_a_whole_overhaul_is_not_the_cost_of_changing_a_part(timeline):
    line = timeline([{"start": 0, "kind": Kind.OVERHAUL}, {"start": 50, "kind": Kind.REPLACEMENT, "component": 4}])
    lives = derive_lives(line, Scopes(np.array([0]), np.array([4]), np.array([NONE])))
    [(failures, renewals)] = mean_by_event(line, lives, [np.array([900.0, 20.0])])
    assert (failures.count[0], renewals.mean[0]) == (0, 20)
