import numpy as np
import pytest

from reliability.life import LifeBatch, LifeSample, Weibull, fit_weibull_batch, plainly_not_weibull
from reliability.life.misfit import excess_failures


def screened(times, stops):
    samples = [LifeSample.of(row[row <= stop], stop[row > stop]) for row, stop in zip(times, stops, strict=True)]
    batch = LifeBatch.of(samples)
    return plainly_not_weibull(batch, fit_weibull_batch(batch)).mean()


def test_weibull_lives_with_suspensions_are_seldom_accused():
    rng = np.random.default_rng(1)
    assert screened(rng.weibull(2, (1000, 80)), rng.uniform(0.01, 1.8, (1000, 80))) < 0.01


def test_early_failures_mixed_with_wear_are_found():
    rng, size = np.random.default_rng(2), (200, 40)
    lives = np.where(rng.random(size) < 0.3, 0.1 * rng.weibull(1, size), rng.weibull(5, size))
    assert screened(lives, np.full(size, 9.0)) > 0.95


def test_the_statistic_is_the_largest_gap_between_seen_and_expected_failures():
    sample = LifeSample.of([3, 5, 9, 14], [4, 11], failure_entries=[0, 2, 0, 6], suspension_entries=[0, 1])
    batch = LifeBatch.of([LifeSample.of(), sample])
    fits = fit_weibull_batch(batch)
    hazard, ages = Weibull(fits.shape[1], fits.scale[1]).cumulative_hazard, np.linspace(0, 15, 150_001)[:, None]
    expected = (hazard(np.minimum(ages, sample.times)) - hazard(np.minimum(ages, sample.entries))).sum(axis=1)
    largest = np.abs((sample.failures <= ages).sum(axis=1) - expected).max()
    assert excess_failures(batch, fits) == pytest.approx([0, largest / 2], abs=1e-3)
