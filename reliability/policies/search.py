"""The search for a model's best interval, and for the range of intervals that are nearly as good."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from reliability.arrays import Bools, Floats
from reliability.findings import Note
from reliability.policies.ages import search_grid
from reliability.policies.cycles import Model, loss
from reliability.policies.problem import Problem

NEAR = 1.05
# A gain smaller than this is within the error of the numerical integrals.
LEAST_GAIN = 1e-6
FAR = 1000  # mean lives


@dataclass(frozen=True)
class Optimum:
    """A model's best interval; or None, the reason, and the loss of doing nothing where that is allowed."""

    model: Model
    interval: float | None
    loss: float
    reason: Note | None = None


@dataclass(frozen=True)
class Solution:
    """The optimum that a policy chose, and the others that it weighed. An `imposed` interval was not sought."""

    best: Optimum
    table: Sequence[Optimum] = ()
    threshold: float | None = None
    imposed: bool = False
    warnings: tuple[Note, ...] = ()


def assess(model: Model, problem: Problem, intervals: Floats) -> tuple[Floats, Bools]:
    """Each interval's loss, and whether it keeps to the floor and the longest cycle."""
    cycle = model.cycle(intervals)
    allowed = np.ones(len(intervals), dtype=bool)
    if problem.min_reliability is not None:
        allowed &= cycle.reliability >= problem.min_reliability
    if model.max_cycle is not None:
        allowed &= cycle.length <= model.max_cycle * (1 + 1e-14)
    return loss(cycle, problem), allowed


def _allowed_loss(model: Model, problem: Problem, intervals: Floats) -> Floats:
    losses, allowed = assess(model, problem, intervals)
    return np.where(allowed, losses, np.inf)


def idle_loss(model: Model, problem: Problem) -> float:
    return np.inf if model.idle is None else float(loss(model.idle, problem)[0])


def _close_in(model: Model, problem: Problem, grid: Floats, index: int) -> tuple[float, float]:
    """Ever finer grids around a point; unlike a smooth method, this also finds a minimum that sits on a constraint."""
    for _ in range(7):
        low, middle, high = grid[max(index - 1, 0)], grid[index], grid[min(index + 1, len(grid) - 1)]
        grid = np.append(np.linspace(low, middle, 16, endpoint=False), np.linspace(middle, high, 17))
        losses = _allowed_loss(model, problem, grid)
        index = int(np.argmin(losses))
    return float(grid[index]), float(losses[index])


def best_interval(model: Model, problem: Problem) -> Optimum:
    """The interval of least loss, provided that it beats both ends of the search and doing nothing."""
    grid = search_grid(problem.law)
    if model.max_cycle is not None:
        # The longest interval allowed is a true answer, so the grid holds it exactly and goes beyond it.
        grid = np.union1d(grid, [model.max_cycle / (model.periods or 1), 2 * model.max_cycle])
    unconstrained, allowed = assess(model, problem, grid)
    losses = np.where(allowed, unconstrained, np.inf)
    # Far out, a cycle can become too long to compute; the search then ends there, and that end is no answer either.
    end = int(np.flatnonzero(np.isfinite(unconstrained) | (grid < FAR * problem.law.mean()))[-1])
    constrained = problem.min_reliability is not None or model.max_cycle is not None
    idle = np.inf if constrained else idle_loss(model, problem)
    if np.isinf(losses).all():
        return Optimum(model, None, idle, Note("constraints_unmet" if constrained else "no_saving"))
    interval, lowest = _close_in(model, problem, grid, int(np.argmin(losses)))
    to_beat = lowest * (1 + LEAST_GAIN)
    if min(idle, losses[end]) <= to_beat:
        return Optimum(model, None, idle, Note("no_saving"))
    if losses[0] <= to_beat:
        return Optimum(model, None, np.inf, Note("no_shortest_interval"))
    return Optimum(model, interval, lowest)


def first_dip(model: Model, problem: Problem) -> float | None:
    """The shortest interval that is better than its neighbours, even if a far longer one is better still."""
    grid = search_grid(problem.law)
    losses = _allowed_loss(model, problem, grid)
    rises = np.flatnonzero(np.isfinite(losses) & (losses > np.minimum.accumulate(losses) * NEAR))
    if not len(rises) or not (index := int(np.argmin(losses[: rises[0]]))):
        return None
    return _close_in(model, problem, grid, index)[0]


def near_optimal(optimum: Optimum, problem: Problem) -> tuple[float, float | None] | None:
    """The unbroken range of allowed intervals around the best whose loss is within 5 % of it."""
    if (best := optimum.interval) is None:
        return None

    def last_within(outward: Floats) -> float | None:
        for _ in range(5):
            beyond = _allowed_loss(optimum.model, problem, outward) > optimum.loss * NEAR
            if not beyond.any():
                return None
            index = max(int(np.argmax(beyond)), 1)
            outward = np.linspace(outward[index - 1], outward[index], 33)
        return float(outward[0])

    grid = search_grid(problem.law)
    low = last_within(np.append(best, grid[grid < best][::-1]))
    return low or 0.0, last_within(np.append(best, grid[grid > best]))


def least(optima: Sequence[Optimum]) -> Optimum:
    """The first of those that share the least loss, to within rounding."""
    lowest = min(optimum.loss for optimum in optima)
    return next(optimum for optimum in optima if optimum.loss <= lowest * (1 + 1e-9))
