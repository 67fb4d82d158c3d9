import numpy as np
import pytest

from reliability import InvalidInput
from reliability.scheduling import compare_rates, failure_range


def test_the_range_of_a_known_mean_is_that_of_the_poisson_table():
    # Mean 10: P(≤ 4) = 0.029, P(≤ 5) = 0.067, P(≤ 14) = 0.917, P(≤ 15) = 0.951.
    found = failure_range(10)
    assert (found.low, found.high) == (5, 15)


@pytest.mark.parametrize("evidence", [None, 5])
def test_nothing_expected_allows_nothing(evidence):
    assert failure_range(0, evidence=evidence).high == 0


def test_a_prediction_from_few_failures_keeps_its_coverage_only_when_widened():
    rng = np.random.default_rng(2)
    counts = rng.poisson(20 * rng.gamma(5, 1 / 5, 20_000))

    def coverage(found):
        return np.mean((found.low <= counts) & (counts <= found.high))

    assert 0.9 <= coverage(failure_range(20, evidence=5)) < 0.94
    assert coverage(failure_range(20)) < 0.7


def test_with_no_failure_since_the_upper_bound_has_a_closed_form():
    change = compare_rates(10, 1000, 0, 500)
    assert (change.ratio, change.low, change.verdict) == (0, 0, "fewer")
    assert change.high == pytest.approx(2 * (0.05 ** (-1 / 10) - 1))


@pytest.mark.parametrize(
    ("before", "after", "verdict"), [(3, 1, "unclear"), (0, 0, "unclear"), (0, 5, "more"), (0, 4, "unclear")]
)
def test_a_change_is_claimed_only_beyond_chance(before, after, verdict):
    # Five failures all on one side have the chance 1/32, four have 1/16; the tail allowed is 1/20.
    assert compare_rates(before, 1, after, 1).verdict == verdict


def test_a_plan_that_does_nothing_is_seldom_credited():
    rng = np.random.default_rng(3)
    verdicts = [compare_rates(rng.poisson(12), 2, rng.poisson(6), 1).verdict for _ in range(2000)]
    assert 0 < verdicts.count("fewer") / 2000 <= 0.05


def test_a_period_with_no_running_time_is_refused():
    with pytest.raises(InvalidInput, match="time_before"):
        compare_rates(1, 0, 1, 1)
