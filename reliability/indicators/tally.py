from dataclasses import dataclass

import numpy as np
from scipy import special

from reliability.arrays import Floats, Ints
from reliability.checks import check_confidence
from reliability.findings import InvalidInput
from reliability.lifetimes import Scopes, Timeline
from reliability.lifetimes.episodes import find_episodes
from reliability.lifetimes.runs import HOUR, seconds


@dataclass(frozen=True)
class Tally:
    """One row an asset and one column a period. Hours count only while the asset's log is complete.

    `observed` and `down` are calendar hours, `operating` follows the asset's clock, and `failures` counts stops,
    however many rows each took. So MTBF = operating / failures, and availability = 1 − down / observed.
    """

    observed: Floats
    down: Floats
    operating: Floats
    failures: Ints


def tally(timeline: Timeline, edges: Floats) -> Tally:
    """For the periods between rising `edges`, in the timeline's hours. A stop is split at an edge that it spans."""
    if len(edges) < 2 or not np.all(np.diff(edges) > 0):
        raise InvalidInput("edges", "not_rising", "must be two or more instants, each after the last")
    bounds, watches = seconds(edges), timeline.watches
    shape = len(timeline.fleet.duty), len(bounds) - 1
    starts, ends = np.maximum(watches.start[:, None], bounds[:-1]), np.minimum(watches.end[:, None], bounds[1:])
    watch, period = np.nonzero(ends > starts)
    asset, start, end = watches.asset[watch], starts[watch, period], ends[watch, period]

    def total(hours: Floats) -> Floats:
        return np.bincount(asset * shape[1] + period, hours, shape[0] * shape[1]).reshape(shape).astype(np.float64)

    episodes = find_episodes(timeline, Scopes.whole_assets(shape[0]))
    column = np.searchsorted(bounds, episodes.start, "right") - 1
    counted = episodes.failed & (column >= 0) & (column < shape[1])
    cells = episodes.scope[counted] * shape[1] + column[counted]
    observed = (end - start) / HOUR
    return Tally(
        observed=total(observed),
        down=total(observed - timeline.clock.uptime(asset, start, end)),
        operating=total(timeline.clock.between(asset, start, end)),
        failures=np.bincount(cells, minlength=shape[0] * shape[1]).reshape(shape),
    )


def mtbf_bounds(operating: float, failures: int, confidence: float = 0.9) -> tuple[float, float | None]:
    """2T / χ²(2r + 2) to 2T / χ²(2r), for r failures at a constant rate in the time T. With none, no upper bound."""
    check_confidence(confidence)
    tail = (1 - confidence) / 2
    low = operating / float(special.gammaincinv(failures + 1, 1 - tail))
    return low, operating / float(special.gammaincinv(failures, tail)) if failures else None
