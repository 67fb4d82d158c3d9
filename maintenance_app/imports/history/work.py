from dataclasses import dataclass

from maintenance_app.imports.reading.table import Column, Floats, Mask
from maintenance_app.plant.models import Cause, Component, FailureMode, Name

NAMES: dict[str, type[Name]] = {"component": Component, "failure_mode": FailureMode, "cause": Cause}


@dataclass(frozen=True)
class Work:
    """Interventions as columns, by field. Moments are in seconds since 1970, and an unknown figure is NaN."""

    texts: dict[str, Column]
    figures: dict[str, Floats]
    date_only: Mask
