"""Each scope's history on one running clock, for trend tests and the models of repairable systems."""

from dataclasses import dataclass

import numpy as np

from reliability.arrays import Bools, Floats, Ints
from reliability.lifetimes.episodes import Episodes, find_episodes, rows_in_scope
from reliability.lifetimes.inputs import Kind, Restores, Scopes
from reliability.lifetimes.runs import ends_group, keyed, offsets_of
from reliability.lifetimes.timeline import Timeline


@dataclass(frozen=True)
class EventAges:
    """Scope i has the events `offsets[i]` to `offsets[i + 1]`, in order of `age`, and was watched until `end[i]`.

    An event that is not `failed` is preventive work; `renewal` marks planned work that makes the scope as new.
    `row` is the event's first row in the log as given. `latest` says that the history is of the last period.
    """

    age: Floats
    failed: Bools
    renewal: Bools
    row: Ints
    offsets: Ints
    end: Floats
    latest: Bools


def event_ages(timeline: Timeline, scopes: Scopes | None = None) -> EventAges:
    """Operating ages of failures and preventive work, in the observation period that has the most failures.

    Age 0 is the commissioning if the asset was watched from then; otherwise the end of the first failure or renewal,
    which is then no event itself: a log that begins with a failure says nothing about how long that failure took.
    """
    if scopes is None:
        scopes = Scopes.whole_assets(len(timeline.fleet.duty))
    episodes = find_episodes(timeline, scopes)
    opening, closing = _richest_periods(episodes)
    watched = episodes.scope[opening]
    from_new = episodes.renews[opening] & (episodes.stop[opening] == episodes.start[opening])
    watch, zero, last = (np.full(len(scopes), -2), np.zeros(len(scopes), np.int64), np.zeros(len(scopes), np.int64))
    watch[watched] = episodes.watch[opening]
    zero[watched] = episodes.stop[np.where(from_new, opening, opening + 1)]
    last[watched] = episodes.start[closing]
    latest = np.zeros(len(scopes), dtype=bool)
    latest[watched] = ends_group(episodes.scope)[closing]

    stops = ~episodes.opens & ~episodes.closes
    service_scope, service_row = rows_in_scope(timeline, scopes, _services(timeline))
    scope = np.append(episodes.scope[stops], service_scope)
    row = np.append(episodes.first[stops], service_row)
    failed = np.append(episodes.failed[stops], np.zeros(len(service_row), dtype=bool))
    renewal = np.append(~episodes.failed[stops], np.zeros(len(service_row), dtype=bool))
    age = timeline.clock.between(scopes.asset[scope], zero[scope], timeline.start[row])

    order = np.argsort(keyed(scope, row), kind="stable")
    order = order[((timeline.watch[row] == watch[scope]) & (age > 0))[order]]
    # Work done with no running in between is one event, and the failure comes first.
    order = order[(np.diff(age[order], prepend=0.0) != 0) | (np.diff(scope[order], prepend=-1) != 0) | failed[order]]
    return EventAges(
        age=age[order],
        failed=failed[order],
        renewal=renewal[order],
        row=timeline.source[row[order]],
        offsets=offsets_of(scope[order], len(scopes)),
        end=timeline.clock.between(scopes.asset, zero, last),
        latest=latest,
    )


def _services(timeline: Timeline) -> Bools:
    """Planned work that may make the asset younger without renewing it."""
    log = timeline.log
    serviced = np.isin(log.kind, [Kind.PREVENTIVE, Kind.REPLACEMENT, Kind.OVERHAUL]) | (log.restores == Restores.PART)
    return serviced & ~timeline.renews & (log.kind != Kind.CORRECTIVE) & (log.restores != Restores.NOTHING)


def _richest_periods(episodes: Episodes) -> tuple[Ints, Ints]:
    """The opening and closing entries of each scope's period with the most failures; the later one if they tie."""
    opening, closing = np.flatnonzero(episodes.opens), np.flatnonzero(episodes.closes)
    failures = np.cumsum(episodes.failed)
    order = np.lexsort((failures[closing] - failures[opening], episodes.scope[opening]))
    best = order[ends_group(episodes.scope[opening][order])]
    return opening[best], closing[best]
