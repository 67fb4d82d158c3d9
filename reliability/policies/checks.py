"""Checks on the numbers that a policy is given. A value of None passes: it means "not given"."""

import math
from typing import TypeVar

from reliability.findings import InvalidInput

T = TypeVar("T")

# Products and ratios of a few numbers of these sizes stay far from overflow.
SMALLEST, LARGEST = 1e-50, 1e50


def check_between(field: str, value: float | None, low: float, high: float) -> None:
    if value is None:
        return
    if isinstance(value, float) and not math.isfinite(value):
        raise InvalidInput(field, "not_finite", "must be a finite number")
    if not low <= value <= high:
        raise InvalidInput(field, "out_of_range", f"must be from {low:g} to {high:g}", low=low, high=high)


def check_positive(field: str, value: float | None) -> None:
    if value is not None and value <= 0:
        raise InvalidInput(field, "not_positive", "must be above zero")
    check_between(field, value, SMALLEST, LARGEST)


def check_not_negative(field: str, value: float | None) -> None:
    if value is not None and value < 0:
        raise InvalidInput(field, "negative", "must not be negative")
    check_positive(field, value or None)


def check_probability(field: str, value: float | None) -> None:
    if value is not None and not 0 < value < 1:
        raise InvalidInput(field, "not_a_probability", "must be above 0 and below 1")


def required(field: str, value: T | None) -> T:
    if value is None:
        raise InvalidInput(field, "required", "is needed for this calculation")
    return value
