from typing import Any
from zoneinfo import available_timezones

from django.conf import settings
from django.utils.translation import gettext_lazy as _

from maintenance_app.core.forms import RecordForm, Suggest
from maintenance_app.core.models import Site
from maintenance_app.core.numbers import exact
from maintenance_app.plant.fields import AssetField, NameField
from maintenance_app.plant.inheritance import plant_defaults
from maintenance_app.plant.models import (
    COST_FIELDS,
    INHERITED_FIELDS,
    Asset,
    AssetClass,
    Component,
    Meter,
    Part,
    PlantDefaults,
    Reading,
)

COST_SECTIONS = [
    (_("Cost of each kind of work"), COST_FIELDS),
    (
        _("Or build the costs from their parts"),
        ["labour_rate", "downtime_rate", "parts_cost", "labour_hours", "preventive_hours", "failure_hours"],
    ),
    (_("Running time"), ["duty_factor", "service_life_years", "meter", "repair_model", "present_interval"]),
]


def _hint_inherited(form: RecordForm[Any], *sources: object) -> None:
    """Show in each empty box the value that will be used."""
    for name in INHERITED_FIELDS:
        values = [value for source in sources if (value := getattr(source, name, None)) is not None]
        if values:
            form.fields[name].widget.attrs["placeholder"] = _("%(value)s, inherited") % {"value": exact(values[0], 3)}


class AssetForm(RecordForm[Asset]):
    parent = AssetField(label=_("Part of"), required=False)
    sections = COST_SECTIONS
    folded = [1]

    class Meta(RecordForm.Meta):
        model = Asset
        fields = [
            "tag", "name", "level", "parent", "asset_class", "commissioned_on", "retired_on", "description", "meter",
            "repair_model", "present_interval", *INHERITED_FIELDS,
        ]  # fmt: skip

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        meters = Meter.objects.filter(asset=self.instance.pk).exclude(hours_per_unit=None)
        self.fields["meter"].queryset = meters  # type: ignore[attr-defined]
        if not meters:
            del self.fields["meter"]
        _hint_inherited(self, self.instance.asset_class, plant_defaults())


class AssetClassForm(RecordForm[AssetClass]):
    sections = COST_SECTIONS
    folded = [1]

    class Meta(RecordForm.Meta):
        model = AssetClass
        fields = ["name", "description", *INHERITED_FIELDS]

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        _hint_inherited(self, plant_defaults())


class PlantDefaultsForm(RecordForm[PlantDefaults]):
    sections = COST_SECTIONS

    class Meta(RecordForm.Meta):
        model = PlantDefaults
        fields = INHERITED_FIELDS


class SiteForm(RecordForm[Site]):
    class Meta(RecordForm.Meta):
        model = Site
        fields = ["name", "currency", "time_zone"]

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        zone = self.fields["time_zone"]
        zone.widget = Suggest(options=sorted(available_timezones()), attrs={"placeholder": settings.TIME_ZONE})
        zone.help_text = _("Times in forms and files are read in this zone. Set it before the first import.")


class PartForm(RecordForm[Part]):
    component_name = NameField(Component, label=_("Component"), required=True)
    sections = [(_("Cost of work on this component alone"), COST_FIELDS)]

    class Meta(RecordForm.Meta):
        model = Part
        fields = COST_FIELDS

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.initial["component_name"] = self.instance.component.name if self.instance.pk else ""


class MeterForm(RecordForm[Meter]):
    class Meta(RecordForm.Meta):
        model = Meter
        fields = ["name", "unit", "hours_per_unit", "rolls_over_at"]


class ReadingForm(RecordForm[Reading]):
    sections = [(_("The meter was replaced or reset"), ["restarts_at"])]
    folded = [0]

    class Meta(RecordForm.Meta):
        model = Reading
        fields = ["value", "read_at", "restarts_at"]
