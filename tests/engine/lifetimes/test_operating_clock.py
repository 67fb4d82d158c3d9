import numpy as np
import pytest

from reliability import InvalidInput
from reliability.lifetimes import Kind, derive_lives


def test_downtime_of_other_work_is_taken_off_once_where_it_overlaps(timeline):
    inspections = [
        {"kind": Kind.INSPECTION, "start": start, "end": end} for start, end in [(10, 16), (12, 14), (15, 20)]
    ]
    assert derive_lives(timeline([0, *inspections, 100])).time.tolist() == [90]


def test_a_stated_downtime_counts_over_the_dates_and_is_flagged(timeline):
    line = timeline([{"start": 0, "end": 24.5, "downtime": 0.5}, {"start": 100, "end": 102, "downtime": 2}])
    assert derive_lives(line).time.tolist() == [99.5]
    assert line.disagrees.tolist() == [True, False]


def test_the_duty_factor_scales_uptime(timeline):
    assert derive_lives(timeline([{"start": 0, "downtime": 20}, 100], duty=0.25)).time.tolist() == [20]


def test_a_meter_is_interpolated_between_readings(timeline):
    lives = derive_lives(timeline([50, 150, 200], readings=[(0, 1000), (100, 1080), (200, 1100)], duty=0.1))
    assert lives.time == pytest.approx([40 + 10, 10])
    assert not lives.extrapolated.any()


def test_a_meter_stands_still_during_a_stop(timeline):
    lives = derive_lives(timeline([0, {"start": 20, "downtime": 60}, 100], readings=[(0, 0), (100, 40)]))
    assert lives.time == pytest.approx([20, 20])


def test_beyond_its_readings_a_meter_runs_at_its_mean_rate_and_is_flagged(timeline):
    lives = derive_lives(timeline([0, 100, 200, 400], readings=[(100, 0), (150, 40), (200, 50)]))
    assert lives.time == pytest.approx([50, 50, 100])
    assert lives.extrapolated.tolist() == [True, False, True]


@pytest.mark.parametrize("readings", [[(10, 5)], [(10, 5), (20, 5)], [(10, 5), (10, 9)]])
def test_a_meter_that_gives_no_rate_leaves_the_calendar_in_charge(timeline, readings):
    line = timeline([0, 100], readings=readings, duty=0.5)
    assert derive_lives(line).time.tolist() == [50]
    assert not line.clock.metered[0]


@pytest.mark.parametrize(
    ("rows", "options", "field"),
    [
        ([np.nan], {}, "start"),
        ([{"start": 0, "downtime": -1}], {}, "downtime"),
        ([{"start": 0, "end": np.inf}], {}, "end"),
        ([{"start": 0, "asset": 3}], {}, "log"),
        ([0], {"duty": 0}, "duty"),
    ],
)
def test_impossible_input_is_refused_by_name(timeline, rows, options, field):
    with pytest.raises(InvalidInput) as refusal:
        timeline(rows, **options)
    assert refusal.value.field == field
