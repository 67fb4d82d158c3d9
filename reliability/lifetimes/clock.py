"""The operating clock: how long an asset had run by a given instant."""

import numpy as np

from reliability.arrays import Bools, Floats, Ints
from reliability.lifetimes.inputs import Readings
from reliability.lifetimes.runs import HOUR, group_offsets, keyed, seconds, starts_union


class Clock:
    """Operating time is (elapsed time − downtime) × duty, with overlapping stops counted once.

    An asset whose meter has advanced between two readings follows the meter instead: linearly in uptime between
    readings, since a meter stands still during a stop, and at its mean rate before the first and after the last.
    Instants are in seconds, results in hours or the meter's unit.
    """

    def __init__(self, asset: Ints, start: Ints, end: Ints, duty: Floats, readings: Readings) -> None:
        """The stops are sorted by asset and start."""
        first = np.flatnonzero(starts_union(asset, start, end))
        lengths = np.maximum.reduceat(end, first) - start[first]
        # A stop of no length before all others saves a special case for instants before the first real one.
        self._stop_key = np.append(np.iinfo(np.int64).min // 2, keyed(asset[first], start[first]))
        self._stop_length = np.append(0, lengths)
        self._down_before = np.cumsum(self._stop_length) - self._stop_length

        instant = seconds(readings.time)
        order = np.lexsort((readings.value, instant, readings.asset))
        owner, instant = readings.asset[order], instant[order]
        self._reading_key = keyed(owner, instant)
        self._reading_uptime = self._uptime(owner, instant)
        self._reading_value = readings.value[order]
        self._reading_offsets = group_offsets(owner, len(duty))

        self.rate = duty.astype(np.float64)
        """Clock units to an hour of uptime, on average."""
        self.metered = np.zeros(len(duty), dtype=bool)
        read = np.unique(owner)
        earliest, latest = self._reading_offsets[read], self._reading_offsets[read + 1] - 1
        run = self._reading_value[latest] - self._reading_value[earliest]
        up = self._reading_uptime[latest] - self._reading_uptime[earliest]
        usable = (run > 0) & (up > 0)
        self.metered[read[usable]] = True
        self.rate[read[usable]] = run[usable] / up[usable] * HOUR

    def _uptime(self, asset: Ints, instant: Ints) -> Ints:
        key = keyed(asset, instant)
        stop = np.searchsorted(self._stop_key, key, "right") - 1
        return instant - self._down_before[stop] - np.minimum(key - self._stop_key[stop], self._stop_length[stop])

    def _neighbours(self, asset: Ints, instant: Ints) -> tuple[Ints, Ints]:
        """The readings on either side of each instant; the nearest one twice where it lies outside them."""
        after = np.searchsorted(self._reading_key, keyed(asset, instant), "right")
        first, last = self._reading_offsets[asset], self._reading_offsets[asset + 1] - 1
        return np.clip(after - 1, first, last), np.clip(after, first, last)

    def _meter(self, asset: Ints, instant: Ints) -> Floats:
        before, after = self._neighbours(asset, instant)
        span = self._reading_uptime[after] - self._reading_uptime[before]
        slope = (self._reading_value[after] - self._reading_value[before]) / np.maximum(span, 1)
        slope = np.where(before == after, self.rate[asset] / HOUR, slope)
        return self._reading_value[before] + slope * (self._uptime(asset, instant) - self._reading_uptime[before])

    def uptime(self, asset: Ints, start: Ints, end: Ints) -> Floats:
        """The calendar hours from `start` to `end` for which the asset was not stopped."""
        return (self._uptime(asset, end) - self._uptime(asset, start)) / HOUR

    def between(self, asset: Ints, start: Ints, end: Ints) -> Floats:
        """The operating time from `start` to `end`; zero where they are the wrong way round.

        They broadcast over all axes but the last, so that an instant shared by several stretches is looked up once.
        """
        run = self.uptime(asset, start, end) * self.rate[asset]
        on = np.flatnonzero(self.metered[asset])
        run[..., on] = self._meter(asset[on], end[..., on]) - self._meter(asset[on], start[..., on])
        return np.where(end > start, np.maximum(run, 0.0), 0.0)

    def extrapolated(self, asset: Ints, start: Ints, end: Ints) -> Bools:
        """Whether a metered stretch reaches outside the readings."""
        outside = self.metered[asset]
        on = np.flatnonzero(outside)
        first, last = self._reading_offsets[asset[on]], self._reading_offsets[asset[on] + 1] - 1
        outside[on] = (keyed(asset[on], start[on]) < self._reading_key[first]) | (
            keyed(asset[on], end[on]) > self._reading_key[last]
        )
        return outside
