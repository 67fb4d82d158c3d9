"""Lives laid end to end on real age, for trend tests and the models of repairable assets."""

import numpy as np

from reliability.arrays import Bools
from reliability.lifetimes.episodes import rows_in_scope
from reliability.lifetimes.inputs import Kind, Restores
from reliability.lifetimes.lives import Ending, Lives
from reliability.lifetimes.runs import ends_group, group_offsets, keyed, seconds, starts_group
from reliability.lifetimes.timeline import Timeline
from reliability.recurrence import HistoryBatch


def derive_histories(timeline: Timeline, lives: Lives, keep: Bools | None = None) -> HistoryBatch:
    """One history a scope, of all its lives or of those to `keep`, with the services done during them.

    A system is a run of lives joined by repairs. A planned renewal, a gap or a life that is not kept ends it.
    """
    kept = np.arange(len(lives.time)) if keep is None else np.flatnonzero(keep)
    opens = starts_group(lives.run[kept]) | (np.diff(kept, prepend=-2) > 1)
    system = np.cumsum(opens) - 1
    first, last = kept[opens], kept[ends_group(system)]

    scope, row = rows_in_scope(timeline, lives.scopes, _services(timeline))
    instant = timeline.start[row]
    during = np.searchsorted(keyed(lives.scope[kept], seconds(lives.ended[kept])), keyed(scope, instant))
    found = np.append(lives.scope[kept], -1)[during] == scope
    during, life, instant = during[found], kept[during[found]], instant[found]
    left = timeline.clock.between(lives.scopes.asset[lives.scope[life]], instant, seconds(lives.ended[life]))
    # A service during a stop adds nothing to the work that caused the stop.
    running = (left > 0) & (left < (lives.time - lives.entry)[life] * (1 - 1e-9))

    failed = lives.ending[kept] == Ending.FAILURE
    owner = np.append(system[failed], system[during[running]])
    ages = np.append(lives.real_time[kept[failed]], (lives.real_time[life] - left)[running])
    # Complex numbers sort by real part first. Unlike `np.lexsort`, this merges the two sorted halves in one pass.
    order = np.argsort(owner + 1j * ages, kind="stable")
    order = order[(np.diff(ages[order], prepend=0.0) != 0) | starts_group(owner[order])]
    return HistoryBatch(
        ages=ages[order],
        failed=order < failed.sum(),
        event_offsets=group_offsets(owner[order], len(first)),
        starts=lives.real_entry[first],
        ends=lives.real_time[last],
        starts_repaired=lives.after_repair[first] & (lives.real_entry[first] > 0),
        system_offsets=group_offsets(lives.scope[first], len(lives.scopes)),
    )


def _services(timeline: Timeline) -> Bools:
    """Planned work that may make the asset younger without renewing it."""
    log = timeline.log
    serviced = np.isin(log.kind, [Kind.PREVENTIVE, Kind.REPLACEMENT, Kind.OVERHAUL]) | (log.restores == Restores.PART)
    return serviced & ~timeline.renews & (log.kind != Kind.CORRECTIVE) & (log.restores != Restores.NOTHING)
