"""What the engine has to say besides numbers: codes and values, which the application puts into words."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TypeAlias

Value: TypeAlias = float | int | str | None


@dataclass(frozen=True)
class Note:
    """A warning or a reason: a stable code, and the values that its sentence needs."""

    code: str
    values: Mapping[str, Value] = field(default_factory=dict)


class EngineError(ValueError):
    """A refusal. The message is for programmers; `note` is for the sentence that users read."""

    def __init__(self, code: str, message: str, /, **values: Value) -> None:
        super().__init__(message)
        self.note = Note(code, values)


class InvalidInput(EngineError):
    """An argument, named by `field`, that no calculation could accept."""

    def __init__(self, field: str, code: str, message: str, /, **values: Value) -> None:
        super().__init__(code, f"{field}: {message}", **values)
        self.field = field


class NotIdentifiable(EngineError):
    """Valid data that admit no estimate."""


class LimitExceeded(EngineError):
    """A valid calculation that was stopped at its limit of time or memory."""
