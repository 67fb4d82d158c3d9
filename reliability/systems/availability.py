"""Long-run availability of a diagram. Each unit has its own repair crew, and is as new after a repair."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from reliability.arrays import Floats
from reliability.systems.blocks import Block, Group, Unit
from reliability.systems.lives import at_least, life_of_law

LEAST = 1e-30  # keeps the rates of a block that is never down, or never up, finite


@dataclass(frozen=True)
class SteadyState:
    """The shares of time up and down, and the failures per unit of time."""

    up: float
    down: float
    frequency: float


def steady_state(block: Block) -> SteadyState:
    """A unit is up MTTF / (MTTF + MTTR) of the time, whatever its law. Every unit must have a repair time."""
    if isinstance(block, Unit):
        life = life_of_law(block.law).mean()
        repair = max(block.repair_time or 0.0, LEAST * life)
        return SteadyState(life / (life + repair), repair / (life + repair), 1 / (life + repair))
    inner = [steady_state(item) for item in block.blocks]
    if block.kind == "standby" and block.required < len(inner):
        return _standby(block, inner)
    # Column i has block i up and the last column is the group as it stands; in `without`, block i is down.
    own = np.eye(len(inner), len(inner) + 1, dtype=bool)
    rows = list(zip(own, inner, strict=True))
    up, down = at_least(block.needed, [(np.where(at, 1.0, s.up), np.where(at, 0.0, s.down)) for at, s in rows])
    without = at_least(block.needed, [(np.where(at, 0.0, s.up), np.where(at, 1.0, s.down)) for at, s in rows])
    critical = np.where(down < 0.5, without[1] - down, up - without[0])[:-1]
    return SteadyState(float(up[-1]), float(down[-1]), float(critical @ [state.frequency for state in inner]))


def _standby(group: Group, inner: list[SteadyState]) -> SteadyState:
    """A Markov chain on which blocks are down, each with the constant rates that match its mean times.

    The first `required` sound blocks run. After a start that fails, the group stands still until the next repair ends.
    """
    unit = max(max(state.frequency for state in inner), LEAST)
    failing = [max(state.frequency / unit, LEAST) / max(state.up, LEAST) for state in inner]
    mending = [max(state.frequency / unit, LEAST) / max(state.down, LEAST) for state in inner]
    states = list(product(range(1 << len(inner)), (False, True)))
    rates, working = np.zeros((len(states), len(states))), np.zeros(len(states), dtype=bool)
    for row, (broken, stuck) in enumerate(states):
        sound = [i for i in range(len(inner)) if not broken >> i & 1]
        working[row] = len(sound) >= group.required and not stuck
        starts = group.switch if len(sound) > group.required else 1.0
        for i in () if stuck else sound[: group.required]:
            rates[row, 2 * (broken | 1 << i)] = failing[i] * starts
            rates[row, 2 * (broken | 1 << i) + 1] = failing[i] * (1 - starts)
        for i in set(range(len(inner))) - set(sound):
            rates[row, 2 * (broken & ~(1 << i))] = mending[i]
    rates[1, 0] = 1.0  # stuck with nothing broken is never reached, but the elimination needs a way out of it
    shares = _stationary(rates)
    frequency = unit * shares[working] @ rates[working][:, ~working].sum(axis=1)
    return SteadyState(float(shares[working].sum()), float(shares[~working].sum()), float(frequency))


def _stationary(rates: Floats) -> Floats:
    """Grassmann, Taksar and Heyman's elimination, which never subtracts and so keeps rare states accurate."""
    rates = rates.copy()
    for k in range(len(rates) - 1, 0, -1):
        rates[:k, k] /= rates[k, :k].sum()
        into = np.flatnonzero(rates[:k, k])
        rates[into, :k] += np.outer(rates[into, k], rates[k, :k])
    shares = np.ones(len(rates))
    for k in range(1, len(rates)):
        shares[k] = shares[:k] @ rates[:k, k]
        shares[: k + 1] /= shares[: k + 1].sum()
    return shares
