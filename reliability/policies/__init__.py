"""Maintenance policies over any life law: what each costs, and the interval at which it does best."""

from reliability.policies.catalogue import POLICIES, compare, optimise
from reliability.policies.effects import EFFECTS, Effect
from reliability.policies.problem import OBJECTIVES, Costs, Durations, Options, Problem
from reliability.policies.renewal import renewal_function
from reliability.policies.results import Comparison, Curve, Figures, PolicyResult, TableRow

__all__ = [
    "EFFECTS",
    "OBJECTIVES",
    "POLICIES",
    "Comparison",
    "Costs",
    "Curve",
    "Durations",
    "Effect",
    "Figures",
    "Options",
    "PolicyResult",
    "Problem",
    "TableRow",
    "compare",
    "optimise",
    "renewal_function",
]
