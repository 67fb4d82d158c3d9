from datetime import datetime, timedelta
from typing import Any, cast

from django import forms
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from maintenance_app.core.fields import MAX_HOURS, validate_year
from maintenance_app.core.forms import MomentField, MomentInput, RecordForm, Sectioned
from maintenance_app.core.submissions import SubmissionField
from maintenance_app.core.tables import when
from maintenance_app.history.models import Kind
from maintenance_app.planning.filters import workers
from maintenance_app.planning.models import Crew, Plan, PlannedStop, WorkOrder
from maintenance_app.planning.services import Report
from maintenance_app.planning.spares import MODELS
from maintenance_app.plant.fields import AssetField, NameField
from maintenance_app.plant.models import Asset, AssetClass, Component, Meter


def _lines(rows: int) -> forms.Textarea:
    return forms.Textarea({"rows": rows, "dir": "auto"})


class LinesField(forms.CharField):
    """A list of texts, one to a line."""

    def prepare_value(self, value: Any) -> Any:
        return "\n".join(value) if isinstance(value, list) else value

    def clean(self, value: Any) -> list[str]:
        return [line.strip() for line in super().clean(value).splitlines() if line.strip()]


class TapField(MomentField):
    """The time of the tap, kept even if the form waits for a connection. It cleans to None for the present."""

    def __init__(self, *, hidden: bool = False, **options: Any) -> None:
        widget = MomentInput({"data-now": True} | ({"type": "hidden"} if hidden else {}))
        super().__init__(required=False, initial=timezone.now, widget=widget, **options)

    def clean(self, value: Any) -> datetime | None:
        moment = super().clean(value)
        # The box holds whole minutes, which could put the present before something done a moment ago.
        return None if moment is None or abs(timezone.now() - moment) < timedelta(minutes=2) else moment


class PlanForm(RecordForm[Plan]):
    asset = AssetField()
    component_name = NameField(Component, label=_("Component"), help_text=_("Leave it empty for the whole asset."))
    checklist = LinesField(label=_("Checklist"), required=False, widget=_lines(5), help_text=_("One step to a line."))
    meter = forms.ModelChoiceField(
        Meter.objects.none(), label=_("Use is measured in"), required=False, empty_label=_("Operating hours")
    )
    assignee = forms.ModelChoiceField(workers(), label=_("Assigned to"), required=False, empty_label=_("Nobody"))

    field_order = ["asset", "title", "kind", "component_name"]
    sections = [
        (_("On the calendar"), ["every", "unit"]),
        (_("On use; with both, whichever comes first"), ["usage", "meter"]),
        (_("Counting"), ["starts_on", "basis", "restart", "lead_days", "active"]),
        (
            _("The work"),
            ["checklist", "description", "duration_hours", "crew", "assignee", "level", "parts_cost", "restores",
             "stops_asset"],
        ),
        (_("A cycle of services that ends in an overhaul"), ["periods", "overhaul_hours"]),
    ]  # fmt: skip
    folded = [4]

    class Meta(RecordForm.Meta):
        model = Plan
        fields = [
            "asset", "title", "kind", "every", "unit", "usage", "meter", "starts_on", "basis", "restart", "lead_days",
            "active", "checklist", "description", "duration_hours", "crew", "assignee", "level", "parts_cost",
            "restores", "stops_asset", "periods", "overhaul_hours",
        ]  # fmt: skip

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.initial.setdefault("component_name", str(self.instance.component or ""))
        cast(forms.ChoiceField, self.fields["kind"]).choices = [c for c in Kind.choices if c[0] != Kind.CORRECTIVE]
        self.fields["asset"].disabled = bool(self.instance.pk)
        # Choosing another asset fetches its meters.
        self.fields["asset"].widget.attrs |= {
            "hx-get": reverse("planning:plan_new"), "hx-select": "#id_meter", "hx-target": "#id_meter",
            "hx-swap": "outerHTML",
        }  # fmt: skip
        tag = str(self["asset"].value() or "").replace("\0", "")
        meters = Meter.objects.filter(asset__in=Asset.objects.tagged(tag))
        cast("forms.ModelChoiceField[Meter]", self.fields["meter"]).queryset = meters

    def plan(self) -> Plan:
        self.instance.component = Component.called(self.cleaned_data["component_name"])
        return self.instance


class AdoptionForm(forms.Form):
    component = forms.IntegerField(required=False)
    failure_mode = forms.IntegerField(required=False)
    interval = forms.FloatField(required=False)


