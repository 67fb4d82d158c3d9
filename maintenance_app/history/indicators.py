"""MTBF, MTTR, availability and costs of a part of the plant, in all and period by period."""

from collections import defaultdict
from dataclasses import asdict
from datetime import date, timedelta
from typing import Any

import numpy as np
from dateutil.relativedelta import MO, relativedelta

from maintenance_app.core.filters import start_of
from maintenance_app.history.reading import History, read_history
from maintenance_app.history.selection import Selection
from maintenance_app.jobs.services import report_progress
from reliability.arrays import Floats
from reliability.indicators import maintainability, mtbf_bounds, tally
from reliability.lifetimes import Kind

ASSETS_A_READ = 900
# Earlier rows still bear on a period: a stop that runs into it, or a stopgap that is followed up in it.
LEAD_IN = timedelta(days=366)
STEPS = {"week": 7, "month": 31, "quarter": 92, "year": 366}
MOST_PERIODS = 26
PREVENTIVE_KINDS = [Kind.PREVENTIVE, Kind.INSPECTION, Kind.REPLACEMENT, Kind.OVERHAUL]


def _next_start(day: date, step: str) -> date:
    if step == "week":
        return day + relativedelta(days=1, weekday=MO)
    months = {"month": 1, "quarter": 3, "year": 12}[step]
    return day + relativedelta(months=months - (day.month - 1) % months, day=1)


def periods_of(selection: Selection) -> tuple[str, list[date]]:
    """The shortest step that gives few enough periods; and the day that starts each, then the day after the last."""
    end = selection.until + timedelta(days=1)
    days = (end - selection.since).days
    step = next((name for name, length in STEPS.items() if days <= length * MOST_PERIODS), "year")
    edges = [selection.since]
    while edges[-1] < end:
        edges.append(min(_next_start(edges[-1], step), end))
    return step, edges


def _sums(history: History, edges: Floats) -> tuple[dict[str, Floats], Floats]:
    """What can be added up across assets, for each period; and the repair times."""
    log, row, count = history.timeline.log, history.timeline.source, len(edges) - 1
    period = np.searchsorted(np.rint(edges * 3600), history.timeline.start, "right") - 1
    inside = (period >= 0) & (period < count)

    def by_period(values: Any) -> Floats:
        return np.bincount(period[inside], np.nan_to_num(values[inside].astype(np.float64)), count).astype(np.float64)

    corrective, downtime, cost = log.kind == Kind.CORRECTIVE, history.downtime[row], history.work_cost[row]
    labour, parts = np.nan_to_num(history.labour_cost[row]), np.nan_to_num(history.parts_cost[row])
    # A total that is less than its stated pieces is the figure that counts.
    fit = np.minimum(np.divide(cost, labour + parts, out=np.ones(len(row)), where=labour + parts > 0), 1)
    times = tally(history.timeline, edges)
    rates = np.array([own["downtime_rate"] for own in history.settings], dtype=np.float64)[:, None]
    sums = {
        "observed_hours": times.observed.sum(0),
        "operating_hours": times.operating.sum(0),
        "downtime_hours": times.down.sum(0),
        "failures": times.failures.sum(0),
        "interventions": by_period(inside),
        "corrective": by_period(corrective),
        "preventive": by_period(np.isin(log.kind, PREVENTIVE_KINDS)),
        "timed_repairs": by_period(corrective & ~np.isnan(downtime)),
        "repair_hours": by_period(np.where(corrective, downtime, 0)),
        "costed": by_period(~np.isnan(cost)),
        "labour_cost": by_period(labour * fit),
        "parts_cost": by_period(parts * fit),
        "other_cost": by_period(np.maximum(cost - labour - parts, 0)),
        "lost_production": np.nansum(times.down * rates, 0),
        "unpriced_downtime_hours": (times.down * np.isnan(rates)).sum(0),
    }
    return sums, downtime[inside & corrective]


def _ratio(top: float, bottom: float) -> float | None:
    return top / bottom if bottom else None


def _figures(sums: dict[str, float]) -> dict[str, Any]:
    counts = ("failures", "interventions", "corrective", "preventive", "timed_repairs", "costed")
    operating, failures = sums["operating_hours"], int(sums["failures"])
    untimed = sums["corrective"] - sums["timed_repairs"]
    low, high = mtbf_bounds(operating, failures) if operating else (None, None)
    money = [sums[name] for name in ("labour_cost", "parts_cost", "other_cost", "lost_production")]
    # With no repair timed, the downtime is unknown rather than nil.
    knows_downtime = sums["timed_repairs"] or not untimed
    up = sums["observed_hours"] - sums["downtime_hours"]
    return {
        **sums,
        **{name: int(sums[name]) for name in counts},
        "untimed_repairs": int(untimed),
        "uncosted": int(sums["interventions"] - sums["costed"]),
        "mtbf": _ratio(operating, failures) if operating else None,
        "mtbf_low": low,
        "mtbf_high": high,
        "mttr": _ratio(sums["repair_hours"], sums["timed_repairs"]),
        "availability": _ratio(up, sums["observed_hours"]) if knows_downtime else None,
        "preventive_share": _ratio(sums["preventive"], sums["preventive"] + sums["corrective"]),
        "total_cost": sum(money) if sums["costed"] or any(money) else None,
    }


def compute_indicators(selection: Selection) -> dict[str, Any]:
    """`total` and each of `periods` hold the same figures; one that the log cannot give is None."""
    step, days = periods_of(selection)
    edges = np.array([start_of(day).timestamp() / 3600 for day in days])
    ids = list(selection.assets().values_list("pk", flat=True))
    rows = Selection(None, selection.since, selection.until).interventions(LEAD_IN)
    sums: dict[str, Floats] = defaultdict(lambda: np.zeros(len(days) - 1))
    repairs = []
    for first in range(0, len(ids) or 1, ASSETS_A_READ):
        report_progress(first / (len(ids) or 1))
        some, durations = _sums(read_history(ids[first : first + ASSETS_A_READ], rows), edges)
        repairs.append(durations)
        for name, values in some.items():
            sums[name] += values
    curve = maintainability(np.concatenate(repairs))
    return {
        "since": selection.since.isoformat(),
        "until": selection.until.isoformat(),
        "step": step,
        "total": _figures({name: float(values.sum()) for name, values in sums.items()}),
        "periods": [
            {"start": day.isoformat(), **_figures({name: float(values[index]) for name, values in sums.items()})}
            for index, day in enumerate(days[:-1])
        ],
        "maintainability": curve and {name: np.asarray(value).tolist() for name, value in asdict(curve).items()},
    }
