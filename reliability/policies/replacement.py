"""Policies under which a failure is met with a new item."""

import numpy as np

from reliability.arrays import Floats
from reliability.findings import Note
from reliability.life.laws import Law
from reliability.policies.cycles import Cycle, Model
from reliability.policies.problem import Options, Problem
from reliability.policies.renewal import renewal_function
from reliability.policies.search import Optimum, Solution, best_interval, idle_loss


def _one_life(law: Law) -> Cycle:
    return Cycle(np.array([law.mean()]), {"failure": 1.0}, 1.0)


def run_to_failure(problem: Problem, options: Options) -> Solution:
    """Cf / mean life."""
    law = problem.law
    model = Model(lambda t: Cycle(np.full_like(t, law.mean()), {"failure": 1.0}, 1.0), _one_life(law))
    warnings = () if problem.min_reliability is None else (Note("floor_not_met"),)
    return Solution(Optimum(model, None, idle_loss(model, problem), Note("no_planned_work")), warnings=warnings)


def age(problem: Problem, options: Options) -> Solution:
    """(Cp R(T) + Cf F(T)) / ∫₀ᵀ R: replace at failure or at age T, whichever comes first."""
    law = problem.law

    def cycle(t: Floats) -> Cycle:
        survived, failed = law.reliability(t), law.unreliability(t)
        return Cycle(law.mean_up_to(t), {"preventive": survived, "failure": failed}, failed, survived)

    return Solution(best_interval(Model(cycle, _one_life(law)), problem))


def block(problem: Problem, options: Options) -> Solution:
    """(Cp + Cf M(T)) / T: replace at failure, and every T whatever the age."""
    law = problem.law

    def cycle(t: Floats) -> Cycle:
        failures = renewal_function(law, t)
        return Cycle(t, {"preventive": 1.0, "failure": failures}, failures, law.reliability(t))

    return Solution(best_interval(Model(cycle, _one_life(law)), problem))
