"""The likelihood of any family under every kind of censoring, and its maximum for many samples at once."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from reliability.arrays import Bools, Floats, Ints
from reliability.life.batch import LifeBatch
from reliability.life.families import EXPONENTIAL, WEIBULL, Family
from reliability.life.sample import LifeSample
from reliability.life.weibull import fit_weibull_batch

IMPOSSIBLE = -1e300
STEP = 1e-3
STENCIL = STEP * np.array([[0, 1, -1, 0, 0, 1, -1], [0, 0, 0, 1, -1, 1, -1]])[:, :, None]


@dataclass(frozen=True, eq=False)
class Likelihood:
    """Σ ln f(failure) − Σ H(suspension) + Σ H(entry) + Σ ln(R(low) − R(high)).

    Each array is [ages on the family's axis…, weight] × sample × term; samples are padded with terms of no weight.
    """

    family: Family
    exact: Floats
    survived: Floats
    between: Floats

    @classmethod
    def of(cls, family: Family, samples: Sequence[LifeSample], nodes: int | None = None) -> "Likelihood":
        """With `nodes`, close ages are pooled at their mean so that about that many terms of a kind remain."""
        exact, survived, between = [], [], []
        for sample in samples:
            exact.append(_pooled(family.axis(sample.failures), nodes))
            entered = _pooled(family.axis(sample.entries[sample.entries > 0]), nodes) * [[1], [-1]]
            survived.append(np.hstack([_pooled(family.axis(sample.suspensions), nodes), entered]))
            between.append(_spans(family, sample.intervals))
        return cls(family, _padded(exact), _padded(survived), _padded(between))

    def take(self, samples: Ints) -> "Likelihood":
        return Likelihood(self.family, self.exact[:, samples], self.survived[:, samples], self.between[:, samples])

    def __call__(self, centre: Floats, log_spread: Floats) -> Floats:
        """The log-likelihood. The last axis of the coordinates runs over the samples, unless there is only one."""
        family, at = self.family, (centre[..., None], log_spread[..., None])
        with np.errstate(all="ignore"):
            x, weight = self.exact
            total = np.vecdot(family.log_density(x, *at), weight) + np.vecdot(family.log_slope(x), weight)
            x, weight = self.survived
            total -= np.vecdot(family.cumulative_hazard(x, *at), weight)
            low, high, weight = self.between
            if weight.size:
                before, after = family.cumulative_hazard(low, *at), family.cumulative_hazard(high, *at)
                total += np.vecdot(np.log(-np.expm1(before - after)) - before, weight)
        return np.where(np.isfinite(total), total, IMPOSSIBLE)


def _pooled(x: Floats, nodes: int | None) -> Floats:
    if nodes is None or len(x) <= nodes:
        return np.stack([x, np.ones_like(x)])
    # Even cuts keep the tails sharp; cuts of equal count keep the bulk sharp when there are outliers.
    cuts = np.union1d(np.linspace(x.min(), x.max(), nodes // 2), np.quantile(x, np.linspace(0, 1, nodes // 2)))
    cell = np.searchsorted(cuts, x)
    counts, sums = np.bincount(cell), np.bincount(cell, x)
    return np.stack([sums[counts > 0] / counts[counts > 0], counts[counts > 0]])


def _spans(family: Family, intervals: Floats) -> Floats:
    if not len(intervals):
        return np.empty((3, 0))
    spans, counts = np.unique(intervals, axis=0, return_counts=True)
    # An interval that opens at zero takes in the normal law's weight on negative lives too.
    return np.vstack([np.where(spans > 0, family.axis(spans), -np.inf).T, counts])


def _padded(terms: list[Floats]) -> Floats:
    filler = max(terms, key=lambda term: term.shape[1])
    padded = np.repeat(filler[:, None, :], len(terms), axis=1)
    padded[-1] = 0
    for index, term in enumerate(terms):
        padded[:, index, : term.shape[1]] = term
    return padded


@dataclass(frozen=True, eq=False)
class Peaks:
    """The maximum of each sample's likelihood, where one was `found`."""

    centre: Floats
    log_spread: Floats
    log_likelihood: Floats
    found: Bools


def has_spread(sample: LifeSample) -> bool:
    """False if one age could be that of every failure, with nothing known to outlive it."""
    return bool(np.concatenate([sample.times, sample.intervals[:, 0]]).max() > sample.first_failure)


def longest_age(sample: LifeSample) -> float:
    return float(np.concatenate([sample.times, sample.intervals[:, 1]]).max())


def maximise(family: Family, samples: Sequence[LifeSample]) -> Peaks:
    """Maximum likelihood for samples that each hold a failure."""
    if family is WEIBULL and not any(len(sample.intervals) for sample in samples):
        fits = fit_weibull_batch(LifeBatch.of(samples))
        return Peaks(np.log(fits.scale), -np.log(fits.shape), fits.log_likelihood, fits.identifiable)
    likelihood = Likelihood.of(family, samples)
    limits = family.spread_limits(max(map(longest_age, samples)))
    point = np.array([_first_guess(family, sample) for sample in samples]).T
    point[1] = np.clip(point[1], *limits)
    found, active = np.zeros(len(samples), dtype=np.bool_), np.arange(len(samples))
    for _ in range(100):
        point[:, active], arrived, stuck = _climb(likelihood.take(active), point[:, active], limits)
        found[active[arrived]] = True
        active = active[~(arrived | stuck)]
        if not len(active):
            break
    if family is not EXPONENTIAL:
        found &= (point[1] > limits[0]) & (point[1] < limits[1]) & [has_spread(sample) for sample in samples]
    return Peaks(point[0], point[1], likelihood(*point), found)


def _first_guess(family: Family, sample: LifeSample) -> tuple[float, float]:
    ages = np.concatenate([sample.times, sample.intervals.mean(axis=1)])
    exposure = ages.sum() - sample.entries.sum()
    typical = exposure / sample.failure_count if family is EXPONENTIAL else ages.mean()
    return float(family.axis(typical)), float(np.log(max(np.ptp(family.axis(ages)) / 3, 1e-300)))


def _climb(likelihood: Likelihood, point: Floats, limits: tuple[float, float]) -> tuple[Floats, Bools, Bools]:
    """One damped Newton step: the new point, whether it is a maximum, and whether no step gains anything."""
    units = np.stack([np.exp(point[1]), np.ones_like(point[1])])
    here, right, left, up, down, both, neither = likelihood(*(point[:, None] + STENCIL * units[:, None]))
    free = float(limits[0] < limits[1])
    slope = np.stack([right - left, (up - down) * free], axis=-1) / (2 * STEP)
    along, across = 2 * here - right - left, 2 * here - up - down
    mixed = (2 * here - both - neither - along - across) / 2 * free
    bend = np.array([[along, mixed], [mixed, across * free + STEP**2 * (1 - free)]]).transpose(2, 0, 1)
    curvatures, axes = np.linalg.eigh(np.clip(bend, -1e100, 1e100) / STEP**2)
    # Absolute curvatures turn a saddle's step uphill.
    step = np.einsum("nij,nj,nkj,nk->in", axes, 1 / np.maximum(np.abs(curvatures), 1e-9), axes, slope.clip(-1e99, 1e99))
    length = np.abs(step).max(axis=0)
    # A likelihood that only levels off, or is flat along a ridge, has no curvature left where it stops rising.
    arrived = (length < 1e-4) & (curvatures[:, 0] > 1e-5)
    step *= units / np.maximum(length / 2, 1)
    waiting = np.ones(len(here), dtype=np.bool_)
    for _ in range(25):
        trial = np.stack([point[0] + step[0], np.clip(point[1] + step[1], *limits)])
        better = waiting & (arrived | (likelihood(*trial) > here))
        point, waiting, step = np.where(better, trial, point), waiting & ~better, step / 2
        if not waiting.any():
            break
    # Rounding can hide the last gain, at a point that is already a small part of a standard error from the top.
    arrived |= waiting & (curvatures[:, 0] > 1e-5) & (length < 1e-2)
    return point, arrived, waiting
