"""Wearout's statistics: arrays in, frozen results out, with no knowledge of Django or of any language.

The public names are those in the `__all__` of this package and of its sub-packages; the rest may change.
"""

from reliability.findings import EngineError, InvalidInput, LimitExceeded, Note, NotIdentifiable

__all__ = ["EngineError", "InvalidInput", "LimitExceeded", "NotIdentifiable", "Note"]
