"""The search for the Weibull law's third parameter, between zero and the first failure."""

from collections.abc import Callable

import numpy as np

from reliability.arrays import Floats
from reliability.findings import NotIdentifiable

# A location is held as ln of the share of the first failure that it leaves: 0 is no location at all.
CLOSEST = -14.0


def location_at(log_gap: Floats, first_failure: float) -> Floats:
    return np.abs(first_failure * np.expm1(log_gap))


def best_location(merit: Callable[[Floats], Floats], first_failure: float) -> float:
    """The location at the highest local peak of `merit`; zero counts as a peak, the first failure never does."""
    log_gaps = -(np.linspace(0, np.sqrt(-CLOSEST), 41) ** 2)
    values = merit(location_at(log_gaps, first_failure))
    padded = np.concatenate([[-np.inf], values, [np.inf]])
    peaks = np.flatnonzero((values >= padded[:-2]) & (values >= padded[2:]) & np.isfinite(padded[2:]))
    peaks = peaks[np.isfinite(values[peaks])]
    if not len(peaks):
        raise NotIdentifiable("location_unbounded", "the fit only improves as the location nears the first failure")
    best = peaks[values[peaks].argmax()]
    for _ in range(6):
        log_gaps = np.linspace(log_gaps[max(best - 1, 0)], log_gaps[min(best + 1, len(log_gaps) - 1)], 15)
        best = merit(location_at(log_gaps, first_failure)).argmax()
    return float(location_at(log_gaps[best], first_failure))
