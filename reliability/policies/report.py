"""From a policy's solution to what is shown of it: the curve, the reason for having no interval, the warnings."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from reliability.findings import Note
from reliability.policies.ages import final_hazard, wears_out
from reliability.policies.cycles import figures, rates
from reliability.policies.problem import Problem
from reliability.policies.results import Curve, Figures, PolicyResult, TableRow
from reliability.policies.search import Optimum, Solution, assess, best_interval, first_dip, idle_loss, near_optimal

CURVE_POINTS = 160
SMALL_SAVING = 0.02
MEAN_LIVES_OF_EVIDENCE = 20


def _curve(best: Optimum, problem: Problem) -> Curve:
    """From well short of the best interval to well past it, taking in the present one."""
    centre = best.interval or problem.law.mean()
    marks = [centre, problem.present_interval or centre]
    low, high = min(centre / 5, min(marks) * 0.8), max(centre * 3, max(marks) * 1.2)
    intervals = np.union1d(np.geomspace(low, high, CURVE_POINTS), marks)
    values = rates(best.model.cycle(intervals), problem)["value"]
    known = np.isfinite(values)
    return Curve(intervals[known], values[known], assess(best.model, problem, intervals)[1][known])


def _reason(best: Optimum, problem: Problem, repair: str) -> Note | None:
    """Why nothing is saved, as nearly as can be told."""
    if best.reason is None or best.reason.code != "no_saving":
        return best.reason
    if repair == "hidden":
        return Note("testing_too_dear")
    if not wears_out(problem.law):
        return Note("no_wear_out")
    if repair == "as_new":
        if all((amounts.preventive or 0) >= (amounts.failure or 0) for amounts in problem.amounts.values()):
            return Note("prevention_too_dear")
    elif final_hazard(problem.law) == 0:
        dip = first_dip(best.model, problem)
        return Note("hazard_falls_later") if dip is None else Note("local_optimum_only", {"interval": dip})
    return best.reason


def _constraint_warnings(best: Optimum, problem: Problem, found: Figures, cycle: float) -> Iterator[Note]:
    floor, longest = problem.min_reliability, best.model.max_cycle
    if floor is not None and (found.reliability or 0) - floor < 1e-6 * (1 - floor):
        free = best_interval(best.model, replace(problem, min_reliability=None))
        yield Note("floor_binds", {"floor": floor}) if free.interval else Note("floor_alone", {"floor": floor})
    if longest is not None and cycle > longest * (1 - 1e-6):
        yield Note("max_cycle_binds", {"max_cycle": longest})


def _warnings(problem: Problem, repair: str, cycle: float | None, saving: float | None) -> Iterator[Note]:
    if (share := float(problem.law.unreliability(0.0))) > 1e-3:
        yield Note("some_negative_lives", {"share": share})
    if cycle is None:
        return
    if saving is not None and saving < SMALL_SAVING:
        yield Note("small_saving", {"share": saving}) if saving >= 0 else Note("worse_than_nothing", {"share": -saving})
    if problem.service_life is not None and cycle > problem.service_life:
        yield Note("cycle_beyond_service_life", {"cycle": cycle, "service_life": problem.service_life})
    elif repair != "hidden" and (lives := cycle / problem.law.mean()) > MEAN_LIVES_OF_EVIDENCE:
        yield Note("cycle_beyond_evidence", {"cycle": cycle, "lives": lives})


def _row(optimum: Optimum, best: Optimum, problem: Problem) -> TableRow:
    model = optimum.model
    found = figures(model, problem, optimum.interval) if np.isfinite(optimum.loss) else Figures()
    return TableRow(**vars(found), periods=model.periods, limit=model.limit, chosen=optimum is best)


def report(solution: Solution, problem: Problem, *, policy: str, assumption: str, repair: str) -> PolicyResult:
    best, model = solution.best, solution.best.model
    planned = policy != "run_to_failure"
    idle = figures(model, problem, None)
    baseline = None if idle.value is None else idle
    found = figures(model, problem, best.interval) if np.isfinite(best.loss) else Figures()
    schedule: tuple[float, ...] = ()
    cycle, saving, warnings = best.interval, None, list(solution.warnings)
    if best.interval is not None:
        if model.schedule is not None:
            schedule = tuple(model.schedule(np.array([best.interval]))[0].tolist())
            cycle = sum(schedule)
        if baseline is not None and (without := idle_loss(model, problem)) > 0:
            saving = 1 - best.loss / without
        warnings += _constraint_warnings(best, problem, found, cycle or 0.0)
    # With K unsettled the model is one of many, and its figures would mislead.
    settled = planned and not (best.reason and best.reason.code == "no_best_periods")
    present = problem.present_interval if settled else None
    return PolicyResult(
        **vars(found),
        policy=policy,
        objective=problem.objective,
        assumption=assumption,
        repair=repair,
        reason=_reason(best, problem, repair),
        near_optimal=None if solution.imposed else near_optimal(best, problem),
        periods=model.periods,
        schedule=schedule,
        cycle=cycle,
        threshold=solution.threshold,
        limit=model.limit,
        baseline=baseline,
        saving=saving,
        present=None if present is None else figures(model, problem, present),
        curve=_curve(best, problem) if settled else Curve(np.empty(0), np.empty(0), np.empty(0, dtype=bool)),
        table=tuple(_row(optimum, best, problem) for optimum in solution.table),
        warnings=(*warnings, *_warnings(problem, repair, cycle, saving)),
    )
