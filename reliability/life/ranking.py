"""Which law the data favour."""

from dataclasses import dataclass

import numpy as np

from reliability.findings import EngineError, Note
from reliability.life.estimate import estimate, parameter_count
from reliability.life.fit import THREE_PARAMETER_FAILURES, aicc
from reliability.life.laws import LAWS, Law
from reliability.life.sample import LifeSample


@dataclass(frozen=True)
class RankedLaw:
    """`delta` is the AICc above the best; under 2 the data cannot tell the two apart. Weights add up to 1."""

    name: str
    law: Law
    log_likelihood: float
    aicc: float
    delta: float
    weight: float


@dataclass(frozen=True)
class LawRanking:
    """The laws, best first, which may be none, and why each of the others was left out."""

    ranked: tuple[RankedLaw, ...]
    left_out: dict[str, Note]


def rank_laws(sample: LifeSample) -> LawRanking:
    """Rank the maximum-likelihood fits by AICc.

    A law is left out with `too_few_failures` (failures, needed) or with the reason that `fit_life` would give. Three
    parameters need 20 failures, and no law is ranked on fewer than four, where one would win for lack of rivals.
    """
    failures, scored, left_out = sample.failure_count, [], {}
    for name in LAWS:
        needed = THREE_PARAMETER_FAILURES if name == "weibull3" else 4
        if failures < needed:
            left_out[name] = Note("too_few_failures", {"failures": failures, "needed": needed})
            continue
        try:
            point = estimate(sample, name, "mle", "median")
        except EngineError as refusal:
            left_out[name] = refusal.note
            continue
        log_likelihood = point.log_likelihood(sample)
        if (score := aicc(log_likelihood, parameter_count(name), failures)) is not None:
            scored.append((score, log_likelihood, point))
    scored.sort(key=lambda row: row[0])
    deltas = np.array([score - scored[0][0] for score, _, _ in scored])
    weights = np.exp(-deltas / 2) / np.exp(-deltas / 2).sum()
    rows = zip(scored, deltas.tolist(), weights.tolist(), strict=True)
    ranked = (
        RankedLaw(point.name, point.law, peak, score, delta, weight) for (score, peak, point), delta, weight in rows
    )
    return LawRanking(tuple(ranked), left_out)
