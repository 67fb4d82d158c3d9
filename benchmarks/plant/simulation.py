"""A simulated plant's machines and ten years of their log, up to last midnight. One seed gives one plant."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from reliability.arrays import Floats, Ints

ROWS_A_MACHINE = 100
MINUTES = 10 * 525_600
KINDS = np.array(["corrective", "replacement", "preventive", "inspection"])
CORRECTIVE, REPLACEMENT, PREVENTIVE, INSPECTION = range(4)
MEDIAN_MINUTES = np.array([180, 120, 60, 20])
MEDIAN_COST = np.array([1500, 700, 150, 30])
NOTES = np.array(["Repaired after a stop", "Renewed as planned", "Cleaned and greased", "Checked on the round"])
COMPONENTS, COMPONENTS_A_MACHINE, MODES, CAUSES = 300, 6, 40, 25


@dataclass(frozen=True)
class Machines:
    """An element each. Those of one `design` fail alike, and a design shared by several is a class."""

    design: Ints
    shape: Floats
    ageing: Ints
    rows: Ints

    @property
    def classed(self) -> Ints:
        return np.flatnonzero(np.bincount(self.design)[self.design] > 1)


def tag_of(number: int) -> str:
    return f"EQ-{number:05}"


def machines_of(count: int) -> Machines:
    """Half are in classes of 2 to 200. A tenth age, as their repairs do not renew them."""
    rng = np.random.default_rng(1)
    sizes = np.clip(np.rint(rng.lognormal(2.5, 1, count)), 2, 200).astype(np.int64)
    shared = np.repeat(np.arange(count), sizes)[: count // 2]
    design = rng.permutation(np.concatenate([shared, shared[-1] + 1 + np.arange(count - len(shared))]))
    busy = rng.gamma(3, size=count)[design]
    rows = 10 + rng.multinomial((ROWS_A_MACHINE - 10) * count, busy / busy.sum())
    return Machines(design, rng.uniform(0.8, 3.5, count)[design], (rng.random(count) < 0.1)[design] * 1, rows)


def _events(rng: np.random.Generator, rows: int, shape: float, ageing: bool) -> tuple[Floats, Ints]:
    """One machine's moments, as shares of the ten years, and kinds. Three rows in five end a life."""
    ends = rows * 3 // 5
    if ageing:
        moments, kinds = rng.random(ends) ** (1 / 1.8), np.full(ends, CORRECTIVE)
    else:
        lives, removals = rng.weibull(shape, ends + 1), rng.uniform(0.5, 2.5, ends + 1)
        ages = np.minimum(lives, removals).cumsum()
        moments, kinds = ages[:-1] / ages[-1], np.where(lives < removals, CORRECTIVE, REPLACEMENT)[:-1]
    visits = rows - ends
    rounds = (np.arange(visits) + rng.uniform(0.3, 0.7, visits)) / visits
    return np.append(moments, rounds), np.append(kinds, PREVENTIVE + np.arange(visits) % 2)


def _named(word: str, numbers: Ints, known: object) -> "pd.Series[str]":
    return (f"{word} " + pd.Series(numbers).astype(str)).where(np.asarray(known), "")


def write_log(path: Path, count: int) -> None:
    """A CSV file in time order, with nearly every date, text and cost distinct."""
    machines, rng = machines_of(count), np.random.default_rng(2)
    each = [_events(rng, *own) for own in zip(machines.rows, machines.shape, machines.ageing, strict=True)]
    moments, kinds = (np.concatenate(column) for column in zip(*each, strict=True))
    order = np.argsort(moments)
    owner, kinds, size = np.repeat(np.arange(count), machines.rows)[order], kinds[order], len(order)
    minutes = np.clip(np.rint(MEDIAN_MINUTES[kinds] * rng.lognormal(0, 0.6, size)), 5, 1440).astype(np.int64)
    first = np.datetime64("today", "m") - np.timedelta64(MINUTES, "m")
    starts = first + np.rint(moments[order] * (MINUTES - 1440)).astype(np.int64)
    part = (machines.design[owner] * 7 + rng.geometric(0.4, size) % COMPONENTS_A_MACHINE) % COMPONENTS
    failed = kinds == CORRECTIVE
    columns = {
        "Work order": 4_000_000 + np.arange(size),
        "Asset": np.array([tag_of(number) for number in range(count)], dtype=object)[owner],
        "Kind": KINDS[kinds],
        "Start": starts,
        "End": starts + minutes,
        "Component": _named("Part", part, failed & (rng.random(size) < 0.9)),
        "Failure mode": _named("Mode", (part + rng.integers(0, 3, size)) % MODES, failed & (rng.random(size) < 0.7)),
        "Cause": _named("Cause", rng.integers(0, CAUSES, size), failed & (rng.random(size) < 0.5)),
        "Description": pd.Series(NOTES[kinds]) + _named(", note", rng.integers(0, 10**7, size), np.ones(size, bool)),
        "Cost": np.where(rng.random(size) < 0.9, np.round(MEDIAN_COST[kinds] * rng.lognormal(0, 0.5, size), 2), np.nan),
    }
    pd.DataFrame(columns).to_csv(path, index=False)
