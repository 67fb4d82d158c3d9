"""Reliability, mean life and availability of a block diagram. Times are in any one unit."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from reliability.arrays import Floats
from reliability.findings import InvalidInput, Note, NotIdentifiable
from reliability.systems.availability import steady_state
from reliability.systems.blocks import Block, Group, Path, Unit, check_size, walk
from reliability.systems.lives import LONGEST, SHORTEST, Life, life_of_law, life_of_sum, life_of_vote
from reliability.systems.standby import SAMPLING_ERROR, life_of_standby

CURVE_POINTS = 121


@dataclass(frozen=True)
class Improvement:
    """The unit at `path`: its own R(time), and what the system's would gain if that unit lasted twice as long."""

    path: Path
    reliability: float
    gain: float


@dataclass(frozen=True)
class DiagramResult:
    """`reliability`, `mean_life` and `curve` (R at `times`) are from new, with no repair.

    `availability` is the long-run share of time up with repairs, or None if a unit has no repair time. The first of
    `improvements` is the unit most worth improving.
    """

    reliability: float
    unreliability: float
    mean_life: float | None
    availability: float | None
    improvements: tuple[Improvement, ...]
    times: Floats
    curve: Floats
    warnings: tuple[Note, ...]


class _Lives:
    """Builds lives once each, so that improving one unit recomputes only the groups above it."""

    def __init__(self) -> None:
        self.of = cache(self._build)
        self.of_law = cache(life_of_law)
        self.add = cache(life_of_sum)

    def _build(self, block: Block, doubled: Path | None) -> Life:
        if isinstance(block, Unit):
            return self.of_law(block.law, 1.0 if doubled is None else 2.0)
        lives = [
            self.of(inner, doubled[1:] if doubled and doubled[0] == position else None)
            for position, inner in enumerate(block.blocks)
        ]
        if block.kind == "standby" and block.required < len(lives):
            return life_of_standby(lives[: block.required], lives[block.required :], block.switch, self.add)
        return life_of_vote(block.needed, lives)


def analyse_diagram(block: Block, time: float) -> DiagramResult:
    """Everything about a diagram of independent units, for a mission of length `time`."""
    if not 0 <= time < math.inf:
        raise InvalidInput("time", "negative", "must be a finite number, zero or more")
    check_size(block)
    lives, mission = _Lives(), np.array([min(time, LONGEST) if time > SHORTEST else 0.0], dtype=np.float64)
    units = {path: item for path, item in walk(block) if isinstance(item, Unit)}
    if not all(SHORTEST * 1e50 < unit.law.quantile(0.9) < LONGEST / 1e50 for unit in units.values()):
        raise NotIdentifiable("lives_out_of_range", "a unit's lives are too short or too long to compute with")

    def at_mission(life: Life) -> tuple[float, float]:
        surviving, failed = np.clip(life.at(mission), 0.0, 1.0)[:, 0]
        return float(surviving), float(failed)

    system = lives.of(block, None)
    surviving, failed = at_mission(system)
    improvements, sampled = [], system.sampled
    for path, unit in units.items():
        better = at_mission(lives.of(block, path))
        gain = failed - better[1] if failed < 0.5 else better[0] - surviving
        improvements.append(Improvement(path, at_mission(lives.of(unit, None))[0], max(gain, 0.0)))
    improvements.sort(key=lambda row: -float(f"{row.gain:.9g}"))

    warnings = [Note("sampled_standby", {"error": SAMPLING_ERROR})] if sampled else []
    mean_life: float | None = system.mean()
    # The knots stop at R = 4e-15; past them a very heavy tail can still hold much of the mean.
    if system.knots[-1] * system.at(system.knots[-1:])[0][0] > (SAMPLING_ERROR if sampled else 1e-4) * system.mean():
        mean_life = None
        warnings.append(Note("tail_too_heavy"))
    availability = None
    if all(unit.repair_time is not None for unit in units.values()):
        availability = min(steady_state(block).up, 1.0)
        if any(isinstance(item, Group) and item.kind == "standby" for _, item in walk(block)):
            warnings.append(Note("standby_availability"))
    times = np.linspace(0.0, max(float(system.quantile(np.array([0.99]))[0]), 1.05 * mission[0]), CURVE_POINTS)
    curve = np.clip(system.at(times)[0], 0.0, 1.0)
    return DiagramResult(surviving, failed, mean_life, availability, tuple(improvements), times, curve, tuple(warnings))
