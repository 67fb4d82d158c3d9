"""Celery on Redis. Messages carry only a job's id, so a lost or repeated one does no harm."""

import logging
from concurrent.futures import ThreadPoolExecutor

from celery import Celery, Task
from django.conf import settings

log = logging.getLogger(__name__)

app = Celery("wearout", broker=settings.REDIS_URL or None)
app.conf.update(
    task_ignore_result=True,
    task_publish_retry=False,
    broker_transport_options={"socket_timeout": 2, "socket_connect_timeout": 2, "max_retries": 0},
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,
    worker_prefetch_multiplier=1,
    worker_enable_remote_control=False,
    beat_schedule={"tick": {"task": "wearout.tick", "schedule": settings.JOB_TICK, "options": {"expires": 30}}},
    # The database remembers when each task last ran, so beat needs no file.
    beat_scheduler="celery.beat:Scheduler",
)
_sender = ThreadPoolExecutor(1, "broker")


# Celery loads this module before Django is set up, so the tasks import what they run.
@app.task(name="wearout.run", bind=True)
def run(task: Task, job_id: int) -> None:
    from maintenance_app.jobs.runner import run_job

    run_job(job_id, task.request.hostname)


@app.task(name="wearout.tick", bind=True)
def tick(task: Task) -> None:
    from maintenance_app.jobs import clock, health

    health.beat(task.request.hostname)
    clock.tick()


def _publish(job_id: int) -> None:
    try:
        run.delay(job_id)
    except Exception as error:
        log.warning("Redis did not take job %s, which a later tick will send again: %s", job_id, error)


def send(job_id: int) -> None:
    """Publish from another thread, so that nobody waits for a Redis that is stopped or frozen."""
    _sender.submit(_publish, job_id)
