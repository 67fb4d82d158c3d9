from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reliability import EngineError
from reliability.life import METHODS, LifeSample, fit_life, kaplan_meier, plotting_points, remaining_life

pytestmark = pytest.mark.filterwarnings("error")
seeded = settings(derandomize=True, database=None, deadline=None, max_examples=40)
seeds = st.integers(0, 2**32)
laws = st.sampled_from(["weibull", "exponential", "lognormal", "normal", "gamma"])
methods = st.sampled_from(METHODS)


def lives(seed):
    rng = np.random.default_rng(seed)
    shape = rng.uniform(0.8, 4)
    return rng.weibull(shape, rng.integers(5, 25)), rng.weibull(shape, rng.integers(0, 8))


def figures(fit):
    return np.array([[each.value, each.low, each.high] for each in (fit.mean(), fit.b_life(0.5))])


@seeded
@given(seeds, laws, methods, st.sampled_from([1e-9, 24, 1e12]))
def test_a_change_of_unit_only_rescales(seed, law, method, unit):
    failures, suspensions = lives(seed)
    plain, scaled = (fit_life(LifeSample.of(failures * u, suspensions * u), law, method) for u in (1, unit))
    assert figures(scaled) / unit == pytest.approx(figures(plain), rel=1e-3)
    assert scaled.log_likelihood + len(failures) * np.log(unit) == pytest.approx(plain.log_likelihood, abs=1e-3)


@seeded
@given(seeds, laws, methods)
def test_the_order_of_the_data_does_not_matter(seed, law, method):
    failures, suspensions = lives(seed)
    given_order = fit_life(LifeSample.of(failures, suspensions), law, method)
    reordered = fit_life(LifeSample.of(np.sort(failures), suspensions[::-1]), law, method)
    assert figures(reordered) == pytest.approx(figures(given_order), rel=1e-4)


@seeded
@given(seeds, laws)
def test_bounds_hold_the_estimate_and_widen_with_confidence(seed, law):
    narrow, wide = (fit_life(LifeSample.of(*lives(seed)), law, confidence=level) for level in (0.9, 0.99))
    for key, value in narrow.parameters.items():
        assert wide.bounds[key][0] < narrow.bounds[key][0] < value < narrow.bounds[key][1] < wide.bounds[key][1]
    curve = narrow.reliability(np.linspace(0, 3, 12))
    assert np.all((curve.low >= 0) & (curve.low <= curve.high) & (curve.high <= 1))
    assert np.all(np.diff([curve.low, curve.high]) <= 0)


awkward_times = st.lists(st.sampled_from([1.0, 1 + 1e-15, 1.000001, 2.0]) | st.floats(1e-12, 1e12), max_size=6)


@settings(seeded, max_examples=120)
@given(awkward_times, awkward_times, st.sampled_from([0, 0.5, 0.999999]), laws | st.just("weibull3"), methods)
def test_degenerate_data_give_finite_figures_or_a_reason(failures, suspensions, late, law, method):
    sample = LifeSample.of(failures, suspensions, failure_entries=np.multiply(failures, late))
    found = [*kaplan_meier(sample).high, *plotting_points(sample).unreliability]
    with suppress(EngineError):
        fit = fit_life(sample, law, method)
        found += [fit.log_likelihood, *np.ravel(list(fit.bounds.values())), *figures(fit).ravel()]
        found += [fit.failure_chance(5, 1).high, remaining_life(fit.law, 5).mean]
    assert np.isfinite(found).all()
