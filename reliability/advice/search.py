"""The lowest point of many cost curves at once, and the stretch around it that is nearly as good."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.optimize import elementwise

from reliability.advice.costs import Costs
from reliability.advice.rule import NEAR_OPTIMAL
from reliability.arrays import Bools, Floats, Ints

SCAN = 10
HALVINGS = 4
# In ln T, beyond anything a plant could mean: it only closes a bracket.
FAR = 40.0


@dataclass(frozen=True)
class Scan:
    """Each curve at a few values of ln T, and its lowest point: an end of the scan where `found` is false."""

    costs: Costs
    points: Floats
    values: Floats
    found: Bools
    log_interval: Floats
    log_cost: Floats

    def near_optimal(self, which: Ints) -> Floats:
        """For the curves named, the shortest and the longest interval that cost within 5 % of the least."""
        best, level = self.log_interval[which, None], self.log_cost[which] + math.log1p(NEAR_OPTIMAL)
        points, dearer = self.points[which], self.values[which] > level[:, None]
        before = np.where(dearer & (points < best), points, best - FAR).max(axis=1)
        after = np.where(dearer & (points > best), points, best + FAR).min(axis=1)
        edges = [
            elementwise.find_root(
                lambda x, rows, level: self.costs(x, rows.astype(np.int64)) - level,
                bracket,
                args=(which, level),
                tolerances={"fatol": 5e-5},
            )
            for bracket in ((before, best[:, 0]), (best[:, 0], after))
        ]
        return np.exp([np.where(edge.success, edge.x, best[:, 0]) for edge in edges]).T


def scan(costs: Costs, low: Floats, high: Floats) -> Scan:
    """Search each curve between two values of ln T."""
    points = np.linspace(low, high, SCAN, axis=1)
    values = np.stack([costs(column) for column in points.T], axis=1)
    rows, lowest = np.arange(len(low)), values.argmin(axis=1)
    log_interval, log_cost = points[rows, lowest], values[rows, lowest]
    found = (lowest > 0) & (lowest < SCAN - 1)
    if found.any():
        which = rows[found]
        around = values[which[:, None], lowest[which, None] + [-1, 0, 1]]
        step = (high - low)[which] / (SCAN - 1)
        log_interval[which] = _close_in(costs, which, log_interval[which], step, around)
        log_cost[which] = costs(log_interval[which], which)
    return Scan(costs, points, values, found, log_interval, log_cost)


def _close_in(costs: Costs, which: Ints, middle: Floats, step: Floats, values: Floats) -> Floats:
    """From three `values` a `step` apart, the middle one lowest: halve the step a few times, then fit a parabola.

    SciPy's minimiser branches on rounding errors, so the order of the lives would show in the fourth figure.
    """
    for _ in range(HALVINGS):
        step = step / 2
        five = np.insert(values, [1, 2], np.stack([costs(middle - step, which), costs(middle + step, which)], 1), 1)
        shift = five[:, 1:4].argmin(axis=1) - 1
        middle, values = middle + shift * step, np.take_along_axis(five, shift[:, None] + [1, 2, 3], axis=1)
    before, at, after = values.T
    return middle + step * (before - after) / np.maximum(2 * (before - 2 * at + after), 1e-12)
