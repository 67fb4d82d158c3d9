"""A cause-and-effect diagram: a bone for each family, above and below the spine in turn."""

from dataclasses import dataclass

from django_stubs_ext import StrOrPromise

from maintenance_app.risk.drawings.text import wrapped
from maintenance_app.risk.models import CauseRow

STEP, FIRST, RIB, SLANT, HEAD, TITLE = 145, 235, 40, 60, 150, 30


@dataclass(frozen=True)
class Rib:
    row: CauseRow
    x: int
    y: int
    lines: list[str]


@dataclass(frozen=True)
class Bone:
    """It runs from its title at `x`, `y` to the spine at `joint`."""

    title: StrOrPromise
    x: int
    y: int
    title_y: int
    joint: int
    ribs: list[Rib]


@dataclass(frozen=True)
class Fishbone:
    bones: list[Bone]
    effect: list[str]
    spine: int
    head: int
    width: int
    height: int


def draw_fishbone(effect: str, rows: list[CauseRow]) -> Fishbone:
    families = [(label, [row for row in rows if row.family == family]) for family, label in CauseRow.Family.choices]
    lengths = [RIB * max(1, *(len(causes) for _label, causes in families[side::2])) + RIB // 2 for side in (0, 1)]
    spine, bones = TITLE + lengths[0], []
    for place, (label, causes) in enumerate(families):
        joint, length, sign = FIRST + STEP * place, lengths[place % 2], 1 if place % 2 else -1
        ribs = []
        for rank, row in enumerate(causes):
            distance = length - RIB // 2 - RIB * rank
            ribs.append(
                Rib(row, joint - SLANT * distance // length, spine + sign * distance, wrapped(row.cause, 26, 2))
            )
        tip = spine + sign * length
        bones.append(Bone(label, joint - SLANT, tip, tip + (18 if place % 2 else -8), joint, ribs))
    head = bones[-1].joint + 40
    return Fishbone(bones, wrapped(effect, 18, 4), spine, head, head + HEAD + 2, spine + lengths[1] + TITLE)
