"""Periodic service of an asset whose repairs leave it as old as it was."""

import math

import numpy as np

from reliability.arrays import Floats
from reliability.life.laws import Law
from reliability.policies.ages import final_hazard
from reliability.policies.checks import required
from reliability.policies.cycles import Cycle, Model
from reliability.policies.problem import Options, Problem
from reliability.policies.search import Solution, best_interval


def repairs_only(law: Law) -> Cycle | None:
    """A unit of time in the long run with no service; None where failures come ever faster."""
    rate = final_hazard(law)
    return None if math.isinf(rate) else Cycle(np.ones(1), {"repair": rate}, rate)


def minimal_repair_model(law: Law) -> Model:
    def cycle(t: Floats) -> Cycle:
        failures = law.cumulative_hazard(t)
        return Cycle(t, {"preventive": 1.0, "repair": failures}, failures, np.exp(-failures))

    return Model(cycle, repairs_only(law))


def minimal_repair(problem: Problem, options: Options) -> Solution:
    """(Cp + Cm H(T)) / T: a service every T renews the asset."""
    return Solution(best_interval(minimal_repair_model(problem.law), problem))


def brown_proschan(problem: Problem, options: Options) -> Solution:
    """(Cp + Cm p² Σ (1 − p)ʲ⁻¹ H(j T)) / T: a service renews with probability p, and otherwise does nothing.

    The reliability is the long-run share of intervals with no failure.
    """
    law, p = problem.law, required("renewal_probability", options.renewal_probability)
    # The terms grow as a power of j, the law's steepness, before (1 − p)ʲ wins.
    median = law.quantile(0.5)
    steepness = min(float(median * law.hazard(median)) / math.log(2), 100.0)
    since_renewal = np.arange(1 if p == 1 else 1 + math.ceil((30 + 2 * steepness) / -math.log1p(-p)))
    shares = p * (1 - p) ** since_renewal

    def cycle(t: Floats) -> Cycle:
        by_period = np.diff(law.cumulative_hazard(np.outer(t, since_renewal + 1)), prepend=0.0)
        failures = by_period @ shares
        return Cycle(t, {"preventive": 1.0, "repair": failures}, failures, np.exp(-by_period) @ shares)

    return Solution(best_interval(Model(cycle, repairs_only(law)), problem))
