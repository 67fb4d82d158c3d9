from datetime import UTC, time, timedelta
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from maintenance_app.core.fields import MAX_HOURS
from maintenance_app.core.forms import MomentField, MomentInput, RecordForm
from maintenance_app.core.submissions import SubmissionField
from maintenance_app.history.models import NAMES, Intervention, Kind, ObservationPeriod
from maintenance_app.history.photos import PhotoField
from maintenance_app.plant.fields import AssetField, NameField
from maintenance_app.plant.models import Cause, Component, FailureMode, validate_past


class InterventionForm(RecordForm[Intervention]):
    asset = AssetField()
    component = NameField(Component, label=_("Component"))
    failure_mode = NameField(FailureMode, label=_("Failure mode"))
    cause = NameField(Cause, label=_("Cause"))
    submission = SubmissionField()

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
        corrected = [self.cleaned_data[name] for name in ("started_at", "ended_at") if name in self.changed_data]
        # Correcting only the day of work whose time is unknown leaves it unknown.
        if any(moment and timezone.localtime(moment).time() != time.min for moment in corrected):
            self.instance.date_only = False
        return self.instance


class BreakdownForm(forms.Form):
    """The least that a failure needs, for a gloved hand."""

    asset = AssetField()
    component = NameField(Component, label=_("What failed?"))
    downtime_hours = forms.FloatField(
        label=_("Stopped for how many hours?"), required=False, min_value=0, max_value=MAX_HOURS / 100
    )
    ended_at = MomentField(
        label=_("Running again at"),
        initial=timezone.now,
        validators=[validate_past],
        widget=MomentInput({"data-now": True}),
    )
    description = forms.CharField(
        label=_("What happened?"), required=False, max_length=10_000, widget=forms.Textarea({"rows": 2, "dir": "auto"})
    )
    photo = PhotoField(label=_("Photo (optional)"), required=False)
    submission = SubmissionField()

    def intervention(self) -> Intervention:
        """With no duration given, the one time known stands as its start, and its downtime stays unknown."""
        typed = self.cleaned_data
        hours, end = typed["downtime_hours"], typed["ended_at"].astimezone(UTC)
        return Intervention(
            asset=typed["asset"],
            kind=Kind.CORRECTIVE,
            started_at=end - timedelta(hours=hours or 0),
            ended_at=None if hours is None else end,
            downtime_hours=hours,
            component=Component.called(typed["component"]),
            description=typed["description"],
        )


class PeriodForm(RecordForm[ObservationPeriod]):
    class Meta(RecordForm.Meta):
        model = ObservationPeriod
        fields = ["start", "end"]
