"""The test interval for an item whose failure shows only when it is tested, such as a standby pump."""

import numpy as np

from reliability.arrays import Floats
from reliability.policies.checks import required
from reliability.policies.cycles import Cycle, Model
from reliability.policies.problem import Options, Problem
from reliability.policies.search import Solution, best_interval

TERMS = 400


def hidden_failure(problem: Problem, options: Options) -> Solution:
    """(Ci n + Cf + Cu (n T − mean life)) / (n T), with n = Σ R(k T) over k ≥ 0 the tests that one life sees.

    A test finds every failure and leaves a working item as old as it was; a failed item is renewed. The reliability
    is the long-run share of tests that find it working.
    """
    if "costs" in problem.amounts:
        required("costs.undetected", problem.costs.undetected)
    law = problem.law
    mean = float(law.mean_up_to(law.mean() * 1e30))

    def cycle(t: Floats) -> Cycle:
        last = TERMS * t
        # Euler–Maclaurin sums the terms from the last one on.
        rest = (mean - law.mean_up_to(last)) / t + law.reliability(last) / 2
        tests = 1 + law.reliability(np.outer(t, np.arange(1, TERMS))).sum(axis=1) + rest
        events: dict[str, Floats | float] = {"inspection": tests, "failure": 1.0}
        return Cycle(tests * t, events, 1.0, 1 - 1 / tests, np.maximum(tests * t - mean, 0.0))

    never_tested = Cycle(np.ones(1), {}, 0.0, undetected=np.ones(1))
    return Solution(best_interval(Model(cycle, never_tested), problem))
