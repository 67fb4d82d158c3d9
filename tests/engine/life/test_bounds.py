import numpy as np
import pytest
from scipy import stats

from reliability.life import (
    LifeBatch,
    LifeSample,
    fit_life,
    fit_weibull_batch,
    phase_of_life,
    weibull_batch_bounds,
    weibull_shape_bounds,
)

LIVES = np.array([71.0, 88, 95, 112, 130, 149])
TAILS = np.array([0.05, 0.95])


@pytest.mark.parametrize(("law", "values"), [("normal", LIVES), ("lognormal", np.log(LIVES))])
def test_normal_bounds_are_students_and_chi_squares(law, values):
    bounds, spread = fit_life(LifeSample.of(LIVES), law).bounds, values.std(ddof=1)
    assert np.array(bounds["mu"]) - values.mean() == pytest.approx(stats.t.ppf(TAILS, 5) * spread / 6**0.5, rel=0.02)
    assert bounds["sigma"] == pytest.approx(spread * np.sqrt(5 / stats.chi2.isf(TAILS, 5)), rel=0.002)


def test_a_normal_b_life_has_the_exact_tolerance_bounds():
    found = fit_life(LifeSample.of(LIVES), "normal").b_life(0.1)
    factors = stats.nct.isf(TAILS, 5, stats.norm.isf(0.1) * 6**0.5) / 6**0.5
    assert [found.low, found.high] == pytest.approx(LIVES.mean() - factors * LIVES.std(ddof=1), abs=1)


def test_exponential_bounds_are_chi_squares_and_carry_over_to_every_figure():
    fit = fit_life(LifeSample.of(LIVES, [200]), "exponential")
    scales = 2 * (LIVES.sum() + 200) / stats.chi2.isf(TAILS, 12)
    curve, chance = fit.reliability([50]), fit.failure_chance(400, 30)
    assert fit.bounds["scale"] == pytest.approx(scales, rel=0.002)
    assert [fit.mean().low, fit.mean().high] == pytest.approx(scales, rel=0.002)
    assert [curve.low[0], curve.high[0]] == pytest.approx(np.exp(-50 / scales), rel=0.002)
    assert [chance.high, chance.low] == pytest.approx(1 - np.exp(-30 / scales), rel=0.002)


@pytest.mark.parametrize("intervals", [[], [[60, 100]]], ids=["gamma integral", "grid"])
def test_weibull_bounds_are_quantiles_of_the_flat_posterior(intervals):
    shapes, scales = np.geomspace(0.1, 20, 400), np.geomspace(30, 1000, 900)
    law = stats.weibull_min(shapes[:, None], scale=scales)
    height = sum(law.logpdf(life) for life in LIVES) + law.logsf(140) - law.logsf(40)
    weights = np.exp(height) * np.prod([law.cdf(high) - law.cdf(low) for low, high in intervals], axis=0)
    bounds = fit_life(LifeSample.of(LIVES, [140], intervals, suspension_entries=[40])).bounds
    for key, grid, marginal in (("shape", shapes, weights.sum(1)), ("scale", scales, weights.sum(0))):
        expected = np.interp(TAILS, (np.cumsum(marginal) - marginal / 2) / marginal.sum(), grid)
        assert bounds[key] == pytest.approx(expected, rel=0.005)


def test_a_large_sample_has_the_large_sample_bounds():
    logs = np.random.default_rng(0).normal(5, 0.5, 20_000)
    bounds = fit_life(LifeSample.of(np.exp(logs)), "lognormal").bounds
    assert bounds["mu"] == pytest.approx(logs.mean() + stats.norm.ppf(TAILS) * logs.std() / 20_000**0.5, abs=1e-4)
    assert bounds["sigma"] == pytest.approx(logs.std() * (1 + stats.norm.ppf(TAILS) / 200), abs=1e-4)


@pytest.mark.parametrize("failures", [5, 10, 20])
def test_ninety_per_cent_bounds_hold_the_truth_nine_times_in_ten(failures):
    batch = LifeBatch.of([LifeSample.of(row) for row in 100 * np.random.default_rng(1).weibull(2, (2000, failures))])
    bounds = weibull_batch_bounds(batch, fit_weibull_batch(batch))
    for (low, high), truth in ((bounds.shape.T, 2), (bounds.scale.T, 100)):
        assert 0.87 <= np.mean((low <= truth) & (truth <= high)) <= 0.93


def test_batch_bounds_are_those_of_the_single_fit():
    samples = [LifeSample.of([9]), LifeSample.of(LIVES, [300]), LifeSample.of([3, 40, 41])]
    batch = LifeBatch.of(samples)
    bounds = weibull_batch_bounds(batch, fit_weibull_batch(batch), 0.8)
    assert bounds.settled.tolist() == [False, True, True]
    for index in (1, 2):
        assert bounds.scale[index] == pytest.approx(fit_life(samples[index], confidence=0.8).bounds["scale"], rel=1e-4)


def test_one_failure_leaves_the_bounds_open_and_claims_no_phase():
    fit = fit_life(LifeSample.of([10], [500, 900]))
    assert [note.code for note in fit.warnings] == ["few_failures", "open_bounds"]
    assert fit.phase == "undetermined"


@pytest.mark.parametrize(
    ("low", "high", "failures", "phase"),
    [
        (0.4, 0.9, 20, "infant"),
        (1.1, 3, 8, "wear_out"),
        (0.85, 1.2, 90, "random"),
        (0.6, 1.9, 6, "undetermined"),
        (1.2, 30, 2, "undetermined"),
    ],
)
def test_a_phase_needs_bounds_that_support_it(low, high, failures, phase):
    assert phase_of_life(low, high, failures) == phase


def test_the_bounds_on_the_shape_alone_are_those_that_the_draws_give():
    rng = np.random.default_rng(5)
    batch = LifeBatch.of(
        [LifeSample.of(rng.weibull(2, size), rng.uniform(0.1, 1, 3)) for size in (0, 1, 2, 5, 30, 400)]
    )
    fits = fit_weibull_batch(batch)
    drawn, (shape, settled) = weibull_batch_bounds(batch, fits), weibull_shape_bounds(batch, fits)
    assert settled.tolist() == drawn.settled.tolist()
    assert shape == pytest.approx(drawn.shape, rel=1e-3)
