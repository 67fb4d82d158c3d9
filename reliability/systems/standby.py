"""The life of a cold-standby group.

With N(t) the number of failures on duty by time t, m spares and a switch that works with probability s:
R(t) = Σ P(N(t) = j) sʲ, for j from 0 to m.
"""

from collections.abc import Callable, Sequence

import numpy as np

from reliability.arrays import Floats
from reliability.systems.lives import Life, Pair, landmarks_of

SAMPLES_LOG2 = 16
SEED = 0
# Two standard errors of plain sampling at R = 0.5; Sobol points do better.
SAMPLING_ERROR = 2 ** (-SAMPLES_LOG2 / 2)


def life_of_standby(duty: Sequence[Life], spares: Sequence[Life], switch: float, add: Callable[..., Life]) -> Life:
    """`add` gives the life of two lives end to end. Spares that are alike must be the same object."""
    if len(duty) > 1 and len(set(spares)) > 1:
        return _sampled(duty, spares, switch)
    # With one position, or spares that are all alike, each position has its own independent count of failures.
    positions = [[life] for life in duty]
    for sums in positions:
        for spare in spares:
            sums.append(add(sums[-1], spare))
    lives = list(dict.fromkeys(life for sums in positions for life in sums))

    def at(t: Floats) -> Pair:
        values = {life: life.at(t) for life in lives}
        total = np.zeros((len(spares) + 1, *t.shape))
        total[0] = 1.0
        too_many = np.zeros(t.shape)
        for sums in positions:
            surviving, failed = (np.array([values[life][side] for life in sums]) for side in (0, 1))
            steps = np.where(failed[:-1] < 0.5, -np.diff(failed, axis=0), np.diff(surviving, axis=0))
            exactly = np.concatenate([surviving[:1], np.maximum(steps, 0.0)])
            too_many = too_many + (total * failed[::-1]).sum(axis=0)
            total = np.array([(total[: j + 1] * exactly[j::-1]).sum(axis=0) for j in range(len(total))])
        started = switch ** np.arange(len(total))
        return np.tensordot(started, total, 1), too_many + np.tensordot(1 - started, total, 1)

    return Life(at, lambda: landmarks_of(lives), any(life.sampled for life in lives))


def _sampled(duty: Sequence[Life], spares: Sequence[Life], switch: float) -> Life:
    """Which position gets which spare depends on the order of failures, so the histories are drawn."""
    from scipy.stats import qmc  # slow to import, and seldom needed

    lives = [*duty, *spares]
    points = qmc.Sobol(len(lives), seed=SEED).random_base2(SAMPLES_LOG2)
    drawn = np.column_stack([life.quantile(column) for life, column in zip(lives, points.T, strict=True)])
    ends, rows = drawn[:, : len(duty)].copy(), np.arange(len(drawn))
    failures = [np.sort(ends.min(axis=1))]
    for spare in drawn[:, len(duty) :].T:
        ends[rows, ends.argmin(axis=1)] += spare
        failures.append(np.sort(ends.min(axis=1)))
    # The chance that failure j is the group's last: the switch fails there, or no spare is left.
    last = switch ** np.arange(len(failures)) * np.append(np.full(len(spares), 1 - switch), 1.0)

    def at(t: Floats) -> Pair:
        failed = np.array([np.searchsorted(times, t, side="right") for times in failures]) / len(drawn)
        return np.tensordot(last, 1 - failed, 1), np.tensordot(last, failed, 1)

    def landmarks() -> Floats:
        return np.concatenate([[failures[0][0] * (1 - 1e-6), failures[-1][-1]], *(times[::256] for times in failures)])

    return Life(at, landmarks, sampled=True)
