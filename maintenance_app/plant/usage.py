"""What meters have counted in all, across replacements and rollovers."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import groupby
from operator import itemgetter

import numpy as np

from maintenance_app.plant.models import Reading
from reliability.arrays import Floats


@dataclass(frozen=True)
class Usage:
    """A meter's running total, in its unit, at each reading's moment (seconds since 1970). It never falls."""

    moments: Floats
    totals: Floats


def _unroll(values: Floats, restarts: Floats, rolls_over_at: float | None) -> Floats:
    starts = np.where(np.isnan(restarts), values, restarts)[:-1]
    steps = values[1:] - starts
    if rolls_over_at:
        steps = np.where(steps < -rolls_over_at / 2, steps + rolls_over_at, steps)
    # Only a file can hold an unexplained fall. A deep one is a reset to zero, and a shallow one a misreading.
    steps = np.where((steps < 0) & (values[1:] < starts / 2), values[1:], steps)
    return np.maximum.accumulate(values[0] + np.concatenate([[0.0], np.cumsum(steps)]))


def usage_of(meter_ids: Iterable[int]) -> dict[int, Usage]:
    """By meter id, for the meters that have readings; one query."""
    readings = Reading.objects.filter(meter__in=meter_ids).order_by("meter", "read_at")
    rows = readings.values_list("meter", "meter__rolls_over_at", "read_at", "value", "restarts_at")
    found = {}
    for (meter_id, rolls_over_at), group in groupby(rows, itemgetter(0, 1)):
        moments, values, restarts = np.array([(at.timestamp(), *rest) for _, _, at, *rest in group], np.float64).T
        found[meter_id] = Usage(moments, _unroll(values, restarts, rolls_over_at))
    return found
