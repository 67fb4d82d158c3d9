from typing import Any

from rest_framework import serializers
from rest_framework.routers import SimpleRouter

from maintenance_app.core.access import Role
from maintenance_app.core.viewsets import RecordViewSet
from maintenance_app.plant import filters, services
from maintenance_app.plant.fields import NameApiField
from maintenance_app.plant.models import (
    COST_FIELDS,
    INHERITED_FIELDS,
    Asset,
    AssetClass,
    Component,
    Meter,
    Part,
    Reading,
)

SETTINGS = ["costs", *(name for name in INHERITED_FIELDS if name not in COST_FIELDS)]


def _cost(source: str) -> serializers.DecimalField:
    return serializers.DecimalField(15, 2, source=source, min_value=0, required=False, allow_null=True)


class CostsSerializer(serializers.Serializer[Any]):
    """The record's own costs. One that is null is taken from the class, the plant, or the history."""

    preventive = _cost("preventive_cost")
    failure = _cost("failure_cost")
    repair = _cost("repair_cost")
    overhaul = _cost("overhaul_cost")


class AssetSerializer(serializers.ModelSerializer[Asset]):
    costs = CostsSerializer(source="*", required=False)

    class Meta:
        model = Asset
        fields = [
            "id", "version", "tag", "name", "description", "level", "parent", "asset_class", "commissioned_on",
            "retired_on", "meter", "repair_model", "present_interval", *SETTINGS,
        ]  # fmt: skip


class AssetClassSerializer(serializers.ModelSerializer[AssetClass]):
    costs = CostsSerializer(source="*", required=False)

    class Meta:
        model = AssetClass
        fields = ["id", "version", "name", "description", *SETTINGS]


class PartSerializer(serializers.ModelSerializer[Part]):
    component = NameApiField(Component, required=True, allow_null=False)
    costs = CostsSerializer(source="*", required=False)

    class Meta:
        model = Part
        fields = ["id", "version", "asset", "component", "costs"]


class MeterSerializer(serializers.ModelSerializer[Meter]):
    class Meta:
        model = Meter
        fields = ["id", "version", "asset", "name", "unit", "hours_per_unit", "rolls_over_at"]


class ReadingSerializer(serializers.ModelSerializer[Reading]):
    class Meta:
        model = Reading
        fields = ["id", "version", "meter", "read_at", "value", "restarts_at"]


class AssetViewSet(RecordViewSet):
    """Sites, lines and machines. One with a history cannot be deleted: set `retired_on`."""

    queryset = Asset.objects.all()
    serializer_class = AssetSerializer
    filterset_class = filters.AssetFilter
    save = staticmethod(services.save_asset)
    remove = staticmethod(services.delete_asset)


class AssetClassViewSet(RecordViewSet):
    """Classes of identical machines."""

    queryset = AssetClass.objects.all()
    serializer_class = AssetClassSerializer
    filterset_class = filters.NameFilter
    save = staticmethod(services.save_class)


class _OfAssetViewSet(RecordViewSet):
    filterset_class: type[Any] = filters.OfAssetFilter
    save = staticmethod(services.save_for_asset)
    remove = staticmethod(services.delete_for_asset)


class PartViewSet(_OfAssetViewSet):
    """Components of assets, with their own costs."""

    queryset = Part.objects.select_related("component")
    serializer_class = PartSerializer


class MeterViewSet(_OfAssetViewSet):
    """Counters of hours, cycles or anything else."""

    queryset = Meter.objects.all()
    serializer_class = MeterSerializer


class ReadingViewSet(_OfAssetViewSet):
    """What meters showed."""

    write_role = Role.TECHNICIAN
    queryset = Reading.objects.order_by("-id")
    serializer_class = ReadingSerializer
    filterset_class = filters.ReadingFilter


router = SimpleRouter()
router.register("assets", AssetViewSet, "asset")
router.register("classes", AssetClassViewSet, "class")
router.register("parts", PartViewSet, "part")
router.register("meters", MeterViewSet, "meter")
router.register("readings", ReadingViewSet, "reading")
urlpatterns = router.urls
