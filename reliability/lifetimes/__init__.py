"""From a maintenance log to lifetimes and event ages, for many assets at once."""

from reliability.lifetimes.ages import EventAges, event_ages
from reliability.lifetimes.episodes import Omission
from reliability.lifetimes.inputs import NONE, Fleet, Kind, Log, Periods, Readings, Restores, Scopes
from reliability.lifetimes.lives import Ending, LeftOut, Lives, derive_lives
from reliability.lifetimes.timeline import Timeline, build_timeline

__all__ = [
    "NONE",
    "Ending",
    "EventAges",
    "Fleet",
    "Kind",
    "LeftOut",
    "Lives",
    "Log",
    "Omission",
    "Periods",
    "Readings",
    "Restores",
    "Scopes",
    "Timeline",
    "build_timeline",
    "derive_lives",
    "event_ages",
]
