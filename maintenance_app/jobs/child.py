"""Where a built-in worker's process begins, before Django is set up."""

import multiprocessing
import os
import signal
import threading

import django


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def main(name: str) -> None:
    stopping = threading.Event()
    # Ctrl+C reaches every process of the terminal; the server decides when this one stops.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, lambda *_: stopping.set())
    threading.Thread(target=_end_with_parent, daemon=True).start()
    django.setup()

    from maintenance_app.jobs.registry import tasks
    from maintenance_app.jobs.worker import work

    # Load the tasks' libraries now rather than during the first job.
    tasks()
    work(name, stopping)
