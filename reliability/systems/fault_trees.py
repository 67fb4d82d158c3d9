"""Exact results of a fault tree whose events are independent of each other."""

import math
from dataclasses import dataclass

from reliability.findings import InvalidInput, Note
from reliability.systems.isolation import Limits, run_solver
from reliability.systems.trees import FaultTree

MAX_LISTED = 1000
DEFAULT_LIMITS = Limits()


@dataclass(frozen=True)
class CutSet:
    """A least set of events that causes the top event when no other occurs, and the product of their probabilities."""

    events: tuple[str, ...]
    probability: float


@dataclass(frozen=True)
class Importance:
    """With p the event's probability, P the top's, and P₁ and P₀ the top's when the event is certain and impossible:

    `birnbaum` = P₁ − P₀; `criticality` = (P − P₀) / P, which is also the exact Fussell–Vesely measure;
    `diagnosis` = p P₁ / P; `achievement_worth` = P₁ / P; `reduction_worth` = P / P₀. A ratio over zero is None.
    """

    event: str
    probability: float
    birnbaum: float
    criticality: float | None
    diagnosis: float | None
    achievement_worth: float | None
    reduction_worth: float | None


@dataclass(frozen=True)
class TreeResult:
    """`cut_sets` are the likeliest, and `importance` is ranked by criticality."""

    probability: float
    cut_set_count: int
    cut_sets: tuple[CutSet, ...]
    importance: tuple[Importance, ...]
    warnings: tuple[Note, ...]


def top_probability(tree: FaultTree, limits: Limits = DEFAULT_LIMITS) -> float:
    """The probability of the top event, with no rare-event approximation and no cut-off."""
    return float(run_solver(tree, None, limits)[0]["probability"])


def analyse_tree(tree: FaultTree, listed: int = 20, limits: Limits = DEFAULT_LIMITS) -> TreeResult:
    """The top probability, the count of minimal cut sets with the `listed` likeliest, and each event's importance."""
    if not 0 <= listed <= MAX_LISTED:
        raise InvalidInput("listed", "out_of_range", f"must be from 0 to {MAX_LISTED}", low=0, high=MAX_LISTED)
    reply, names = run_solver(tree, listed, limits)
    top = reply["probability"]
    chances = {variable: tree.probability_of(name) for variable, name in names.items()}
    cut_sets = tuple(
        CutSet(tuple(sorted(names[v] for v in found)), math.prod((chances[v] for v in found), start=1.0))
        for found in reply["cut_sets"]
    )
    conditionals = dict(reply["conditionals"])
    importance = [
        _importance(name, chances[variable], top, *conditionals.get(variable, (top, top, 0.0)))
        for variable, name in names.items()
    ]
    importance.sort(key=lambda row: (-(row.criticality or 0.0), -row.birnbaum, row.event))
    warnings = () if reply["monotone"] else (Note("non_coherent"),)
    return TreeResult(top, reply["count"], cut_sets, tuple(importance), warnings)


def _ratio(above: float, below: float) -> float | None:
    return above / below if below and math.isfinite(above / below) else None


def _importance(name: str, p: float, top: float, on: float, off: float, slope: float) -> Importance:
    return Importance(name, p, slope, _ratio(p * slope, top), _ratio(p * on, top), _ratio(on, top), _ratio(top, off))
