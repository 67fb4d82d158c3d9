"""A service whenever the hazard, or the reliability since the last service, reaches a threshold."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache

import numpy as np

from reliability.arrays import Floats
from reliability.findings import Note
from reliability.life.laws import Law
from reliability.policies.ages import age_table, first_crossing
from reliability.policies.cycles import Model
from reliability.policies.effects import Effect
from reliability.policies.imperfect import best_periods, overhaul_model, uneven_effect
from reliability.policies.periodic import minimal_repair_model
from reliability.policies.problem import Options, Problem
from reliability.policies.search import Optimum, Solution, assess, best_interval

MOST_PERIODS = 30


def _hazard_rises_to(law: Law, first: Floats) -> Floats:
    """The intervals at which the hazard is the highest so far, and NaN for those that no threshold would give."""
    return np.where(law.hazard(first) > law.hazard(first * 0.999) * (1 + 1e-12), first, np.nan)


def _scheduler(law: Law, effect: Effect, by_hazard: bool) -> Callable[[Floats, int], Floats]:
    """The periods that follow from the first one, which fixes the threshold; NaN where it cannot be kept to."""
    ages = age_table(law)
    measure = effect.intensity if by_hazard else effect.exposure
    crossing = cache(lambda services: first_crossing(ages, measure(law, services, ages)))

    def schedule(first: Floats, periods: int) -> Floats:
        threshold = law.hazard(first) if by_hazard else law.cumulative_hazard(first)
        lengths, elapsed = [_hazard_rises_to(law, first) if by_hazard else first], first
        for services in range(1, periods):
            start = (1 - effect.age_removed) * elapsed
            level = threshold if by_hazard else threshold + effect.exposure(law, services, start)
            length = crossing(services)(level) - start
            lengths.append(np.where(length > 1e-6 * first, length, np.nan))
            elapsed = elapsed + lengths[-1]
        return np.column_stack(lengths)

    return schedule


def _at_threshold(model: Model, problem: Problem, options: Options) -> Optimum:
    if options.threshold is None:
        return best_interval(model, problem)
    law, ages = problem.law, age_table(problem.law)
    if options.criterion == "hazard":
        first = first_crossing(ages, law.hazard(ages))(np.array([options.threshold]))
    else:
        first = law.quantile([1 - options.threshold])
    losses, allowed = assess(model, problem, first)
    if ages[0] * 2 < first[0] and np.isfinite(losses[0]) and allowed[0]:
        return Optimum(model, float(first[0]), float(losses[0]))
    reason = "constraints_unmet" if np.isfinite(losses[0]) and not allowed[0] else "threshold_not_crossed"
    return Optimum(model, None, np.inf, Note(reason))


def failure_limit(problem: Problem, options: Options) -> Solution:
    """The imperfect policy's cost rate, over the periods that the threshold gives.

    With no effect each service renews the asset, and the cost rate is that of periodic service with minimal repair.
    """
    law, by_hazard = problem.law, options.criterion == "hazard"
    if options.effect is None:
        model = renewing = minimal_repair_model(law)
        if by_hazard:
            model = replace(renewing, cycle=lambda t: renewing.cycle(_hazard_rises_to(law, t)))
        solution = Solution(_at_threshold(model, problem, options))
    else:
        schedule = _scheduler(law, uneven_effect(options), by_hazard)

        def solve(periods: int) -> Optimum:
            model = overhaul_model(law, options, periods, lambda t: schedule(t, periods))
            return _at_threshold(model, problem, options)

        solution = best_periods(solve, options, MOST_PERIODS)
    if (first := solution.best.interval) is None or options.threshold is not None:
        return replace(solution, threshold=options.threshold, imposed=options.threshold is not None)
    return replace(solution, threshold=float(law.hazard(first) if by_hazard else law.reliability(first)))
