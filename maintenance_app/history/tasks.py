from datetime import timedelta

from django.utils import timezone

from maintenance_app.history.models import Summary
from maintenance_app.history.summaries import summarise
from maintenance_app.jobs.registry import task

__all__ = ["forget_summaries", "summarise"]


@task(daily_at=3)
def forget_summaries() -> None:
    Summary.objects.filter(computed_at__lt=timezone.now() - timedelta(days=2)).delete()
