"""What an imperfect service does to the failure intensity."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from reliability.arrays import Floats, Ints
from reliability.checks import check_choice
from reliability.findings import InvalidInput
from reliability.life.laws import Law
from reliability.policies.ages import age_table
from reliability.policies.checks import check_between, check_not_negative, required

# Each model, and the parameters that it takes.
EFFECTS: dict[str, tuple[str, ...]] = {
    "arithmetic": ("delta",),
    "geometric": ("alpha",),
    "age_reduction": ("rho",),
    "hybrid": ("alpha", "rho"),
    "gertsbakh": ("sigma",),
    "gertsbakh_cycle": ("sigma",),
}


@dataclass(frozen=True)
class Effect:
    """After i services, the last of them at time tᵢ, the intensity is max(0, aⁱ λ(t − r tᵢ) − dᵢ).

    a is `alpha` or exp(`sigma`), else 1; r is `rho`, 1 in Gertsbakh's model, else 0; dᵢ is i × `delta`, or the sum of
    the first i values where `delta` has one for each service. `gertsbakh_cycle` is outside this formula: it counts
    H(K T) Σ exp(σ i) failures a cycle, and serves only to check a published study.
    """

    model: str
    alpha: float | None = None
    rho: float | None = None
    delta: float | tuple[float, ...] | None = None
    sigma: float | None = None

    def __post_init__(self) -> None:
        check_choice("effect.model", self.model, EFFECTS)
        for name in ("alpha", "rho", "delta", "sigma"):
            if name in EFFECTS[self.model]:
                required(f"effect.{name}", getattr(self, name))
            elif getattr(self, name) is not None:
                raise InvalidInput(f"effect.{name}", "not_in_effect", f"is not used by the {self.model} effect")
        check_between("effect.alpha", self.alpha, 0.001, 100)
        check_between("effect.rho", self.rho, 0, 1)
        check_between("effect.sigma", self.sigma, 0, 10)
        for step in np.atleast_1d(0.0 if self.delta is None else self.delta):
            check_not_negative("effect.delta", float(step))

    @property
    def age_removed(self) -> float:
        return 1.0 if self.sigma is not None else self.rho or 0.0

    @property
    def periods_covered(self) -> int | None:
        """The most periods that a list of reductions describes."""
        return len(self.delta) + 1 if isinstance(self.delta, tuple) else None

    def factor(self, services: Ints | int) -> Floats:
        return np.float64(self.alpha or np.exp(self.sigma or 0.0)) ** np.asarray(services)

    def reduction(self, services: int) -> float:
        return sum(self.delta[:services]) if isinstance(self.delta, tuple) else services * (self.delta or 0.0)

    def intensity(self, law: Law, services: int, ages: Floats) -> Floats:
        """The intensity at each virtual age t − r tᵢ."""
        return np.maximum(self.factor(services) * law.hazard(ages) - self.reduction(services), 0.0)

    def exposure(self, law: Law, services: int, ages: Floats) -> Floats:
        """An antiderivative of `intensity`."""
        reduction = self.reduction(services)
        if not reduction:
            return self.factor(services) * law.cumulative_hazard(ages)
        total = np.zeros_like(ages)
        for start, end in _stretches_above(law, reduction):
            within = np.clip(ages, start, end)
            total += law.cumulative_hazard(within) - law.cumulative_hazard(start) - reduction * (within - start)
        return total

    def failures(self, law: Law, schedules: Floats) -> Floats:
        """The expected failures in each period; a row of `schedules` holds the lengths of one cycle's periods."""
        services = np.arange(schedules.shape[1])
        if self.model == "gertsbakh_cycle":
            return self.factor(services) * law.cumulative_hazard(schedules.sum(axis=1, keepdims=True))
        starts = (1 - self.age_removed) * (np.cumsum(schedules, axis=1) - schedules)
        ages = np.stack([starts, starts + schedules])
        if self.delta is None:
            before, after = self.factor(services) * law.cumulative_hazard(ages)
        else:
            before, after = np.stack([self.exposure(law, i, ages[..., i]) for i in range(len(services))], axis=-1)
        return np.maximum(after - before, 0.0)


@lru_cache(maxsize=1024)
def _stretches_above(law: Law, level: float) -> list[tuple[float, float]]:
    """The spans of age over which the hazard exceeds `level`."""
    ages = age_table(law)
    above = law.hazard(ages) > level
    edges = [0.0] if above[0] else []
    for index in np.flatnonzero(np.diff(above)):
        # The intensity is zero at a crossing, so an error in its place is of second order in the integral.
        close = np.linspace(ages[index], ages[index + 1], 200)
        edges.append(float(close[np.argmax((law.hazard(close) > level) != above[index])]))
    return list(zip(edges[::2], [*edges[1::2], np.inf], strict=False))
