"""Saving and deleting records with their change history, and without one person's edit hiding another's."""

from typing import TYPE_CHECKING, Any

from django.db import IntegrityError, models, transaction
from django.utils.translation import gettext as _

from maintenance_app.core.models import Change, Record

if TYPE_CHECKING:
    from maintenance_app.accounts.models import User


class EditConflict(Exception):
    """The record was changed after the editor read it."""

    def __init__(self, stored: Record) -> None:
        self.stored = stored
        self.change = changes_of(stored).first()
        super().__init__(_("Someone else changed this record after you opened it."))


def changes_of(record: models.Model) -> models.QuerySet[Change]:
    return Change.objects.filter(model=record._meta.label_lower, record_id=record.pk).select_related("by")


def _shown(record: models.Model, field: "models.Field[Any, Any]") -> Any:
    value = getattr(record, field.name)
    return str(value) if value is not None and (field.is_relation or isinstance(field, models.FileField)) else value


def note_change(record: models.Model, by: "User | None", action: str, differences: dict[str, Any]) -> None:
    is_asset = record._meta.label_lower == "plant.asset"
    Change.objects.create(
        by=by,
        action=action,
        model=record._meta.label_lower,
        record_id=record.pk,
        label=str(record)[:200],
        asset_id=record.pk if is_asset else getattr(record, "asset_id", None),
        differences=differences,
    )


def _tracked(record: Record) -> list["models.Field[Any, Any]"]:
    return [f for f in record._meta.concrete_fields if f.editable and not f.primary_key and f.name != "version"]


def _filled(record: Record) -> dict[str, Any]:
    values = {field.name: _shown(record, field) for field in _tracked(record)}
    return {name: value for name, value in values.items() if value not in (None, "", [], {})}


def _lock(record: Record) -> Record | None:
    if record.pk is None:
        return None
    stored = type(record)._base_manager.select_for_update(no_key=True).filter(pk=record.pk).first()
    if stored and stored.version != record.version:
        raise EditConflict(stored)
    return stored


def save_record(record: Record, by: "User | None", *, also: tuple[str, ...] = ()) -> list[str]:
    """Validate and save a new or edited record, and return the names of the fields that changed.

    An edit writes only the editable fields that differ, and those named in `also`; so a counter that the
    application keeps in a field with `editable=False` is never set back by someone's stale copy.
    """
    try:
        return _save(record, by, also)
    except IntegrityError:
        # On PostgreSQL a rival can take a unique value between the check and the write. Checking again names it.
        record.full_clean()
        raise


@transaction.atomic
def _save(record: Record, by: "User | None", also: tuple[str, ...]) -> list[str]:
    stored = _lock(record)
    if stored:
        record._state.adding = False
    record.full_clean()
    if stored is None:
        record.save()
        differences = {name: [None, value] for name, value in _filled(record).items()}
        note_change(record, by, Change.Action.CREATED, differences)
        return list(differences)
    changed = [f for f in _tracked(record) if getattr(stored, f.attname) != getattr(record, f.attname)]
    differences = {field.name: [_shown(stored, field), _shown(record, field)] for field in changed}
    if differences:
        record.version += 1
        record.save(update_fields=[*differences, *also, "version"])
        note_change(record, by, Change.Action.CHANGED, differences)
    return list(differences)


@transaction.atomic
def delete_record(record: Record, by: "User | None") -> None:
    """Delete a record; the change history keeps what it held."""
    _lock(record)
    note_change(record, by, Change.Action.DELETED, {name: [value, None] for name, value in _filled(record).items()})
    record.delete()