class FaultForm(RecordForm[WorkOrder]):
    asset = AssetField()
    seen_at = TapField(hidden=True)
    submission = SubmissionField()

    class Meta(RecordForm.Meta):
        model = WorkOrder
        fields = ["asset", "title", "stops_asset", "description"]
        labels = {
            "title": _("What is wrong?"),
            "stops_asset": _("The machine is stopped"),
            "description": _("More detail"),
        }

    def fault(self) -> WorkOrder:
        now = timezone.now()
        self.instance.created_at = min(self.cleaned_data["seen_at"] or now, now)
        return self.instance


class ClosingForm(Sectioned, forms.Form):
    ticked = forms.MultipleChoiceField(label=_("Checklist"), required=False, widget=forms.CheckboxSelectMultiple)
    hours = forms.FloatField(label=_("Time taken (h)"), required=False, min_value=0, max_value=MAX_HOURS)
    component = NameField(Component, label=_("Component repaired"))
    stopgap = forms.BooleanField(label=_("Only a stopgap; a lasting repair is still needed"), required=False)
    note = forms.CharField(label=_("Note"), required=False, max_length=4000, widget=_lines(2))
    ended_at = TapField(label=_("Finished at"))
    submission = SubmissionField()
    parts_cost = forms.DecimalField(label=_("Parts cost"), required=False, min_value=0, max_digits=15, decimal_places=2)

    sections = [(_("Parts used"), ["parts_cost"])]
    folded = [0]

    def __init__(self, *args: Any, order: WorkOrder, **options: Any) -> None:
        super().__init__(*args, **options)
        parts = order.plan.parts_cost if order.plan and order.kind == order.plan.kind else None
        self.initial.update(ticked=order.ticked, hours=order.duration_hours, parts_cost=parts)
        self.fields["hours"].widget.attrs["inputmode"] = "decimal"
        cast(forms.ChoiceField, self.fields["ticked"]).choices = [(step, step) for step in order.checklist]
        if not order.checklist:
            del self.fields["ticked"]
        if order.plan_id:
            del self.fields["component"], self.fields["stopgap"]
        elif order.stops_asset:
            stopped = _("The machine counts as stopped since the report, on %(when)s.")
            self.fields["hours"].help_text = stopped % {"when": when(order.created_at)}

    def report(self) -> Report:
        told = {name: value for name, value in self.cleaned_data.items() if name != "submission"}
        told["component"] = Component.called(told.get("component", ""))
        return Report(**told)


class SkippingForm(Sectioned, forms.Form):
    reason = forms.CharField(label=_("Why is it skipped?"), max_length=4000, widget=_lines(3))


class AssignmentForm(forms.Form):
    assignee = forms.ModelChoiceField(workers(), label=_("Assigned to"), required=False, empty_label=_("Nobody"))


class StopForm(RecordForm[PlannedStop]):
    asset = AssetField(label=_("What stops"), required=False, help_text=_("A site, line or machine; empty for all."))

    class Meta(RecordForm.Meta):
        model = PlannedStop
        fields = ["name", "asset", "starts_on", "hours", "crew"]


class CrewForm(RecordForm[Crew]):
    class Meta(RecordForm.Meta):
        model = Crew
        fields = ["weekly_hours"]


class AreaForm(forms.Form):
    within = AssetField(label=_("Asset, line or site"), required=False)


class MonthForm(AreaForm):
    month = forms.DateField(required=False, input_formats=["%Y-%m"], widget=forms.HiddenInput)

    def clean_month(self) -> Any:
        month = self.cleaned_data["month"]
        if month:
            validate_year(month)
        return month


class StockForm(forms.Form):
    lead_days = forms.FloatField(label=_("Lead time (days)"), min_value=0.1, max_value=3650, initial=60)
    level = forms.FloatField(label=_("Service level (%)"), min_value=50, max_value=99.99, initial=95)
    model = forms.ChoiceField(label=_("Model"), choices=MODELS, initial="poisson")


class SparesForm(StockForm, AreaForm):
    asset_class = forms.ModelChoiceField(
        AssetClass.objects.all(), label=_("Class"), required=False, empty_label=_("All")
    )
    field_order = ["within", "asset_class"]


class StockByHandForm(StockForm):
    units = forms.IntegerField(label=_("Parts in service"), min_value=1, max_value=100_000)
    mtbf_days = forms.FloatField(label=_("Days between failures of one"), min_value=0.01, max_value=1e7)
    field_order = ["units", "mtbf_days"]
