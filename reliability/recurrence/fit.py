"""The power-law process and Kijima's two virtual-age models."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from reliability.arrays import Floats, Ints
from reliability.checks import check_choice, check_confidence
from reliability.findings import Note, NotIdentifiable
from reliability.life.fit import aicc
from reliability.life.laws import Weibull
from reliability.life.weibull import fit_weibull_batch, weibull_batch_bounds
from reliability.recurrence.history import HistoryBatch, System
from reliability.recurrence.runs import Runs
from reliability.recurrence.search import EDGE, PREVENTIVE, REPAIR, SHAPE, Surface, efficiency

MODELS = ("power_law", "kijima1", "kijima2", "renewal")
KIJIMA = ("kijima1", "kijima2")
NAMES = {REPAIR: "repair_efficiency", PREVENTIVE: "preventive_efficiency", SHAPE: "shape"}
# Efficiencies can line up a few failures at one virtual age, and the likelihood then grows without limit.
STEEPEST = 100.0
FEW_FAILURES = 10
SHAPE_BIAS = 3


@dataclass(frozen=True, eq=False)
class RecurrenceFit:
    """The intensity of failure is `law.hazard` at the virtual age; `virtual_age` is the last system's at its end.

    An efficiency is 1 for as new and 0 for as old. It is None where no running followed such work, and the model then
    takes it as 0. `bounds` is empty in the fits that a choice of model makes on the way.
    """

    model: str
    law: Weibull
    repair_efficiency: float | None
    preventive_efficiency: float | None
    log_likelihood: float
    aicc: float | None
    virtual_age: float
    failures: int
    bounds: dict[str, tuple[float, float]] = field(default_factory=dict)
    warnings: tuple[Note, ...] = ()

    @property
    def parameters(self) -> dict[str, float | None]:
        return {
            "shape": self.law.shape,
            "scale": self.law.scale,
            "repair_efficiency": self.repair_efficiency,
            "preventive_efficiency": self.preventive_efficiency,
        }


@dataclass(frozen=True, eq=False)
class Summits:
    """The best point of each history under one model, and the fit there or the reason for none."""

    surface: Surface
    points: Floats
    heights: Floats
    fits: list[RecurrenceFit | Note]

    def bounds(self, axis: int, confidence: float) -> Floats:
        """[low, high] of that parameter for the first history, which must have a fit with it."""
        first = np.zeros(1, dtype=np.int64)
        axes = _by_free_axes(self.surface, first)[0][0]
        found = self.surface.bounds(first, self.points[:, first], self.heights[first], axes, axis, confidence)[:, 0]
        return np.exp(found) if axis == SHAPE else efficiency(found)


def _by_free_axes(surface: Surface, histories: Ints) -> list[tuple[list[int], Ints]]:
    """Each set of axes that the model can estimate, with the positions in `histories` of those that have it."""
    free = surface.runs.informative[:, histories].T & (surface.model in KIJIMA)
    return [
        ([*np.flatnonzero(kind).tolist(), SHAPE], np.flatnonzero((free == kind).all(axis=1)))
        for kind in np.unique(free, axis=0)
    ]


def fit_each(runs: Runs, model: str) -> Summits:
    surface, count = Surface(runs, model), len(runs.sizes)
    points, heights = np.zeros((3, count)), np.zeros(count)
    points[REPAIR], points[PREVENTIVE] = EDGE if model == "renewal" else -EDGE, -EDGE
    fits: list[RecurrenceFit | Note] = [Note("no_failures")] * count
    failing = np.flatnonzero(runs.failures)
    for axes, members in _by_free_axes(surface, failing):
        needed = 1 if axes == [SHAPE] else len(axes) + 3
        group = failing[members]
        for index in group[runs.failures[group] < needed]:
            fits[index] = Note("too_few_failures", {"failures": int(runs.failures[index]), "needed": needed})
        if len(group := group[runs.failures[group] >= needed]):
            points[:, group], heights[group] = surface.summit(group, points[:, group], axes)
            for index, fit in zip(group, _described(surface, group, points[:, group], axes), strict=True):
                fits[index] = fit
    return Summits(surface, points, heights, fits)


def _described(surface: Surface, histories: Ints, points: Floats, axes: list[int]) -> list[RecurrenceFit | Note]:
    efficiencies = efficiency(points[:SHAPE])
    lives = surface.runs.virtual_ages(surface.model, histories, *efficiencies)
    laws, ages_now = fit_weibull_batch(lives), lives.times[lives.offsets[1:] - 1]
    sound = laws.identifiable & ((laws.shape < STEEPEST) | (axes == [SHAPE]))
    known = [axis in axes or surface.model not in KIJIMA for axis in (REPAIR, PREVENTIVE)]
    return [
        RecurrenceFit(
            model=surface.model,
            law=Weibull(float(laws.shape[i]), float(laws.scale[i])),
            repair_efficiency=float(efficiencies[REPAIR, i]) if known[REPAIR] else None,
            preventive_efficiency=float(efficiencies[PREVENTIVE, i]) if known[PREVENTIVE] else None,
            log_likelihood=float(laws.log_likelihood[i]),
            aicc=aicc(float(laws.log_likelihood[i]), len(axes) + 1, failures),
            virtual_age=float(ages_now[i]) if ages_now[i] > 1e-100 else 0.0,
            failures=failures,
        )
        if sound[i]
        else Note("no_maximum")
        for i, failures in enumerate(surface.runs.failures[histories].tolist())
    ]


def fit_recurrence(systems: Sequence[System], model: str = "power_law", confidence: float = 0.9) -> RecurrenceFit:
    """Maximum likelihood for systems that share one law and the same efficiencies, which lie from 0 to 1.

    `power_law` leaves a machine as old after any work, and `renewal` makes it as new after each repair and ignores
    services: their bounds, on shape and scale, are the Weibull law's. Kijima's models have profile-likelihood bounds on
    the efficiencies and the shape; the shape's are multiplied by 1 − 3 / failures, a factor set by simulation.

    NotIdentifiable: `no_failures`; `too_few_failures` (failures, needed); `no_maximum`, when the likelihood keeps
    rising as the shape grows or shrinks.

    Warnings:
    - `few_failures` (failures): fewer than ten;
    - `tied_failures` (count): failures at one age of one system, taken to share one repair;
    - `open_bounds`: the data leave the shape open on one side;
    - `efficiency_unknown` (parameter): its bounds span almost all from 0 to 1;
    - `no_ageing` (shape): the shape may be 1 or less, and making a machine younger then gains nothing.
    """
    check_choice("model", model, MODELS)
    check_confidence(confidence)
    runs, only = Runs.of(HistoryBatch.of([systems])), np.zeros(1, dtype=np.int64)
    summits = fit_each(runs, model)
    fit = summits.fits[0]
    if isinstance(fit, Note):
        raise NotIdentifiable(fit.code, f"the {model} model has no estimate", **fit.values)
    warnings = [Note("few_failures", {"failures": fit.failures})] if fit.failures < FEW_FAILURES else []
    if model != "power_law" and (ties := int(runs.failed.sum() - runs.repaired.sum())):
        warnings.append(Note("tied_failures", {"count": ties}))
    axes = _by_free_axes(summits.surface, only)[0][0]
    if axes == [SHAPE]:
        lives = runs.virtual_ages(model, only, *efficiency(summits.points[:SHAPE]))
        found = weibull_batch_bounds(lives, fit_weibull_batch(lives), confidence)
        rows = {"shape": found.shape[0], "scale": found.scale[0]}
        warnings += [] if found.settled[0] else [Note("open_bounds")]
    else:
        rows = {NAMES[axis]: summits.bounds(axis, confidence) for axis in axes}
        # The fitted efficiencies bias the shape upward, so that plain profile bounds would claim wear far too often.
        low, high = rows["shape"] * (1 - SHAPE_BIAS / fit.failures)
        rows["shape"] = np.array([low, max(high, fit.law.shape)])
        warnings += _efficiency_warnings(fit.law.shape, rows)
    return replace(fit, bounds={key: tuple(row.tolist()) for key, row in rows.items()}, warnings=tuple(warnings))


def _efficiency_warnings(shape: float, bounds: dict[str, Floats]) -> list[Note]:
    vague = [key for key, (low, high) in bounds.items() if key != "shape" and high - low > 0.9]
    notes = [Note("efficiency_unknown", {"parameter": key}) for key in vague]
    low, high = bounds["shape"]
    if low <= 1:
        notes.append(Note("no_ageing", {"shape": shape}))
    if low < 1 / STEEPEST * 1.01 or high > STEEPEST:
        notes.append(Note("open_bounds"))
    return notes
