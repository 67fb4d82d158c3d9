"""What a sample leaves uncertain about a law, as equally likely draws of its parameters.

The prior is flat in the centre and in ln spread (but see the gamma family), and flat in a location between zero and
the first failure. The draws are a fixed lattice carried through the posterior, so the same data give the same bounds.
"""

from dataclasses import dataclass, replace

import numpy as np

from reliability.arrays import Floats
from reliability.life import grids
from reliability.life.batch import LifeBatch
from reliability.life.estimate import Point
from reliability.life.families import EXPONENTIAL, FAMILIES, WEIBULL, Family
from reliability.life.likelihood import Likelihood, longest_age
from reliability.life.location import CLOSEST, location_at
from reliability.life.sample import LifeSample
from reliability.life.weibull import OPEN_EDGE, weibull_draws

POOLED_NODES = 256


@dataclass(frozen=True, eq=False)
class Posterior:
    """Results have the draws along their last axis. If not `settled`, the range searched has cut the posterior."""

    family: Family
    centre: Floats
    log_spread: Floats
    location: Floats
    log_evidence: float
    settled: bool

    def cumulative_hazard(self, ages: Floats) -> Floats:
        x = self.family.axis(np.maximum(ages[..., None] - self.location, 0.0))
        return self.family.cumulative_hazard(x, self.centre, self.log_spread)

    def quantile(self, p: float) -> Floats:
        return self.location + self.family.age(
            self.centre + self.family.standard_quantile(np.array(p), self.log_spread)
        )

    def mean(self) -> Floats:
        return self.location + self.family.mean(self.centre, self.log_spread)

    def parameters(self) -> dict[str, Floats]:
        return self.family.parameters(self.centre, self.log_spread) | {"location": self.location}


def posterior(sample: LifeSample, near: Point) -> Posterior:
    """`near` tells only where to start looking."""
    return _over_locations(sample, near) if near.name == "weibull3" else _without_location(sample, near)


def _without_location(sample: LifeSample, near: Point) -> Posterior:
    family, none = FAMILIES[near.name], np.zeros(grids.DRAWS)
    if family is WEIBULL and not len(sample.intervals):
        draws = weibull_draws(LifeBatch.of([sample]), np.exp([-near.log_spread]))
        return Posterior(
            family, draws.log_scale[0], -draws.log_shape[0], none, draws.log_evidence[0], bool(draws.settled[0])
        )
    likelihood = Likelihood.of(family, [sample], POOLED_NODES)
    width = 1 / np.sqrt(sample.failure_count)

    def centres_given(log_spreads: Floats) -> tuple[Floats, Floats]:
        reach = 8 * width * np.exp(log_spreads)
        return grids.locate(
            lambda centres: likelihood(centres, log_spreads[:, None]), near.centre - reach, near.centre + reach
        )

    def marginal(grid: Floats) -> Floats:
        return (grids.log_area(*centres_given(grid[0])) + family.log_prior(grid[0]))[None]

    if family is EXPONENTIAL:
        centres, values = centres_given(np.zeros(1))
        centre = grids.read_off(grids.LEVELS, grids.shares(values), grids.refined(centres))[0]
        return Posterior(family, centre, none, none, grids.log_area(centres, values)[0], True)
    limits = family.spread_limits(longest_age(sample))
    start = np.clip([near.log_spread], *limits)
    grid, values = grids.locate(marginal, start - 4.5 * width, start + 5.5 * width + 10 * width**2, limits)
    log_spread = grids.read_off(grids.LEVELS, grids.shares(values), grids.refined(grid))[0]
    # Each draw takes its centre from the conditional laws at the two nodes beside its spread. A centre's distance
    # from the middle grows in step with the spread itself, so that is the scale on which to interpolate.
    nodes = np.linspace(log_spread[0], log_spread[-1], grids.NODES)
    centres, conditional = centres_given(nodes)
    table = grids.read_off(grids.LEVELS, grids.shares(conditional), grids.refined(centres))
    place = np.interp(np.exp(log_spread), np.exp(nodes), np.arange(grids.NODES))
    centre = _between_rows(table[:, grids.PAIRED], place)
    settled = bool(grids.reaches_edge(values)[0] < OPEN_EDGE) and sample.failure_count > 1
    return Posterior(family, centre, log_spread, none, grids.log_area(grid, values)[0], settled)


def _over_locations(sample: LifeSample, near: Point) -> Posterior:
    """A mixture of two-parameter posteriors, each weighted by the evidence for its location."""
    first, parts = sample.first_failure, list[Posterior]()

    def marginal(grid: Floats) -> Floats:
        parts[:] = [_without_location(sample.beyond(location), near) for location in location_at(grid[0], first)]
        return np.array([part.log_evidence for part in parts]) + grid

    grid, values = grids.locate(marginal, np.array([CLOSEST]), np.zeros(1), (CLOSEST, 0.0))
    # A third stride through the lattice, prime to its size and far from the other two.
    levels = grids.LEVELS[np.arange(grids.DRAWS) * 661 % grids.DRAWS]
    place = grids.read_off(levels, grids.shares(values), np.linspace(0, grids.NODES - 1, grids.FINE_NODES)[None])[0]
    return replace(
        parts[values.argmax()],
        centre=_between_rows(np.array([part.centre for part in parts]), place),
        log_spread=_between_rows(np.array([part.log_spread for part in parts]), place),
        location=location_at(np.interp(place, np.arange(grids.NODES), grid[0]), first),
    )


def _between_rows(table: Floats, place: Floats) -> Floats:
    """Column j of the table, read at the fractional row `place[j]`."""
    row, column = np.minimum(place.astype(np.int64), len(table) - 2), np.arange(len(place))
    return table[row, column] + (place - row) * (table[row + 1, column] - table[row, column])
