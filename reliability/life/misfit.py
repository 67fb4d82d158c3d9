"""A quick screen, for a whole batch, of samples that the Weibull law plainly does not describe."""

import numpy as np

from reliability.arrays import Bools, Floats
from reliability.life.batch import LifeBatch
from reliability.life.weibull import WeibullFits

FEWEST_FAILURES = 15
# Weibull lives exceed this in at most about one sample in 200, with or without suspensions.
LIMIT = 1.3


def excess_failures(batch: LifeBatch, fits: WeibullFits) -> Floats:
    """The largest gap, over all ages t, between the failures seen by t and those the fit expects, over √failures.

    The fit expects Σ H(min(t, time)) − H(min(t, entry)), which allows for suspensions and late entry. It is 0 where
    there is no fit.
    """
    late = batch.entries > 0
    owner = np.append(batch.owner, batch.owner[late])
    ages = np.append(batch.times, batch.entries[late])
    order = np.lexsort((ages, owner))
    owner, ages = owner[order], ages[order]
    leaves = np.append(np.ones(len(late)), -np.ones(late.sum()))[order]
    failed = np.append(batch.failed, np.zeros(late.sum(), dtype=np.bool_))[order]
    first = np.searchsorted(owner, np.arange(len(batch)))

    def running_total(values: Floats) -> Floats:
        totals = np.append(0.0, np.cumsum(values))
        return totals[1:] - totals[first[owner]]

    log_hazard = fits.shape[owner] * (np.log(ages) - np.log(fits.scale[owner]))
    hazard = np.exp(np.minimum(log_hazard, 25)) * fits.identifiable[owner]
    at_risk = batch.total(~late)[owner] - running_total(leaves)
    gap = running_total(failed - leaves * hazard) - at_risk * hazard
    largest = np.zeros(len(batch))
    np.maximum.at(largest, owner, np.maximum(np.abs(gap), np.abs(gap - failed)))
    return largest * fits.identifiable / np.sqrt(np.maximum(batch.failure_counts, 1))


def plainly_not_weibull(batch: LifeBatch, fits: WeibullFits) -> Bools:
    return (batch.failure_counts >= FEWEST_FAILURES) & (excess_failures(batch, fits) > LIMIT)
