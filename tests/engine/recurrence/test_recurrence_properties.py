from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.histories import simulate_system
from reliability import NotIdentifiable
from reliability.recurrence import MODELS, System, choose_model, fit_recurrence, mean_cumulative, trend_test

pytestmark = pytest.mark.filterwarnings("error")
seeded = settings(derandomize=True, database=None, deadline=None, max_examples=12)
seeds, models = st.integers(0, 2**32), st.sampled_from(MODELS)


def fleet(seed):
    rng = np.random.default_rng(seed)
    return [simulate_system(rng, 8, 2.5, 0.5, 0.7, 1.5) for _ in range(3)]


@seeded
@given(seeds, models, st.sampled_from([1e-9, 24, 1e12]))
def test_unit_and_order_change_only_the_scale(seed, model, unit):
    systems = fleet(seed)
    others = [System.of(unit * each.ages[each.failed][::-1], unit * each.ages[~each.failed]) for each in systems[::-1]]
    fit, other = fit_recurrence(systems, model), fit_recurrence(others, model)
    assert other.parameters | {"scale": other.law.scale / unit} == pytest.approx(fit.parameters, rel=1e-3, abs=1e-4)
    assert trend_test(others).p_value == pytest.approx(trend_test(systems).p_value)


@seeded
@given(seeds, models)
def test_bounds_hold_the_estimate_and_widen_with_confidence(seed, model):
    narrow, wide = (fit_recurrence(fleet(seed), model, level) for level in (0.9, 0.99))
    for key, (low, high) in narrow.bounds.items():
        assert 0 <= wide.bounds[key][0] <= low <= narrow.parameters[key] <= high <= wide.bounds[key][1]
        assert key in ("shape", "scale") or wide.bounds[key][1] <= 1


awkward_ages = st.lists(st.sampled_from([1.0, 1 + 1e-15, 1.000001, 2.0]) | st.floats(1e-9, 1e9), max_size=9)


@settings(seeded, max_examples=40)
@given(awkward_ages, awkward_ages, models)
def test_degenerate_histories_give_finite_figures_or_a_reason(failures, preventive, model):
    systems = [System.of(failures, preventive)]
    found = [*mean_cumulative(systems).high, choose_model(systems).trend.laplace or 0]
    with suppress(NotIdentifiable):
        fit = fit_recurrence(systems, model)
        found += [fit.log_likelihood, fit.virtual_age, *np.ravel(list(fit.bounds.values()))]
    assert np.isfinite(found).all()
