"""The real settings with the faults added, and with shorter waits."""

from datetime import timedelta

from maintenance_app.settings import *  # noqa: F403
from maintenance_app.settings import INSTALLED_APPS

INSTALLED_APPS.append("tests.processes.faults")
JOB_TICK = timedelta(seconds=1)
JOB_LEASE = timedelta(seconds=6)
JOB_RETRY_AFTER = timedelta(seconds=0.2)
