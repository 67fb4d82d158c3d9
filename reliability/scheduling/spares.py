"""How many spares cover the failures of one lead time."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy

from reliability.checks import check_probability
from reliability.scheduling import checks

MAX_DEMAND = 1_000_000
NEIGHBOURS = 5


@dataclass(frozen=True)
class Stock:
    """The smallest `quantity` that reaches the service level asked for, and the `service_level` that it gives.

    `levels` pairs the quantities around it with their own service levels.
    """

    quantity: int
    service_level: float
    mean_demand: float
    levels: tuple[tuple[int, float], ...]


def poisson_stock(mean_demand: float, service_level: float) -> Stock:
    """The least s with Σ e^(−m) mᵏ / k! ≥ service level, k from 0 to s; m = units × failure rate × lead time.

    Assumes that failures come independently at a steady rate, and that a fitted spare can fail in its turn.
    """
    checks.not_negative("mean_demand", mean_demand, MAX_DEMAND)
    return _stock(scipy.stats.poisson(mean_demand), mean_demand, service_level, most=2 * MAX_DEMAND)


def binomial_stock(units: int, probability: float, service_level: float) -> Stock:
    """The least s with Σ C(n, k) pᵏ (1 − p)ⁿ⁻ᵏ ≥ service level, k from 0 to s.

    Assumes that each of n units fails at most once in the lead time, independently, with probability p.
    """
    checks.counting_number("units", units, MAX_DEMAND)
    checks.not_negative("probability", probability, 1)
    return _stock(scipy.stats.binom(units, probability), units * probability, service_level, most=int(units))


def _stock(demand: Any, mean: float, service_level: float, most: int) -> Stock:
    check_probability("service_level", service_level)
    quantity = int(demand.ppf(service_level))
    near = np.arange(max(quantity - NEIGHBOURS, 0), min(quantity + NEIGHBOURS, most) + 1)
    levels = tuple(zip(near.tolist(), demand.cdf(near).tolist(), strict=True))
    return Stock(quantity, float(demand.cdf(quantity)), float(mean), levels)
