"""Loaded by every worker, as any app's `tasks` is."""

import contextlib
import os
import signal
import time

from django.conf import settings

from maintenance_app.analysis import refresh
from maintenance_app.imports import steps
from maintenance_app.jobs.services import running_job
from maintenance_app.plant.models import Asset

analyse_pools = refresh.analyse_pools


def stalling(step, trap):
    """If the file `trap` is there, one job stalls after this step and says which process it is in."""

    def run_then_stall(*arguments):
        step(*arguments)
        with contextlib.suppress(FileNotFoundError):
            if running_job.get():
                (settings.WEAROUT_HOME / trap).unlink()
                (settings.WEAROUT_HOME / "stalled").write_text(str(os.getpid()))
                time.sleep(120)

    return run_then_stall


def dying(pools):
    """The asset tagged POISON kills the process that analyses it, as running out of memory would."""
    if Asset.objects.filter(tag="POISON", pk__in=[pk for pool in pools for pk in pool]).exists():
        os.kill(os.getpid(), signal.SIGKILL)
    return analyse_pools(pools)


refresh.analyse_pools = dying
# Each comes after its transaction's writes, and before the commit.
refresh.announce = stalling(refresh.announce, "analysis")
steps.note_change = stalling(steps.note_change, "import")
