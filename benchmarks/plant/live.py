"""The plant at work: advice refreshed after an entry, many people at once, and more workers."""

import random
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime
from itertools import chain

import numpy as np

from benchmarks.plant.installation import Plant
from benchmarks.plant.pages import PAGES, paths_for
from benchmarks.report import Report

TITLE = "At work"
ENTRIES = 12
USERS, STEPS_A_USER, PAUSE_SECONDS = 50, 8, 4
WRITERS = 20
LARGEST_CLASS = """
    SELECT min(id) FROM plant_asset WHERE asset_class_id IS NOT NULL GROUP BY asset_class_id
    ORDER BY count(*) DESC LIMIT 1
"""


def _log_breakdown(plant: Plant, asset: int) -> float:
    entry = {"asset": asset, "kind": "corrective", "started_at": datetime.now(UTC).isoformat()}
    return plant.fetch("/api/v1/interventions/", entry)[1]


def _until_advised(plant: Plant, asset: int) -> float:
    plant.settle()
    start = time.perf_counter()
    _log_breakdown(plant, asset)
    current = "analysis_analysis a JOIN plant_asset p ON a.asset_id = p.id AND a.revision = p.revision"
    while not plant.count(f"{current} WHERE p.id = {asset} AND a.error = ''"):
        if time.perf_counter() - start > 60:
            raise TimeoutError(f"The advice on asset {asset} was not refreshed.")
        time.sleep(0.05)
    return time.perf_counter() - start


def refreshing(report: Report, plant: Plant) -> None:
    """An entry refreshes its machine's whole class, so the largest class is always among those tried."""
    assets = [*random.Random(1).sample(plant.machine_ids(), ENTRIES - 1), plant.sql(LARGEST_CLASS)[0][0]]
    seconds = [_until_advised(plant, asset) for asset in assets]
    row = f"From logging to refreshed advice, median and longest of {ENTRIES} (about 2 s)"
    report.add(TITLE, row, plant.database, f"{np.median(seconds):.1f} s, {max(seconds):.1f} s", max(seconds) <= 2)


def crowd(report: Report, plant: Plant) -> None:
    """All start at one instant. Each opens pages with a pause between them, and logs one breakdown."""
    templates, machines, before = list(chain(*PAGES.values())), plant.machine_ids(), plant.count("history_intervention")
    together, errors, seconds = threading.Barrier(USERS), [], []

    def visit(user: int) -> None:
        rng = random.Random(user)
        paths = paths_for(plant, rng.sample(templates, STEPS_A_USER), user)
        steps = [next(paths) for _ in range(STEPS_A_USER)]
        together.wait()
        for step, path in enumerate(steps):
            try:
                logs = step == user % STEPS_A_USER
                seconds.append(_log_breakdown(plant, rng.choice(machines)) if logs else plant.fetch(path)[1])
            except OSError as error:
                errors.append(error)
            time.sleep(rng.uniform(0, PAUSE_SECONDS))

    with ThreadPoolExecutor(USERS) as people:
        list(people.map(visit, range(USERS)))
    plant.settle()
    faults = len(errors) + plant.count("jobs_job WHERE error <> ''")
    lost = before + USERS - plant.count("history_intervention")
    figure = f"{faults} errors in {USERS * STEPS_A_USER} requests, {lost} entries lost"
    report.add(TITLE, f"{USERS} people at once (no error)", plant.database, figure, not faults and not lost)
    middle, slow = np.percentile(seconds, [50, 95])
    report.add(TITLE, "Their wait, median and 95th percentile", plant.database, f"{middle:.1f} s, {slow:.1f} s")


def writers(report: Report, plant: Plant) -> None:
    """People log work each second while the whole log is imported into a plant that has only its machines."""
    done = threading.Event()

    def keep_logging(asset: int) -> list[float]:
        return [_log_breakdown(plant, asset) for _ in iter(lambda: done.wait(1), True)]

    with ThreadPoolExecutor(WRITERS) as threads:
        people = [threads.submit(keep_logging, asset) for asset in plant.machine_ids()[:WRITERS]]
        try:
            plant.timed("import_history", plant.log)
        finally:
            done.set()
    errors = sum(person.exception() is not None for person in people)
    waits = [wait for person in people if not person.exception() for wait in person.result()]
    holds = not errors and plant.count("history_intervention WHERE import_id IS NULL") == len(waits)
    figure = f"{errors} errors in {len(waits)} entries, longest wait {max(waits, default=0):.1f} s"
    report.add(TITLE, f"{WRITERS} people logging during the import (no error)", plant.database, figure, holds)


def second_worker(report: Report, plant: Plant) -> None:
    """The nightly analysis of every asset, through Celery: on one worker of one process, then on two."""
    seconds = []
    for number in (1, 2):
        options = ["--concurrency", 1, "--hostname", f"worker{number}", "--without-gossip", "--without-mingle"]
        worker = plant.start("celery", "--app", "maintenance_app", "worker", "--loglevel", "INFO", *options)
        worker.wait_until(lambda worker=worker: "ready." in worker.output)
        plant.inside("queue", "analysis.analyse_all")
        while plant.count("jobs_job WHERE status IN ('queued', 'running')"):
            time.sleep(0.5)
        [(taken,)] = plant.sql(
            "SELECT max(finished_at) - min(created_at) FROM jobs_job "
            "WHERE id >= (SELECT max(id) FROM jobs_job WHERE task LIKE '%analyse_all')"
        )
        seconds.append(taken.total_seconds())
    one, two = seconds
    figure = f"{one / two:.1f} × ({two:.1f} s against {one:.1f} s)"
    holds = not plant.count("jobs_job WHERE status <> 'done'")
    report.add(TITLE, "Analysing every asset, speed of two Celery workers over one", plant.database, figure, holds)
