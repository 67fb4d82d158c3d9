"""Loaded by every worker, as any app's `tasks` is."""

import os
import signal
import time

from django.conf import settings
from django.db.backends.utils import CursorWrapper

from maintenance_app.analysis import refresh
from maintenance_app.jobs.services import running_job
from maintenance_app.plant.models import Asset

TRAP = settings.WEAROUT_HOME / "stall-after"
execute, analyse_pools = CursorWrapper.execute, refresh.analyse_pools


def stalling(cursor, sql, params=None):
    """Once, a job stalls after the statement that the trap names, and says which process it is in."""
    result = execute(cursor, sql, params)
    try:
        if running_job.get() and sql.startswith(TRAP.read_text()):
            TRAP.unlink()
            TRAP.with_name("stalled").write_text(str(os.getpid()))
            time.sleep(120)
    except FileNotFoundError:
        pass
    return result


def dying(pools):
    """The asset tagged POISON kills the process that analyses it, as running out of memory would."""
    if Asset.objects.filter(tag="POISON", pk__in=[pk for pool in pools for pk in pool]).exists():
        os.kill(os.getpid(), signal.SIGKILL)
    return analyse_pools(pools)


CursorWrapper.execute, refresh.analyse_pools = stalling, dying
