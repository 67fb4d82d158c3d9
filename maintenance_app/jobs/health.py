"""Whether the database, Redis and the workers are doing their part."""

from datetime import timedelta

from django.conf import settings
from django.db import Error
from django.utils import timezone

from maintenance_app.jobs.models import Heartbeat

# A worker that has been silent this long is taken for stopped.
SILENCE = timedelta(seconds=60)


def beat(worker: str) -> None:
    pulse = Heartbeat(worker=worker, seen_at=timezone.now())
    Heartbeat.objects.bulk_create([pulse], update_conflicts=True, unique_fields=["worker"], update_fields=["seen_at"])


def _redis_answers() -> bool:
    # One machine has no use for this library, which is slow to load.
    from redis import Redis, RedisError

    try:
        with Redis.from_url(settings.REDIS_URL, socket_timeout=1, socket_connect_timeout=1) as client:
            return bool(client.ping())
    except RedisError:
        return False


def check(worker_suffix: str = "") -> dict[str, str]:
    """Each part as `ok`, `down` or `unknown`, and a `status`: `degraded` means that only background work is held up."""
    try:
        heard = Heartbeat.objects.filter(seen_at__gte=timezone.now() - SILENCE, worker__endswith=worker_suffix)
        parts = {"database": "ok", "workers": "ok" if heard.exists() else "down"}
    except Error:
        parts = {"database": "down", "workers": "unknown"}
    if settings.REDIS_URL:
        parts["redis"] = "ok" if _redis_answers() else "down"
    if parts["database"] == "down":
        return {"status": "down"} | parts
    return {"status": "degraded" if "down" in parts.values() else "ok"} | parts
