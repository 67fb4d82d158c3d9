from typing import Any

from django.utils.translation import gettext_lazy as _

from maintenance_app.core.forms import RecordForm
from maintenance_app.history.models import Intervention, ObservationPeriod
from maintenance_app.plant.fields import AssetField, NameField
from maintenance_app.plant.models import Cause, Component, FailureMode, Name

NAMES: dict[str, type[Name]] = {"component": Component, "failure_mode": FailureMode, "cause": Cause}


class InterventionForm(RecordForm[Intervention]):
    asset = AssetField()
    component = NameField(Component, label=_("Component"))
    failure_mode = NameField(FailureMode, label=_("Failure mode"))
    cause = NameField(Cause, label=_("Cause"))

    field_order = ["asset", "kind", "started_at", "ended_at", "component", "description"]
    sections = [
        (_("More detail"), ["failure_mode", "cause", "downtime_hours", "subkind", "restores", "level", "reference"]),
        (_("Labour and cost"), ["labour_hours", "labour_cost", "parts_cost", "cost"]),
    ]
    folded = [0, 1]

    class Meta(RecordForm.Meta):
        model = Intervention
        fields = [
            "asset", "kind", "started_at", "ended_at", "description", "downtime_hours", "subkind", "restores", "level",
            "reference", "labour_hours", "labour_cost", "parts_cost", "cost",
        ]  # fmt: skip

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        for name in NAMES:
            self.initial.setdefault(name, str(getattr(self.instance, name) or ""))

    def intervention(self) -> Intervention:
        """The instance with its names, which are added to the plant's vocabulary if they are new."""
        for name, model in NAMES.items():
            setattr(self.instance, name, model.called(self.cleaned_data[name]))
        if {"started_at", "ended_at"} & set(self.changed_data):
            self.instance.date_only = False
        return self.instance


class PeriodForm(RecordForm[ObservationPeriod]):
    class Meta(RecordForm.Meta):
        model = ObservationPeriod
        fields = ["start", "end"]
