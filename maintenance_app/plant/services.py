"""Every write to the plant, each raising the revision of the assets it bears on."""

from collections.abc import Iterable
from itertools import islice

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import F, QuerySet
from django.utils.translation import gettext as _

from maintenance_app.accounts.models import User
from maintenance_app.core.models import Site
from maintenance_app.core.records import delete_record, save_record
from maintenance_app.jobs.services import announce
from maintenance_app.plant.models import Asset, AssetClass, Meter, Part, PlantDefaults, Reading

ASSETS_CHANGED = "assets_changed"


def touch(assets: QuerySet[Asset] | Iterable[int | None]) -> None:
    """Mark what was computed from these assets as behind. Call it in the transaction that changes them."""
    if isinstance(assets, QuerySet) and assets.model is Asset:
        assets.update(revision=F("revision") + 1)
    else:
        ids = iter(sorted({pk for pk in assets if isinstance(pk, int)}))
        while some := list(islice(ids, 900)):
            Asset.objects.filter(pk__in=some).update(revision=F("revision") + 1)
    announce(ASSETS_CHANGED)


def _stored_asset_id(record: Part | Meter | Reading) -> int | None:
    stored = type(record).objects.filter(pk=record.pk).first()
    return stored.asset_id if stored else None


@transaction.atomic
def save_asset(asset: Asset, by: User | None) -> Asset:
    former_class = Asset.objects.filter(pk=asset.pk).values_list("asset_class", flat=True).first()
    changed = save_record(asset, by, also=("key",))
    if changed:
        touch([asset.pk])
    if former_class and "asset_class" in changed:
        touch(Asset.objects.filter(asset_class=former_class))
    return asset


@transaction.atomic
def delete_asset(asset: Asset, by: User | None) -> None:
    """Delete an asset that has no history; the database refuses one that has."""
    delete_record(asset, by)
    if asset.asset_class_id:
        touch(Asset.objects.filter(asset_class=asset.asset_class_id))


@transaction.atomic
def save_class(asset_class: AssetClass, by: User | None) -> AssetClass:
    if save_record(asset_class, by):
        touch(asset_class.assets.all())
    return asset_class


@transaction.atomic
def save_for_plant(record: PlantDefaults | Site, by: User | None) -> None:
    """Save the default costs or the plant's settings."""
    if set(save_record(record, by)) - {"name", "currency"}:
        touch(Asset.objects.all())


@transaction.atomic
def save_for_asset(record: Part | Meter | Reading, by: User | None) -> None:
    """Save one of an asset's components, meters or readings."""
    former = _stored_asset_id(record)
    if isinstance(record, Meter) and former not in (None, record.asset_id):
        # Its readings are this machine's use, and this machine's plans may count on them.
        raise ValidationError({"asset": _("A meter stays with its asset. Make a new meter for the other one.")})
    if save_record(record, by):
        touch([former, record.asset_id])


@transaction.atomic
def delete_for_asset(record: Part | Meter | Reading, by: User | None) -> None:
    delete_record(record, by)
    touch([record.asset_id])
