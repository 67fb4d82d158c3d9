import numpy as np
import pytest
from scipy import optimize

from reliability.advice import cost_curve
from tests.support.advice import BruteForce, advise_all, advise_one, codes, typical_history, typical_lives

WEARING = typical_history(2.5, 12)
OLDEST = WEARING.times.max()


def renew(sample=WEARING, preventive=3, **options):
    return advise_one(sample, preventive, 1, as_old=True, **options)


@pytest.fixture(scope="module")
def laws():
    return BruteForce(WEARING, scales=(1e-5, 3))


@pytest.mark.parametrize("age", [0, 200, 350])
def test_the_saving_is_against_skipping_the_next_renewal(laws, age):
    advice = renew(ages=age)
    best = optimize.minimize_scalar(lambda t: laws.geometric_mean((3 + laws.hazard(t)) / t), bounds=(10, 500))
    interval, due = advice.interval, max(age, advice.interval)
    skipping = (laws.hazard(due + interval) - laws.hazard(due)) / interval
    assert advice.action == "periodic"
    assert (interval, advice.cost_rate) == pytest.approx((best.x, best.fun), rel=0.005)
    assert advice.due_in == pytest.approx(due - age)
    assert advice.baseline_cost_rate == pytest.approx(laws.geometric_mean(skipping), rel=0.005)
    assert advice.chance_better == pytest.approx(
        laws.mean(skipping > (3 + laws.hazard(interval)) / interval), abs=0.004
    )


def test_a_rate_that_levels_off_is_not_extrapolated(laws):
    advice = renew(levels_off=True)
    seen = (laws.hazard(OLDEST) - laws.hazard(OLDEST / 2)) / (OLDEST / 2)
    renewing = (3 + laws.hazard(advice.interval)) / advice.interval
    assert advice.baseline_failure_rate == pytest.approx(laws.geometric_mean(seen), rel=0.005)
    assert advice.chance_better == pytest.approx(laws.mean(seen > renewing), abs=0.004)
    assert advice.saving_rate < renew().saving_rate / 2


def test_a_long_record_gives_the_closed_form():
    advice = renew(typical_history(2, 20_000), preventive=400)
    # T = η (Cp / (Cm (β − 1))) ^ (1/β), at which H(T) = 400.
    assert (advice.interval, advice.cost_rate, advice.failure_rate) == pytest.approx((2000, 0.4, 0.2), rel=0.005)
    assert advice.near_optimal == pytest.approx(2000 * (1.05 + np.array([-1, 1]) * np.sqrt(1.05**2 - 1)), rel=0.005)


@pytest.mark.parametrize("shape", [0.6, 1.0])
def test_an_asset_that_is_not_getting_worse_is_left_alone_at_its_present_rate(shape):
    history = typical_history(shape, 60)
    advice = renew(history)
    assert (advice.action, advice.reason.code) == ("run_to_failure", "no_wear_out")
    assert advice.failure_rate == pytest.approx(shape * 60 / history.times.max(), rel=0.08)


def test_a_renewal_far_beyond_the_record_is_not_advised():
    advice = renew(preventive=5000)
    assert (advice.action, advice.reason.code, advice.interval) == ("run_to_failure", "not_due_yet", None)
    assert advice.reason.values == {"oldest": pytest.approx(OLDEST)}


def test_a_renewal_must_pay_for_itself_before_retirement():
    assert renew(remaining_lives=10).reason.code == "beyond_service_life"
    assert renew(ages=0, remaining_lives=50).reason.code == "beyond_service_life"
    last = renew(remaining_lives=100)
    assert (last.action, codes(last)) == ("periodic", ["saving_uncertain", "last_renewal"])
    assert 0 < last.saving_rate < renew().saving_rate
    assert renew(remaining_lives=10_000) == renew()


def test_the_curve_is_lowest_at_the_advice():
    for preventive in (0.01, 3, 10):
        advice = renew(preventive=preventive)
        curve = cost_curve(advice.posterior, preventive, 1, as_old=True)
        assert curve.intervals[curve.cost_rates.argmin()] == pytest.approx(advice.interval, rel=0.01)


def test_assets_with_different_repairs_share_a_batch_but_not_a_class():
    renewed, repaired = advise_all([typical_lives(3, 10), WEARING], [1, 3], [10, 1], as_old=[False, True], classes=0)
    assert (renewed.action, repaired.action) == ("replace_at_age", "periodic")
    assert renewed.pooling is repaired.pooling is None


def test_the_saving_of_a_record_of_mild_wear_is_marked_as_uncertain():
    mild, steep = renew(typical_history(1.6, 15), preventive=1), renew(typical_history(3, 15), preventive=1)
    assert (mild.action, steep.action) == ("periodic", "periodic")
    assert ("saving_uncertain" in codes(mild), "saving_uncertain" in codes(steep)) == (True, False)
