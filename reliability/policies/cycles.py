"""Renewal–reward: a policy says what one cycle holds on average, and every objective is a ratio of those means."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from reliability.arrays import Floats
from reliability.policies.problem import Costs, Durations, Problem
from reliability.policies.results import Figures

FIGURE_OF = {"cost": "cost_rate", "availability": "availability", "profit": "profit_rate"}


@dataclass(frozen=True)
class Cycle:
    """Means over the span from one renewal to the next, for each of several intervals.

    `length` is its operating time, of which `undetected` is spent failed and unnoticed. `events` counts what is paid
    for, by the names of the costs and durations.
    """

    length: Floats
    events: Mapping[str, Floats | float]
    failures: Floats | float
    reliability: Floats | float = 0.0
    undetected: Floats | None = None


@dataclass(frozen=True)
class Model:
    """A policy with everything settled but its interval.

    `idle` is the cycle with no planned work, or None if its failures grow without end. `schedule` gives the periods
    up to the overhaul, one row for each first interval.
    """

    cycle: Callable[[Floats], Cycle]
    idle: Cycle | None
    schedule: Callable[[Floats], Floats] | None = None
    max_cycle: float | None = None
    periods: int | None = None
    limit: float | None = None


def _total(cycle: Cycle, amounts: Costs | Durations) -> Floats:
    """NaN where an amount is unknown, which `figures` turns into None."""
    total = np.zeros_like(cycle.length)
    for event, count in cycle.events.items():
        amount = getattr(amounts, event)
        if amount != 0:  # what is free stays free when its count overflows
            total = total + (np.nan if amount is None else amount) * count
    return total


def _spent_and_lost(cycle: Cycle, problem: Problem) -> tuple[Floats, Floats, Floats]:
    """A cycle's cost, its time out of action, and its whole time."""
    spent, stopped = _total(cycle, problem.costs), _total(cycle, problem.durations)
    if cycle.undetected is None:
        return spent, stopped, cycle.length + stopped
    rate = np.nan if problem.costs.undetected is None else problem.costs.undetected
    return spent + rate * cycle.undetected, stopped + cycle.undetected, cycle.length + stopped


def loss(cycle: Cycle, problem: Problem) -> Floats:
    """What the objective minimises: the cost rate, the unavailability, or the revenue less the profit rate."""
    spent, lost, whole = _spent_and_lost(cycle, problem)
    if problem.objective == "cost":
        values = spent / cycle.length
    elif problem.objective == "availability":
        values = lost / whole
    else:
        values = (spent + (problem.revenue or 0.0) * lost) / whole
    return np.where(np.isfinite(values), values, np.inf)


def rates(cycle: Cycle, problem: Problem) -> dict[str, Floats]:
    """The fields of `Figures`, as arrays."""
    spent, lost, whole = _spent_and_lost(cycle, problem)
    availability = 1 - lost / whole
    found = {
        "cost_rate": spent / cycle.length,
        "availability": availability,
        "profit_rate": (problem.revenue or np.nan) * availability - spent / whole,
        "failure_rate": cycle.failures / cycle.length,
        "reliability": np.broadcast_to(cycle.reliability, cycle.length.shape),
    }
    return found | {"value": found[FIGURE_OF[problem.objective]]}


def figures(model: Model, problem: Problem, interval: float | None) -> Figures:
    """The figures at one interval, or with no planned work."""
    cycle = model.idle if interval is None else model.cycle(np.array([interval]))
    # A hazard that dies away gives a long-run cost of zero, which no plant would live to see.
    if cycle is None or (interval is None and not (np.any(cycle.failures) or cycle.undetected is not None)):
        return Figures()
    found = {name: float(values[0]) for name, values in rates(cycle, problem).items() if np.isfinite(values[0])}
    if interval is None:
        del found["reliability"]
    return Figures(interval, **found)
