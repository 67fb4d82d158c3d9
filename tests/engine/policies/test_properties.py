"""Seeded random problems: the unit does not matter, the optimum is the optimum, and no figure is ever NaN."""

import json
import math
from dataclasses import asdict

import numpy as np
import pytest

from reliability import EngineError
from reliability.life import Gamma, Lognormal, Normal, Weibull
from reliability.policies import OBJECTIVES, POLICIES, Costs, Durations, Effect, Options, Problem, optimise

pytestmark = pytest.mark.filterwarnings("error")


def random_case(seed, time=1.0, money=1.0):
    rng = np.random.default_rng(seed)
    shape = rng.uniform(1.3, 5)
    law = [
        Weibull(shape, 100 * time),
        Weibull(shape, 100 * time, 40 * time),
        Gamma(2 * shape, 20 * time),
        Lognormal(math.log(100 * time), 1 / shape),
        Normal(100 * time, 30 * time),
    ][rng.integers(5)]
    amounts = np.array([1, 12, 4, 6, 0.2]) * rng.uniform(0.5, 2, (2, 5))
    problem = Problem(
        law,
        Costs(*(amounts[0] * money), undetected=money / time),
        Durations(*(amounts[1] * time)),
        OBJECTIVES[rng.integers(3)],
        revenue=2 * money / time,
        min_reliability=[None, 0.9][rng.integers(2)],
    )
    effect = [Effect("arithmetic", delta=0.004 / time), Effect("hybrid", alpha=1.2, rho=0.8)][rng.integers(2)]
    return problem, Options(effect, periods=3, renewal_probability=0.6, cost_limit=5 * money, time_limit=5 * time)


@pytest.mark.parametrize("policy", POLICIES)
@pytest.mark.parametrize(("seed", "time", "money"), [(1, 1e9, 1), (2, 1e-9, 1e6), (3, 24, 1e-6)])
def test_a_change_of_unit_changes_only_the_unit(policy, seed, time, money):
    plain, scaled = optimise(policy, *random_case(seed)), optimise(policy, *random_case(seed, time, money))
    assert scaled.interval == (plain.interval and pytest.approx(plain.interval * time, rel=1e-4, abs=0))
    assert scaled.cost_rate == (plain.cost_rate and pytest.approx(plain.cost_rate * money / time, rel=1e-5, abs=0))
    assert scaled.availability == pytest.approx(plain.availability)
    assert [note.code for note in scaled.warnings] == [note.code for note in plain.warnings]


@pytest.mark.parametrize("policy", list(POLICIES)[1:])
def test_no_allowed_point_of_the_curve_beats_the_optimum(policy):
    results = [optimise(policy, *random_case(seed)) for seed in range(10, 14)]
    planned = [result for result in results if result.interval]
    assert planned
    for result in planned:
        values = result.curve.values[result.curve.allowed]
        assert result.value == pytest.approx(values.min() if result.objective == "cost" else values.max(), rel=1e-8)
        low, high = result.near_optimal
        assert low <= result.interval <= (high or math.inf)


@pytest.mark.parametrize("policy", POLICIES)
def test_extreme_problems_give_finite_figures_or_a_refusal(policy):
    rng, answered = np.random.default_rng(5), 0

    def wide(decades):
        return float(10 ** rng.uniform(-decades, decades))

    for kind in (Weibull, Weibull, Weibull, Gamma, Lognormal):
        try:
            problem = Problem(
                kind(5 * wide(1.5), wide(1 if kind is Lognormal else 20)),
                Costs(*(wide(8) for _ in range(6))),
                Durations(repair=wide(8)),
                present_interval=wide(30),
            )
            result = optimise(policy, problem, Options(Effect("gertsbakh", sigma=wide(1)), 4, renewal_probability=0.3))
        except EngineError:
            continue
        json.dumps(asdict(result), allow_nan=False, default=np.ndarray.tolist)
        assert (result.interval is None) != (result.reason is None)
        answered += 1
    assert answered >= 3
