"""K − 1 imperfect services, then an overhaul that renews; repairs in between are minimal."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache

import numpy as np

from reliability.arrays import Floats
from reliability.findings import InvalidInput, Note
from reliability.life.laws import Law
from reliability.policies.checks import check_between, required
from reliability.policies.cycles import Cycle, Model
from reliability.policies.effects import Effect
from reliability.policies.periodic import repairs_only
from reliability.policies.problem import MAX_PERIODS, Options, Problem
from reliability.policies.search import Optimum, Solution, best_interval, least

LADDER = (*range(1, 13), 15, 20, 25, 30, 40, 50, 70, 100, 140, MAX_PERIODS)


def overhaul_cycle(law: Law, effect: Effect, schedules: Floats) -> Cycle:
    by_period = effect.failures(law, schedules)
    failures = by_period.sum(axis=1)
    events: dict[str, Floats | float] = {"preventive": schedules.shape[1] - 1, "overhaul": 1.0, "repair": failures}
    return Cycle(schedules.sum(axis=1), events, failures, np.exp(-by_period.max(axis=1)))


def overhaul_model(law: Law, options: Options, periods: int, schedule: Callable[[Floats], Floats]) -> Model:
    effect = required("effect", options.effect)
    return Model(
        lambda t: overhaul_cycle(law, effect, schedule(t)), repairs_only(law), schedule, options.max_cycle, periods
    )


def proportional_model(law: Law, options: Options, proportions: Floats) -> Model:
    """Periods that are fixed multiples of the first."""
    return overhaul_model(law, options, len(proportions), lambda t: np.outer(t, proportions))


def uneven_effect(options: Options) -> Effect:
    """The effect, for a policy whose periods differ in length."""
    effect = required("effect", options.effect)
    if effect.model == "gertsbakh_cycle":
        raise InvalidInput("effect.model", "equal_periods_only", "is defined for equal periods only")
    return effect


def best_periods(solve: Callable[[int], Optimum], options: Options, most: int) -> Solution:
    """The best of `solve(K)` for K up to `most`, or the K that is given, with the table of those that were tried."""
    check_between("periods", options.periods, 1, most)
    covered = required("effect", options.effect).periods_covered
    if covered and options.periods and options.periods > covered:
        needed = options.periods - 1
        raise InvalidInput("effect.delta", "too_few_reductions", f"needs {needed} values", count=needed)
    top = min(most, covered or most, max(options.periods, 12) if options.periods else most)
    solve = cache(solve)
    tried = {periods for periods in LADDER if periods < top} | {top, options.periods or top}

    while True:
        order = sorted(tried)
        table = [solve(periods) for periods in order]
        if options.periods:
            return Solution(solve(options.periods), table)
        best = least(table)
        place = order.index(best.model.periods or 1)
        halfway = {(order[place] + other) // 2 for other in order[max(place - 1, 0) : place + 2]}
        if halfway <= tried:
            break
        tried |= halfway

    if best.interval is None:
        best = replace(best, model=replace(best.model, periods=None))
    elif best.model.periods == most and covered != most:
        unsettled = replace(best.model, periods=None, idle=None)
        best = Optimum(unsettled, None, np.inf, Note("no_best_periods", {"most": most}))
    return Solution(best, table)


def imperfect(problem: Problem, options: Options) -> Solution:
    """((K − 1) Cp + Co + Cm N(K, T)) / (K T), where N integrates the effect's intensity over K periods of T."""
    solution = best_periods(
        lambda periods: best_interval(proportional_model(problem.law, options, np.ones(periods)), problem),
        options,
        MAX_PERIODS,
    )
    if required("effect", options.effect).model == "gertsbakh_cycle":
        return replace(solution, warnings=(Note("study_form"),))
    return solution
