"""Simulated assets whose true costs are known, and the usual rule to compare with. Nothing here uses the engine."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from reliability.arrays import Bools, Floats, Ints

SHAPES = (0.7, 4.5)
COST_RATIOS = (3.0, 30.0)
GRID_SHAPES = np.geomspace(0.4, 10, 41)


def log_uniform(rng: np.random.Generator, limits: tuple[float, float], count: int) -> Floats:
    return np.exp(rng.uniform(np.log(limits[0]), np.log(limits[1]), count))


@dataclass(frozen=True)
class Assets:
    """Weibull assets that a repair renews. A failure costs 1, and a planned replacement `preventive`."""

    shape: Floats
    scale: Floats
    preventive: Floats

    def rates(self, intervals: Floats) -> tuple[Floats, Floats]:
        """The cost and the failures per unit of time at each asset's interval; infinite for running to failure."""
        hazard = (intervals / self.scale) ** self.shape
        length = self.scale * special.gamma(1 + 1 / self.shape) * special.gammainc(1 / self.shape, hazard)
        failed = -np.expm1(-hazard)
        return (self.preventive * (1 - failed) + failed) / length, failed / length

    def idle_cost(self) -> Floats:
        return 1 / (self.scale * special.gamma(1 + 1 / self.shape))

    def best_intervals(self) -> Floats:
        """By bisection on λ(T) ∫R − F(T) = Cp / (Cf − Cp); infinite where no interval pays."""
        low, high = np.full(len(self.shape), -15.0), np.full(len(self.shape), 4.0)
        power = 1 / self.shape
        for _ in range(40):
            hazard = np.exp((low + high) / 2)
            slope = hazard ** (1 - power) * special.gamma(power) * special.gammainc(power, hazard) + np.expm1(-hazard)
            past = slope > self.preventive / (1 - self.preventive)
            low, high = np.where(past, low, np.log(hazard)), np.where(past, np.log(hazard), high)
        return np.where((self.shape > 1) & (high < 4), self.scale * np.exp(high * power), np.inf)


@dataclass(frozen=True)
class Records:
    """Rows of lives; `owner` runs 0, 1, 2… over the assets."""

    times: Floats
    failed: Bools
    entries: Floats
    owner: Ints


def watch(rng: np.random.Generator, assets: Assets, failures: int, removal: float = np.inf) -> Records:
    """Each asset's lives up to its last failure. A life is cut short at a random age with mean `removal` × η."""
    size = (len(assets.shape), failures if np.isinf(removal) else 30 * failures)
    lives = rng.weibull(assets.shape[:, None], size)
    removals = removal * rng.exponential(size=size)
    failed = lives < removals
    seen = np.less(np.cumsum(failed, axis=1) - failed, failures)
    times = (assets.scale[:, None] * np.minimum(lives, removals))[seen]
    return Records(times, failed[seen], np.zeros(len(times)), np.nonzero(seen)[0])


def point_estimate_intervals(records: Records, preventive: Floats) -> Floats:
    """The usual rule: fit by maximum likelihood, then optimise as if the fit were true."""
    owner, logs = records.owner, np.log(records.times)
    failures = np.bincount(owner, records.failed)
    mean_log = np.bincount(owner, logs * records.failed) / failures
    low, high = np.full(len(failures), 0.05), np.full(len(failures), 60.0)
    for _ in range(30):
        shape = np.sqrt(low * high)
        powers = np.exp(shape[owner] * logs)
        past = np.bincount(owner, powers * logs) / np.bincount(owner, powers) - 1 / shape > mean_log
        low, high = np.where(past, low, shape), np.where(past, shape, high)
    return Assets(shape, (np.bincount(owner, powers) / failures) ** (1 / shape), preventive).best_intervals()


def failure_ages(
    rng: np.random.Generator, model: str, efficiency: float, shape: float, size: tuple[int, int]
) -> Floats:
    """A row of successive failure ages for each asset of scale 1, under Kijima's repairs; efficiency 0 is as old."""
    gaps, virtual = np.empty(size), np.zeros(size[0])
    for column in range(size[1]):
        gaps[:, column] = gap = (virtual**shape + rng.exponential(size=size[0])) ** (1 / shape) - virtual
        virtual = virtual + (1 - efficiency) * gap if model == "kijima1" else (1 - efficiency) * (virtual + gap)
    return gaps.cumsum(axis=1)


def simple_rule_intervals(lives: Floats, preventive: Floats, log_prior: Floats, least_chance: float) -> Floats:
    """A plain Bayesian rule, for a row of failures an asset and a prior on `GRID_SHAPES`, flat in ln η.

    It takes the interval with the least expected cost relative to each law's own optimum, if that beats running to
    failure with the chance asked for.
    """
    count, share = lives.shape[1], preventive[:, None, None]
    intervals = lives.mean(axis=1, keepdims=True) * np.append(np.geomspace(0.04, 3, 40), 1e9)
    log_sums = np.log((lives[:, :, None] ** GRID_SHAPES).sum(axis=1))
    log_weights = (count - 1) * np.log(GRID_SHAPES) + np.outer(np.log(lives).sum(axis=1), GRID_SHAPES)
    weights = special.softmax(log_prior + log_weights - count * log_sums, axis=1)
    log_gammas = np.log(special.gammaincinv(count, (np.arange(12) + 0.5) / 12))[:, None]
    hazards = np.exp(np.arange(-2500, 501) / 100)
    failed, regret, better = -np.expm1(-hazards), np.zeros_like(intervals), np.zeros_like(intervals)
    for shape, weight, log_sum in zip(GRID_SHAPES, weights.T, log_sums.T, strict=True):
        used = special.gammainc(1 / shape, hazards)
        log_hazards = (shape * np.log(intervals) - log_sum[:, None])[:, None] + log_gammas
        at = np.clip(100 * log_hazards + 2500.5, 0, 3000).astype(np.int64)
        over_idle = (share + (1 - share) * failed[at]) / used[at]
        least = ((share + (1 - share) * failed[::10]) / used[::10]).min(axis=2, keepdims=True)
        regret += weight[:, None] * (over_idle / least).mean(axis=1)
        better += weight[:, None] * (over_idle < 1 - 1e-9).mean(axis=1)
    best = np.arange(len(lives)), regret.argmin(axis=1)
    return np.where(better[best] >= least_chance, intervals[best], np.inf)
