"""What each scope's failures and planned renewals have cost, by the log."""

from dataclasses import dataclass

import numpy as np

from reliability.arrays import Bools, Floats, Ints
from reliability.lifetimes.episodes import Omission, failures_and_renewals
from reliability.lifetimes.inputs import NONE, Kind, Restores
from reliability.lifetimes.lives import Lives
from reliability.lifetimes.runs import keyed
from reliability.lifetimes.timeline import Timeline


@dataclass(frozen=True)
class Means:
    """For each scope, the mean of the `count` values that are known; NaN if none is."""

    mean: Floats
    count: Ints


def mean_by_event(timeline: Timeline, lives: Lives, values: list[Floats]) -> list[tuple[Means, Means]]:
    """For each column of values, given in the order of the log and NaN where unknown: (failures, planned renewals).

    Where several rows make one failure, their values add up. A component's renewals are those that name it, since
    the cost of overhauling the whole asset is not the cost of changing one part.
    """
    log, scopes, left_out = timeline.log, lives.scopes, lives.left_out
    scope, row, fails = failures_and_renewals(timeline, scopes)
    whole = (scopes.component == NONE) & (scopes.mode == NONE)
    named = (log.component[row] == scopes.component[scope]) & (log.component[row] != NONE)
    named &= log.restores[row] != Restores.AS_NEW
    planned = (log.kind[row] != Kind.CORRECTIVE) & (whole[scope] | named)
    joined = np.isin(left_out.reason, [Omission.SAME_STOP, Omission.SAME_DAY, Omission.FOLLOW_UP])
    repeats = np.isin(keyed(scope, timeline.source[row]), keyed(left_out.scope[joined], left_out.row[joined]))

    def count(chosen: Bools) -> Ints:
        return np.bincount(scope[chosen], minlength=len(scopes))

    def means(column: Floats, chosen: Bools, factor: Floats | float) -> Means:
        known = chosen & ~np.isnan(column)
        total, counts = np.bincount(scope[known], column[known], len(scopes)), count(known)
        return Means(np.where(counts > 0, factor * total / np.maximum(counts, 1), np.nan), counts)

    rows_a_failure = count(fails) / np.maximum(count(fails & ~repeats), 1)
    columns = (column[timeline.source[row]] for column in values)
    return [(means(column, fails, rows_a_failure), means(column, planned, 1.0)) for column in columns]
