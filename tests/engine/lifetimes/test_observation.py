from reliability.lifetimes import NONE, Ending, Omission, derive_lives


def test_the_open_life_is_a_suspension_up_to_the_end_of_observation(timeline):
    lives = derive_lives(timeline([10, 50], periods=[(0, 80)]))
    assert lives.time.tolist() == [40, 30]
    assert lives.ending.tolist() == [Ending.FAILURE, Ending.END_OF_OBSERVATION]
    assert lives.ended_by.tolist() == [1, NONE]


def test_time_before_the_first_event_counts_from_a_known_commissioning(timeline):
    lives = derive_lives(timeline([10, 50], periods=[(0, 50)], commissioned=2))
    assert (lives.time.tolist(), lives.entry.tolist(), lives.begun_by.tolist()) == ([8, 40], [0, 0], [NONE, 0])


def test_observation_that_began_later_truncates_the_first_life(timeline):
    lives = derive_lives(timeline([500], periods=[(300, 500)], commissioned=100, duty=0.5))
    assert (lives.entry.tolist(), lives.time.tolist()) == ([100], [200])


def test_a_log_that_opens_with_a_failure_says_nothing_of_the_life_before(timeline):
    lives = derive_lives(timeline([300, 400], periods=[(300, 400)], commissioned=0))
    assert lives.time.tolist() == [100]
    assert lives.left_out.reason.tolist() == [Omission.UNKNOWN_START]


def test_a_repair_before_observation_voids_the_age_since_commissioning(timeline):
    lives = derive_lives(timeline([200, 400, 450], periods=[(300, 450)], commissioned=0))
    assert lives.time.tolist() == [50]
    assert lives.left_out.reason.tolist() == [Omission.UNOBSERVED, Omission.UNKNOWN_START]


def test_no_life_spans_a_gap(timeline):
    lives = derive_lives(timeline([0, 60, 250, 290], periods=[(0, 100), (200, 300)]))
    assert lives.time.tolist() == [60, 40, 40, 10]
    assert lives.ending.tolist() == [Ending.FAILURE, Ending.GAP, Ending.FAILURE, Ending.END_OF_OBSERVATION]


def test_periods_that_overlap_or_touch_leave_no_gap(timeline):
    assert derive_lives(timeline([0, 300], periods=[(100, 300), (0, 100), (20, 50)])).time.tolist() == [300]


def test_retirement_ends_observation(timeline):
    assert derive_lives(timeline([0], periods=[(0, 900)], retired=70)).time.tolist() == [70]


def test_an_asset_that_never_failed_has_one_suspension_if_its_age_is_known(timeline):
    assert derive_lives(timeline([], periods=[(0, 90)], commissioned=0)).time.tolist() == [90]
    assert derive_lives(timeline([], periods=[(0, 90)])).time.tolist() == []


def test_an_empty_plant_has_no_lives(timeline):
    assert derive_lives(timeline([], assets=2)).batch().offsets.tolist() == [0, 0, 0]
