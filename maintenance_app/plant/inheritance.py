"""The settings in force for an asset: its own, else its class's, else the plant's."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from django.db.models import F, QuerySet, Value
from django.db.models.functions import Coalesce

from maintenance_app.plant.models import INHERITED_FIELDS, Asset, PlantDefaults


@dataclass(frozen=True)
class Setting:
    value: float | Decimal | None
    source: Literal["asset", "class", "plant"] | None


def plant_defaults() -> PlantDefaults:
    return PlantDefaults.objects.filter(pk=1).first() or PlantDefaults(pk=1)


def settings_of(asset: Asset) -> dict[str, Setting]:
    """Each of `INHERITED_FIELDS`, and where its value comes from."""
    defaults = plant_defaults()

    def find(name: str) -> Setting:
        if (value := getattr(asset, name)) is not None:
            return Setting(value, "asset")
        if (value := getattr(asset.asset_class, name, None)) is not None:
            return Setting(value, "class")
        value = getattr(defaults, name)
        return Setting(value, None if value is None else "plant")

    return {name: find(name) for name in INHERITED_FIELDS}


def in_force(name: str, path: str = "", defaults: PlantDefaults | None = None) -> Coalesce:
    """One setting as a query expression; `path` leads to the asset, as in `asset__`."""
    field = PlantDefaults._meta.get_field(name)
    fallback = Value(getattr(defaults or plant_defaults(), name), field)  # type: ignore[arg-type]
    return Coalesce(F(f"{path}{name}"), F(f"{path}asset_class__{name}"), fallback)


def settings_in_bulk(assets: QuerySet[Asset]) -> dict[int, dict[str, float | None]]:
    """The values alone, as floats, by asset id, in two queries."""
    defaults = plant_defaults()
    rows = assets.order_by().values_list("pk", *(in_force(name, defaults=defaults) for name in INHERITED_FIELDS))
    return {
        pk: {name: None if value is None else float(value) for name, value in zip(INHERITED_FIELDS, row, strict=True)}
        for pk, *row in rows
    }
