from datetime import timedelta

from django.utils import timezone, translation

from maintenance_app.imports import steps
from maintenance_app.imports.models import Import
from maintenance_app.imports.quality.anomalies import review_assets
from maintenance_app.jobs.registry import task

STEPS = {Import.Status.CHECKING: steps.check, Import.Status.IMPORTING: steps.accept, Import.Status.UNDOING: steps.undo}
DRAFTS_KEPT = timedelta(days=30)


@task()
def advance(import_id: int) -> None:
    """Do the step that the import is waiting for, if any."""
    record = Import.objects.filter(pk=import_id, status__in=STEPS).first()
    if record:
        with translation.override(record.language or None):
            STEPS[Import.Status(record.status)](record)


@task()
def review() -> None:
    review_assets()


@task(daily_at=3)
def clear_drafts() -> None:
    """Forget the files that were uploaded and never accepted."""
    for record in Import.objects.filter(status__in=Import.DRAFT, created_at__lt=timezone.now() - DRAFTS_KEPT):
        steps.discard(record)
