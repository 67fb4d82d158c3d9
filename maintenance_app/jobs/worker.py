"""The built-in worker: threads inside `serve`, for one machine with no Redis."""

import logging
import threading
from collections.abc import Callable

from django.db import connection

from maintenance_app.jobs.clock import TICK, tick
from maintenance_app.jobs.runner import run_next
from maintenance_app.jobs.services import work_waiting

# Two, so that advice is refreshed while a long import runs.
RUNNERS = 2
log = logging.getLogger(__name__)


class Worker:
    def __init__(self) -> None:
        self._stopping = threading.Event()
        steps = [self._keep_time, *[self._work] * RUNNERS]
        self._threads = [threading.Thread(target=self._repeat, args=[step], daemon=True) for step in steps]

    def start(self) -> None:
        for thread in self._threads:
            thread.start()

    def stop(self) -> None:
        """Let the running jobs end, and start no more."""
        self._stopping.set()
        work_waiting.set()
        for thread in self._threads:
            thread.join()

    def _repeat(self, step: Callable[[], None]) -> None:
        while not self._stopping.is_set():
            try:
                step()
            except Exception:
                log.exception("The worker will try again")
                connection.close()
                self._stopping.wait(1)
        connection.close()

    def _keep_time(self) -> None:
        tick()
        self._stopping.wait(TICK.total_seconds())

    def _work(self) -> None:
        # The timeout finds jobs that a command in another process queued.
        if not run_next() and work_waiting.wait(1):
            work_waiting.clear()
