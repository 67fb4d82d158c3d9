"""Each policy is played out event by event, with SciPy's distributions and none of the engine's formulas.

A play returns one cycle's operating time and the events that it paid for. The engine's cost rate and availability
must lie within four standard errors of the simulated ratio, and that error must itself be small.
"""

import math
from collections import Counter

import numpy as np
import pytest
from scipy import stats

from reliability.life import Gamma, Lognormal, Weibull
from reliability.policies import Costs, Durations, Effect, Options, Problem, optimise

SHAPE, SCALE = 2.5, 100.0
LAW = Weibull(SHAPE, SCALE)
COSTS = Costs(preventive=10, failure=90, repair=25, overhaul=60, inspection=2, undetected=1.5)
DURATIONS = Durations(preventive=1, failure=8, repair=3, overhaul=6, inspection=0.2)
CYCLES = 12_000
LIVES = [
    (LAW, stats.weibull_min(SHAPE, scale=SCALE)),
    (Weibull(1.4, 80, 30), stats.weibull_min(1.4, 30, 80)),
    (Lognormal(4.5, 0.4), stats.lognorm(0.4, scale=math.exp(4.5))),
    (Gamma(4, 25), stats.gamma(4, scale=25)),
]
EFFECTS = [
    Effect("arithmetic", delta=0.012),
    Effect("arithmetic", delta=(0.02, 0.001, 0.03)),
    Effect("geometric", alpha=0.7),
    Effect("age_reduction", rho=0.6),
    Effect("hybrid", alpha=1.2, rho=0.8),
    Effect("gertsbakh", sigma=0.3),
]


@pytest.fixture
def rng():
    return np.random.default_rng(20)


def best(policy, law=LAW, present=None, **options):
    return optimise(policy, Problem(law, COSTS, DURATIONS, present_interval=present), Options(**options))


def assert_ratio(claimed, tops, bottoms):
    ratio = tops.sum() / bottoms.sum()
    error = np.std(tops - ratio * bottoms) / bottoms.mean() / math.sqrt(len(tops))
    assert error < 0.015 * ratio
    assert claimed == pytest.approx(ratio, abs=4 * error)


def assert_agrees(figures, play):
    lengths, events = zip(*(play() for _ in range(CYCLES)), strict=True)
    spent = np.array([sum(getattr(COSTS, name) * n for name, n in paid.items()) for paid in events])
    stopped = np.array([sum(getattr(DURATIONS, name, 0) * n for name, n in paid.items()) for paid in events])
    unnoticed = np.array([paid.get("undetected", 0) for paid in events])
    assert_ratio(figures.cost_rate, spent, np.array(lengths))
    assert_ratio(1 - figures.availability, stopped + unnoticed, lengths + stopped)


def lives_of(distribution, rng):
    return iter(distribution.rvs(CYCLES * 12, random_state=rng).tolist())


def next_failure(rng, age):
    """The age at the next failure of a Weibull item that works at `age`."""
    return SCALE * ((age / SCALE) ** SHAPE + rng.exponential()) ** (1 / SHAPE)


def repairs_between(rng, age, end):
    count = 0
    while (age := next_failure(rng, age)) < end:
        count += 1
    return count


def intensity(effect, services, last_service, t):
    def hazard(age):
        return SHAPE / SCALE * (age / SCALE) ** (SHAPE - 1)

    match effect.model:
        case "arithmetic":
            drop = sum(effect.delta[:services]) if isinstance(effect.delta, tuple) else services * effect.delta
            return max(hazard(t) - drop, 0)
        case "geometric":
            return effect.alpha**services * hazard(t)
        case "age_reduction":
            return hazard(t - effect.rho * last_service)
        case "hybrid":
            return effect.alpha**services * hazard(t - effect.rho * last_service)
    return math.exp(effect.sigma * services) * hazard(t - last_service)


def play_overhaul_cycle(rng, effect, schedule):
    """Failures are drawn by thinning: the intensity rises within a period, so its last value bounds it."""
    start, repairs = 0.0, 0
    for services, length in enumerate(schedule):
        now, end = start, start + length
        bound = intensity(effect, services, start, end)
        while bound and (now := now + rng.exponential(1 / bound)) < end:
            repairs += rng.random() * bound < intensity(effect, services, start, now)
        start = end
    return start, {"preventive": len(schedule) - 1, "overhaul": 1, "repair": repairs}


