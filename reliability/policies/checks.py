"""Checks on the numbers that a policy is given. A value of None passes: it means "not given"."""

from typing import TypeVar

from reliability.checks import LARGEST, SMALLEST, check_finite, check_sign
from reliability.findings import InvalidInput

T = TypeVar("T")


def check_between(field: str, value: float | None, low: float, high: float) -> None:
    if value is None:
        return
    check_finite(field, value)
    if not low <= value <= high:
        raise InvalidInput(field, "out_of_range", f"must be from {low:g} to {high:g}", low=low, high=high)


def check_positive(field: str, value: float | None) -> None:
    if value is not None:
        check_sign(field, value, zero=False)
        check_between(field, value, SMALLEST, LARGEST)


def check_not_negative(field: str, value: float | None) -> None:
    if value:
        check_sign(field, value)
        check_positive(field, value)


def required(field: str, value: T | None) -> T:
    if value is None:
        raise InvalidInput(field, "required", "is needed for this calculation")
    return value
