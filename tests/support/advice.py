"""Samples for the tests of the advice, and the same statistics by brute force."""

import numpy as np
from scipy import special

from reliability.advice import advise
from reliability.life import LifeBatch, LifeSample

# Belt conveyor, Agrodiv (Mouhoubi and Yahiaoui, University of Béjaïa, 2023), in hours.
CONVEYOR = [998.5, 1315.5, 2132, 2453, 1773, 1488.5, 3549.5, 1829, 1553.5, 2311, 3624]


def typical_lives(shape, count, scale=100.0):
    """Lives at evenly spaced quantiles: a sample with no luck in it."""
    return scale * (-np.log1p(-(np.arange(count) + 0.5) / count)) ** (1 / shape)


def typical_history(shape, count, scale=100.0):
    """One asset repaired as old, whose nth failure comes at the age by which n are expected."""
    ages = scale * np.arange(1, count + 1) ** (1 / shape)
    return LifeSample.of(ages, failure_entries=np.append(0, ages[:-1]))


def advise_all(samples, preventive=1.0, failure=10.0, **options):
    samples = [sample if isinstance(sample, LifeSample) else LifeSample.of(sample) for sample in samples]
    return advise(LifeBatch.of(samples), preventive, failure, **options)


def advise_one(sample, preventive=1.0, failure=10.0, **options):
    return advise_all([sample], preventive, failure, **options)[0]


def codes(advice):
    return [note.code for note in advice.notes]


class BruteForce:
    """The documented posterior on a plain grid of ln β and ln η, sharing no code with the engine."""

    def __init__(self, sample, shapes=(0.1, 40), scales=(0.01, 1e4)):
        shape, scale = np.meshgrid(np.geomspace(*shapes, 400), sample.times.max() * np.geomspace(*scales, 1300))
        log_density = -((np.log(shape / 1.6) / 0.6) ** 2) / 2
        for time, failed, entry in zip(sample.times, sample.failed, sample.entries, strict=True):
            log_density += failed * (np.log(shape) + shape * np.log(time / scale))
            log_density -= (time / scale) ** shape - (entry / scale) ** shape
        weights = np.exp(log_density - log_density.max())
        kept = weights > 1e-8
        self.shape, self.scale, self.weights = shape[kept], scale[kept], weights[kept] / weights[kept].sum()
        self.mean_life = self.scale * special.gamma(1 + 1 / self.shape)

    def hazard(self, age):
        return (age / self.scale) ** self.shape

    def cycle(self, age):
        return -np.expm1(-self.hazard(age)), self.mean_life * special.gammainc(1 / self.shape, self.hazard(age))

    def age_cost(self, age, preventive, failure):
        failed, length = self.cycle(age)
        return (preventive * (1 - failed) + failure * failed) / length

    def mean(self, values):
        return self.weights @ values

    def geometric_mean(self, values):
        return np.exp(self.mean(np.log(values)))
