"""The built-in worker, for one machine with no Redis."""

import logging
import threading
import time
from collections.abc import Callable

from django.conf import settings
from django.db import connection

from maintenance_app.jobs.health import beat
from maintenance_app.jobs.runner import run_next

POLL_SECONDS = 0.2
log = logging.getLogger(__name__)


def repeat(step: Callable[[], object], stopping: threading.Event) -> None:
    """Run `step` until told to stop, pausing whenever it finds nothing to do, and outliving a database that is away."""
    while not stopping.is_set():
        try:
            if not step():
                stopping.wait(POLL_SECONDS)
        except Exception:
            log.exception("Background work will be tried again")
            connection.close()
            stopping.wait(2)
    connection.close()


def work(name: str, stopping: threading.Event) -> None:
    """Run jobs one after another."""
    next_beat = 0.0

    def step() -> bool:
        nonlocal next_beat
        if time.monotonic() >= next_beat:
            beat(name)
            next_beat = time.monotonic() + settings.JOB_TICK.total_seconds()
        return run_next(name)

    repeat(step, stopping)
