"""Point estimates of each law by each method."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from reliability.arrays import Floats
from reliability.checks import check_choice, check_size
from reliability.findings import InvalidInput, NotIdentifiable
from reliability.life.families import EXPONENTIAL, FAMILIES, WEIBULL
from reliability.life.laws import Law, make_law
from reliability.life.likelihood import Likelihood, has_spread, maximise
from reliability.life.location import best_location
from reliability.life.ranks import POSITIONS, check_points, ranked_failures, regress, straightest_location
from reliability.life.sample import LifeSample

METHODS = ("mle", "rank_y", "rank_x")
# A location is found, and bounded, by fitting the other two parameters a hundred times over.
MAX_LIVES_WITH_LOCATION, MAX_INTERVALS_WITH_LOCATION = 10_000, 50


def parameter_count(law: str) -> int:
    return {"exponential": 1, "weibull3": 3}.get(law, 2)


@dataclass(frozen=True)
class Point:
    """One member of the family of the law called `name`."""

    name: str
    centre: float
    log_spread: float
    location: float = 0.0

    @property
    def law(self) -> Law:
        found = FAMILIES[self.name].parameters(np.array(self.centre), np.array(self.log_spread))
        parameters = {key: float(value) for key, value in found.items()}
        return make_law(self.name, **parameters, **({"location": self.location} if self.location else {}))

    def log_likelihood(self, sample: LifeSample) -> float:
        likelihood = Likelihood.of(FAMILIES[self.name], [sample.beyond(self.location)])
        return float(likelihood(np.array([self.centre]), np.array([self.log_spread]))[0])


def estimate(sample: LifeSample, law: str, method: str, positions: str) -> Point:
    check_choice("law", law, FAMILIES)
    check_choice("method", method, METHODS)
    check_choice("positions", positions, POSITIONS)
    if method != "mle" and (len(sample.intervals) or sample.entries.any()):
        raise InvalidInput("method", "needs_likelihood", "intervals and late entry need maximum likelihood")
    if law == "weibull3":
        check_size("failures", len(sample), MAX_LIVES_WITH_LOCATION)
        check_size("intervals", len(set(map(tuple, sample.intervals.tolist()))), MAX_INTERVALS_WITH_LOCATION)
    if not sample.failure_count:
        raise NotIdentifiable("no_failures", "there is no failure")
    if FAMILIES[law] is not EXPONENTIAL and not has_spread(sample):
        raise NotIdentifiable("no_spread", "every failure could be at one age, which no life outlasts")
    point = _by_likelihood(sample, law) if method == "mle" else _by_ranks(sample, law, method, positions)
    if point is None or not point.law.mean() < 1e300:
        raise NotIdentifiable("no_maximum", "no law of this kind with finite parameters and mean fits best")
    return point


def estimate_each(samples: Sequence[LifeSample], law: str, method: str, positions: str) -> list[Point | None]:
    """The same for many samples that each hold a failure; None where there is no estimate."""
    if method == "mle" and law != "weibull3":
        return _peaks(samples, law)
    points: list[Point | None] = []
    for sample in samples:
        try:
            points.append(estimate(sample, law, method, positions))
        except NotIdentifiable:
            points.append(None)
    return points


def _peaks(samples: Sequence[LifeSample], law: str, location: float = 0.0) -> list[Point | None]:
    peaks = maximise(FAMILIES[law], samples)
    rows = zip(peaks.centre.tolist(), peaks.log_spread.tolist(), peaks.found, strict=True)
    return [Point(law, centre, log_spread, location) if found else None for centre, log_spread, found in rows]


def _by_likelihood(sample: LifeSample, law: str) -> Point | None:
    if law != "weibull3":
        return _peaks([sample], law)[0]
    check_points(np.sort(np.concatenate([sample.failures, sample.intervals[:, 1]])), 3)

    def profile(locations: Floats) -> Floats:
        peaks = maximise(WEIBULL, [sample.beyond(location) for location in locations])
        return np.where(peaks.found, peaks.log_likelihood, -np.inf)

    location = best_location(profile, sample.first_failure)
    return _peaks([sample.beyond(location)], law, location)[0]


def _by_ranks(sample: LifeSample, law: str, method: str, positions: str) -> Point:
    ages, shares = ranked_failures(sample, positions)
    check_points(ages, parameter_count(law))
    location = straightest_location(ages, shares) if law == "weibull3" else 0.0
    return Point(law, *regress(FAMILIES[law], ages - location, shares, method), location)
