"""Refusals of numbers that no schedule could use."""

import math

from reliability.findings import InvalidInput

LARGEST = 1e15


def not_negative(field: str, value: float, limit: float = LARGEST) -> None:
    if not math.isfinite(value):
        raise InvalidInput(field, "not_finite", "must be a finite number")
    if value < 0:
        raise InvalidInput(field, "negative", "must not be negative")
    if value > limit:
        raise InvalidInput(field, "too_large", f"must be at most {limit:g}", limit=limit)


def positive(field: str, value: float, limit: float = LARGEST) -> None:
    not_negative(field, value, limit)
    if value == 0:
        raise InvalidInput(field, "not_positive", "must be above zero")


def whole(field: str, value: float, limit: float = LARGEST) -> None:
    not_negative(field, value, limit)
    if value != int(value):
        raise InvalidInput(field, "not_whole", "must be a whole number")


def counting_number(field: str, value: float, limit: float = LARGEST) -> None:
    positive(field, value, limit)
    whole(field, value)


def chance(field: str, value: float) -> None:
    if not 0 < value < 1:
        raise InvalidInput(field, "not_a_probability", "must be above 0 and below 1")
