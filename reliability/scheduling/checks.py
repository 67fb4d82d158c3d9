"""Refusals of numbers that no schedule could use."""

from reliability.checks import check_finite, check_sign
from reliability.findings import InvalidInput

LARGEST = 1e15


def not_negative(field: str, value: float, limit: float = LARGEST) -> None:
    check_finite(field, value)
    check_sign(field, value)
    if value > limit:
        raise InvalidInput(field, "too_large", f"must be at most {limit:g}", limit=limit)


def positive(field: str, value: float, limit: float = LARGEST) -> None:
    not_negative(field, value, limit)
    check_sign(field, value, zero=False)


def whole(field: str, value: float, limit: float = LARGEST) -> None:
    not_negative(field, value, limit)
    if value != int(value):
        raise InvalidInput(field, "not_whole", "must be a whole number")


def counting_number(field: str, value: float, limit: float = LARGEST) -> None:
    positive(field, value, limit)
    whole(field, value)
