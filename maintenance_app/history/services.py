"""Logging, correcting, deleting and bringing back interventions."""

from collections.abc import Callable
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.db.models import F
from django.utils import timezone

from maintenance_app.accounts.models import User
from maintenance_app.core.models import Change
from maintenance_app.core.records import note_change, save_record
from maintenance_app.history.models import Intervention
from maintenance_app.history.periods import follow_log
from maintenance_app.plant.services import touch


def span_hours(work: Intervention) -> float | None:
    """From start to end, where both are known to the minute."""
    if work.date_only or not (work.started_at and work.ended_at):
        return None
    seconds = work.ended_at.timestamp() - work.started_at.timestamp()
    return seconds / 3600 if seconds >= 0 else None


def _labour_and_parts(work: Intervention) -> Decimal | None:
    known = [Decimal(str(amount)) for amount in (work.labour_cost, work.parts_cost) if amount is not None]
    return sum(known, Decimal(0)) if known and min(known) >= 0 else None


def _derive(work: Intervention, stored: Intervention | None, name: str, rule: Callable[[Intervention], Any]) -> None:
    """Fill a value that was left empty, and keep in step one that had followed the rule and was not touched."""
    value = getattr(work, name)
    followed = stored is not None and value == getattr(stored, name) == rule(stored)
    if (value is None or followed) and rule(work) is not None:
        setattr(work, name, rule(work))


def _after_change(work: Intervention, *asset_ids: int) -> None:
    # First, since its row lock makes writers to one asset take turns at the periods.
    touch(asset_ids)
    if work.import_id is None:
        for asset_id in set(asset_ids):
            follow_log(asset_id)


@transaction.atomic
def save_intervention(work: Intervention, by: User | None) -> Intervention:
    """Log new work or correct it. Raises `ValidationError` or `EditConflict`."""
    stored = Intervention.with_deleted.filter(pk=work.pk).first() if work.pk else None
    if stored is None:
        work.author, work.logged_at = by, timezone.now()
    _derive(work, stored, "downtime_hours", span_hours)
    _derive(work, stored, "cost", _labour_and_parts)
    if save_record(work, by):
        _after_change(work, work.asset_id, (stored or work).asset_id)
    return work


@transaction.atomic
def _set_deleted(work: Intervention, by: User | None, deleted: bool) -> None:
    row = Intervention.with_deleted.filter(pk=work.pk, deleted_at__isnull=deleted)
    if row.update(deleted_at=timezone.now() if deleted else None, version=F("version") + 1):
        work.refresh_from_db()
        note_change(work, by, Change.Action.DELETED if deleted else Change.Action.RESTORED, {})
        _after_change(work, work.asset_id)


def delete_intervention(work: Intervention, by: User | None) -> None:
    """Take it out of every list and figure. `restore_intervention` brings it back."""
    _set_deleted(work, by, True)


def restore_intervention(work: Intervention, by: User | None) -> None:
    _set_deleted(work, by, False)
