"""Pages and API lists over HTTP, on the large plant and on the small one."""

import random
import time
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from itertools import islice

import numpy as np

from benchmarks.plant.installation import Plant
from benchmarks.report import Report

WARM_UP, REQUESTS = 12, 60
MOST_RATIO, MOST_SECONDS = 2, 0.2
# The fields are filled in by `paths_for`, differently for each request.
PAGES = {
    "Dashboard": ["/"],
    "Asset page": ["/assets/{asset}/"],
    "Asset's history, plans, indicators": [
        "/assets/{asset}/history/", "/assets/{asset}/plans/", "/assets/{asset}/indicators/",
    ],
    "Assets": ["/assets/", "/assets/?sort=-name", "/assets/?q=machine+{word}", "/assets/?within={line}"],
    "Interventions": [
        "/interventions/", "/interventions/?page=20", "/interventions/?kind=replacement&since={day}",
        "/interventions/?within={line}",
    ],
    "Interventions, sorted": [
        "/interventions/?sort=-cost", "/interventions/?sort=-downtime_hours", "/interventions/?sort=asset",
        "/interventions/?sort=kind", "/interventions/?sort=component",
    ],
    "Interventions, searched": [
        "/interventions/?q=greased", "/interventions/?q=note+{rare}", "/interventions/?q={uncommon}",
    ],
    "Recommendations": [
        "/recommendations/", "/recommendations/?sort=-chance_30_days", "/recommendations/?action=run_to_failure",
        "/recommendations/?within={line}",
    ],
    "Work orders, plans": ["/orders/", "/orders/?status=done", "/my-work/", "/plans/"],
    "Pareto": ["/pareto/", "/pareto/?over=component&measure=cost", "/pareto/?within={line}"],
    "Calendar": ["/schedule/", "/schedule/?month={month}", "/schedule/year/", "/schedule/workload/"],
    "API lists": [
        "/api/v1/assets/", "/api/v1/interventions/", "/api/v1/interventions/?asset={asset}", "/api/v1/analyses/",
        "/api/v1/plans/", "/api/v1/work-orders/",
    ],
}  # fmt: skip
# Figures that are kept once worked out. Each request here asks for days that nobody has asked for.
FIRST_TIME = {"Pareto": "/pareto/?since={day}", "Indicators": "/indicators/?since={day}"}
WAITING = b"<progress"


def paths_for(plant: Plant, templates: list[str], seed: int = 1) -> Iterator[str]:
    """The templates in turn, for ever."""
    rng, machines, today = random.Random(seed), plant.machine_ids(), datetime.now(UTC).date()
    lines = plant.sql("SELECT tag FROM plant_asset WHERE level = 'line' ORDER BY id")
    while True:
        for template in templates:
            yield template.format(
                asset=rng.choice(machines),
                line=rng.choice(lines)[0],
                word=rng.randrange(10, 100),
                rare=rng.randrange(10**6, 10**7),
                uncommon=rng.randrange(1000, 10_000),
                day=today - timedelta(rng.randrange(330, 400)),
                month=f"{today + timedelta(rng.randrange(30, 300)):%Y-%m}",
            )


def _times(plants: list[Plant], templates: list[str]) -> list[list[float]]:
    """The plants take turns, so that a change in the machine's load falls on both."""
    for plant in plants:
        for path in islice(paths_for(plant, templates, seed=0), WARM_UP):
            plant.fetch(path)
        plant.settle()
    sources = [paths_for(plant, templates) for plant in plants]
    taken = [
        [plant.fetch(next(paths))[1] for plant, paths in zip(plants, sources, strict=True)] for _ in range(REQUESTS)
    ]
    return [list(column) for column in zip(*taken, strict=True)]


def percentiles(report: Report, large: Plant, small: Plant) -> None:
    title = f"Pages: 95th percentile at {large.machines:,} machines, and its ratio to that at {small.machines}"
    for name, templates in PAGES.items():
        slow, quick = (float(np.percentile(times, 95)) for times in _times([large, small], templates))
        holds = slow <= min(MOST_RATIO * quick, MOST_SECONDS)
        report.add(title, name, large.database, f"{1000 * slow:.0f} ms, {slow / quick:.1f} ×", holds)


def first_requests(report: Report, plant: Plant) -> None:
    """A page whose figures are not kept answers at once with a progress bar; this waits for the figures too."""
    for name, template in FIRST_TIME.items():
        path, start = next(paths_for(plant, [template], seed=2)), time.perf_counter()
        body, first = plant.fetch(path)
        while WAITING in body:
            time.sleep(0.1)
            body = body if plant.count("jobs_job WHERE status IN ('queued', 'running')") else plant.fetch(path)[0]
        figure = f"{1000 * first:.0f} ms, figures after {time.perf_counter() - start:.1f} s"
        report.add("Whole-plant figures for a year, asked for the first time", name, plant.database, figure)
