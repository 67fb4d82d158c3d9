"""Checks of arguments that the parts of the engine share. Each refusal names its field."""

import math
from collections.abc import Collection

import numpy as np
from numpy.typing import ArrayLike

from reliability.arrays import Floats
from reliability.findings import InvalidInput

# Wide enough for any unit, and narrow enough that products and ratios of a few such numbers stay finite.
SMALLEST, LARGEST = 1e-50, 1e50


def checked_times(field: str, values: ArrayLike, *, zero: bool = True, width: int | None = None) -> Floats:
    """A list of times, or of rows of `width` times, as a new array. `position` in a refusal counts from 1."""
    try:
        times = np.array(values, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        raise InvalidInput(field, "not_numbers", "must be a list of numbers") from None
    row = () if width is None else (width,)
    if times.shape == (0,):
        return times.reshape(0, *row)
    if times.ndim == 0 or times.shape[1:] != row:
        raise InvalidInput(field, "not_numbers", "must be a list of numbers" + (f", {width} to a row" if row else ""))
    for faulty, code, message in (
        (~np.isfinite(times), "not_finite", "must be finite"),
        (times < 0, "negative", "must not be negative"),
        ((times == 0) & (not zero), "not_positive", "must be above zero"),
        ((times > LARGEST) | ((times > 0) & (times < SMALLEST)), "extreme_time", "is beyond any unit"),
    ):
        refuse_any(field, faulty, code, message)
    return times


def checked_time(field: str, value: float) -> float:
    # A plant's run asks this tens of thousands of times, nearly always of a sound number.
    if isinstance(value, float) and SMALLEST <= value <= LARGEST:
        return float(value)
    return float(checked_times(field, [value])[0])


def refuse_any(field: str, faulty: ArrayLike, code: str, message: str) -> None:
    """Refuse `field` at the first `position` that is faulty."""
    if np.any(faulty):
        position = int(np.argwhere(faulty)[0, 0]) + 1
        raise InvalidInput(field, code, f"{message} (item {position})", position=position)


def check_finite(field: str, value: float) -> None:
    # An integer is always finite, and may be too large to convert.
    if not isinstance(value, int) and not math.isfinite(value):
        raise InvalidInput(field, "not_finite", "must be a finite number")


def check_sign(field: str, value: float, *, zero: bool = True) -> None:
    if value <= 0 and not zero:
        raise InvalidInput(field, "not_positive", "must be above zero")
    if value < 0:
        raise InvalidInput(field, "negative", "must not be negative")


def check_probability(field: str, value: float | None) -> None:
    """None passes: it means "not given"."""
    if value is not None and not 0 < value < 1:
        raise InvalidInput(field, "not_a_probability", "must be above 0 and below 1")


def check_size(field: str, count: int, limit: int) -> None:
    if count > limit:
        raise InvalidInput(field, "too_many", f"at most {limit} are accepted", limit=limit, count=count)


def check_choice(field: str, value: str, choices: Collection[str]) -> None:
    if value not in choices:
        listed = ", ".join(choices)
        raise InvalidInput(field, "unknown_choice", f"must be one of {listed}", choices=listed)


def check_confidence(confidence: float) -> None:
    if not 0.5 <= confidence <= 0.999:
        raise InvalidInput("confidence", "out_of_range", "must be from 0.5 to 0.999", low=0.5, high=0.999)
