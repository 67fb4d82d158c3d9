"""Lookups that every text field has."""

from typing import Any

from django.db.models import CharField, TextField
from django.db.models.lookups import IContains


@CharField.register_lookup
@TextField.register_lookup
class Holds(IContains):
    """`icontains`, but “É” is “é” on SQLite too, whose LIKE knows the cases of ASCII letters only."""

    lookup_name = "holds"

    def as_sql(self, compiler: Any, connection: Any) -> Any:
        if connection.vendor != "sqlite" or self.rhs.isascii():
            return IContains(self.lhs, self.rhs).as_sql(compiler, connection)
        column, parameters = compiler.compile(self.lhs)
        return f"{column} GLOB %s", (*parameters, f"*{''.join(map(_in_either_case, self.rhs))}*")


def _in_either_case(letter: str) -> str:
    """As a GLOB pattern."""
    other = letter.swapcase()
    if other != letter and len(other) == 1 and other.swapcase() == letter:
        return f"[{letter}{other}]"
    return f"[{letter}]" if letter in "*?[" else letter