@pytest.mark.parametrize(("law", "distribution"), LIVES)
def test_run_to_failure(law, distribution, rng):
    lives = lives_of(distribution, rng)
    assert_agrees(best("run_to_failure", law), lambda: (next(lives), {"failure": 1}))


@pytest.mark.parametrize(("law", "distribution"), LIVES)
def test_age(law, distribution, rng):
    result, lives = best("age", law), lives_of(distribution, rng)

    def play():
        life = next(lives)
        return (life, {"failure": 1}) if life < result.interval else (result.interval, {"preventive": 1})

    assert_agrees(result, play)


@pytest.mark.parametrize(("law", "distribution"), LIVES)
def test_block_at_its_best_and_over_several_lives(law, distribution, rng):
    result, lives = best("block", law, present=350), lives_of(distribution, rng)

    def play(interval):
        now, failures = 0.0, 0
        while (now := now + next(lives)) < interval:
            failures += 1
        return interval, {"preventive": 1, "failure": failures}

    assert_agrees(result, lambda: play(result.interval))
    assert_agrees(result.present, lambda: play(350))


def test_minimal_repair(rng):
    result = best("minimal_repair")
    interval = result.interval
    assert_agrees(result, lambda: (interval, {"preventive": 1, "repair": repairs_between(rng, 0, interval)}))


def test_brown_proschan(rng):
    result = best("brown_proschan", renewal_probability=0.6)

    def play():
        age, paid = 0.0, Counter()
        while True:
            paid.update(preventive=1, repair=repairs_between(rng, age, age + result.interval))
            age += result.interval
            if rng.random() < 0.6:
                return age, paid

    assert_agrees(result, play)


@pytest.mark.parametrize("effect", EFFECTS, ids=lambda effect: effect.model)
def test_imperfect(effect, rng):
    result = best("imperfect", effect=effect, periods=4)
    assert_agrees(result, lambda: play_overhaul_cycle(rng, effect, [result.interval] * 4))


def test_sequential(rng):
    effect = Effect("hybrid", alpha=1.4, rho=0.8)
    result = best("sequential", effect=effect, periods=4)
    assert result.schedule[-1] < 0.8 * result.schedule[0]
    assert_agrees(result, lambda: play_overhaul_cycle(rng, effect, result.schedule))


@pytest.mark.parametrize("criterion", ["reliability", "hazard"])
@pytest.mark.parametrize("effect", [EFFECTS[0], EFFECTS[4]], ids=lambda effect: effect.model)
def test_failure_limit(effect, criterion, rng):
    result = best("failure_limit", effect=effect, periods=3, criterion=criterion)
    schedule, now, step = [], 0.0, 0.005
    for services in range(3):
        start, reliability, rate = now, 1.0, 0.0
        while (rate < result.threshold) if criterion == "hazard" else (reliability > result.threshold):
            now += step
            rate = intensity(effect, services, start, now)
            reliability *= 1 - rate * step
        schedule.append(now - start)
    assert result.schedule == pytest.approx(schedule, rel=2e-3)
    assert_agrees(result, lambda: play_overhaul_cycle(rng, effect, schedule))


@pytest.mark.parametrize(
    ("policy", "options", "limit", "abandons"),
    [("repair_cost_limit", {"cost_limit": 30}, 30 / 25, False), ("repair_time_limit", {"time_limit": 4}, 4 / 3, True)],
)
def test_repair_limits(policy, options, limit, abandons, rng):
    result = best(policy, present=150, **options)
    sigma = math.sqrt(math.log(2))  # a lognormal whose standard deviation equals its mean

    def play(interval):
        age, work = 0.0, 0.0
        while (age := next_failure(rng, age)) < interval:
            size = rng.lognormal(-(sigma**2) / 2, sigma)
            if size > limit:
                return age, {"failure": 1, "repair": work + limit * abandons}
            work += size
        return interval, {"preventive": 1, "repair": work}

    assert_agrees(result, lambda: play(result.interval))
    assert_agrees(result.present, lambda: play(150))


@pytest.mark.parametrize(("law", "distribution"), LIVES)
def test_hidden_failure(law, distribution, rng):
    result, lives = best("hidden_failure", law), lives_of(distribution, rng)

    def play():
        life, now, tests = next(lives), 0.0, 0
        while now < life:
            now, tests = now + result.interval, tests + 1
        return now, {"inspection": tests, "failure": 1, "undetected": now - life}

    assert_agrees(result, play)
