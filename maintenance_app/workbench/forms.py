from django import forms
from django.utils.translation import gettext_lazy as _

from maintenance_app.core.forms import RecordForm
from maintenance_app.plant.fields import AssetField
from maintenance_app.plant.models import Asset, Component, FailureMode
from maintenance_app.workbench.models import Study


class StudyForm(RecordForm[Study]):
    class Meta(RecordForm.Meta):
        model = Study
        fields = ["name", "notes"]


class StartForm(forms.Form):
    """What to fill the workbench from: people type a tag, and links give ids."""

    tag = AssetField(label=_("Asset’s tag"), required=False)
    asset = forms.ModelChoiceField(Asset.objects.all(), required=False)
    component = forms.ModelChoiceField(Component.objects.all(), required=False)
    failure_mode = forms.ModelChoiceField(FailureMode.objects.all(), required=False)

    def clean(self) -> None:
        if self.cleaned_data.get("component") and self.cleaned_data.get("failure_mode"):
            raise forms.ValidationError(_("Name a component or a failure mode, not both."))
