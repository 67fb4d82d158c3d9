from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from maintenance_app.analysis.models import Analysis, Assumptions, Exclusion, LawName, RepairModel
from maintenance_app.core.forms import RecordForm
from maintenance_app.core.numbers import exact
from maintenance_app.plant.models import COST_FIELDS, Asset, Part


class AssumptionsForm(RecordForm[Assumptions]):
    sections = [
        (_("A law from a maker or a study, in operating hours"), ["law", *Assumptions.PARAMETERS]),
        (_("Why"), ["source"]),
    ]

    class Meta(RecordForm.Meta):
        model = Assumptions
        fields = ["model", "law", *Assumptions.PARAMETERS, "source"]
        help_texts = {
            "shape": _("Weibull and gamma laws."),
            "scale": _("Weibull, gamma and exponential laws. A day of running is 24 h."),
            "location": _("Weibull law only: nothing fails before this age."),
            "sigma": _("Normal and lognormal laws, with μ."),
        }
        widgets = {"model": forms.RadioSelect, "source": forms.Textarea({"rows": 2, "dir": "auto"})}

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        for name, blank, choices in (
            ("model", _("As the asset’s details say, or else as the data decide"), RepairModel.choices),
            ("law", _("None: fit one to the log"), LawName.choices),
        ):
            self.fields[name].choices = [("", blank), *choices]  # type: ignore[attr-defined]


class ExclusionForm(RecordForm[Exclusion]):
    class Meta(RecordForm.Meta):
        model = Exclusion
        fields = ["reason"]


class _CostsForm(RecordForm[Any]):
    """The costs that an analysis weighs. An empty box shows, as a hint, the cost in use from elsewhere."""

    def __init__(self, *args: Any, analysis: Analysis, **options: Any) -> None:
        super().__init__(*args, **options)
        shown = list(analysis.costs) if analysis.as_old else ["preventive", "failure"]
        for name, cost in analysis.costs.items():
            if name not in shown:
                del self.fields[f"{name}_cost"]
            elif cost is not None:
                self.fields[f"{name}_cost"].widget.attrs["placeholder"] = exact(cost, 0)


class AssetCostsForm(_CostsForm):
    class Meta(RecordForm.Meta):
        model = Asset
        fields = [*COST_FIELDS, "present_interval"]


class PartCostsForm(_CostsForm):
    class Meta(RecordForm.Meta):
        model = Part
        fields = COST_FIELDS
