"""Saving a study, and filling the workbench from an asset."""

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from maintenance_app.accounts.models import User
from maintenance_app.analysis.models import Analysis
from maintenance_app.core.numbers import HOURS_A_DAY, HOURS_A_YEAR
from maintenance_app.core.records import save_record
from maintenance_app.core.text import labelled
from maintenance_app.plant.inheritance import settings_of
from maintenance_app.workbench.inputs import InputsForm
from maintenance_app.workbench.models import Study
from maintenance_app.workbench.pasting import write_systems, write_times

DAYS_AHEAD = 30


def save_study(study: Study, by: User | None) -> Study:
    """A study may be unfinished, but each of its fields must hold a value of the right kind."""
    if unknown := study.inputs.keys() - InputsForm.base_fields.keys():
        names = ", ".join(sorted(unknown)[:10])
        raise ValidationError({"inputs": _("The workbench has no such field: %(names)s.") % {"names": names}})
    form = InputsForm(study.inputs)
    if form.errors:
        faults = [labelled(form[name].label, " ".join(map(str, errors))) for name, errors in form.errors.items()]
        raise ValidationError({"inputs": faults})
    study.author = study.author or by
    save_record(study, by, also=("saved_at",))
    return study


def inputs_of(analysis: Analysis) -> dict[str, str]:
    """The lives, history, costs and given law behind an analysis, in operating hours."""
    sample, settings = analysis.inputs.sample(), settings_of(analysis.asset)
    hours_a_year = analysis.hours_a_year or HOURS_A_YEAR
    late = sample.entries.any()
    texts = {
        "decimal": ".",
        "failures": write_times(sample.failures),
        "suspensions": write_times(sample.suspensions),
        "failure_entries": write_times(sample.entries[sample.failed]) if late else "",
        "suspension_entries": write_times(sample.entries[~sample.failed]) if late else "",
        "history": "events",
        "events": write_systems(analysis.inputs.systems()),
    }
    years = settings["service_life_years"].value
    figures = {f"costs_{name}": cost for name, cost in analysis.costs.items()} | {
        "durations_preventive": settings["preventive_hours"].value,
        "durations_failure": settings["failure_hours"].value,
        "present_interval": analysis.details.get("present_interval"),
        "service_life": years and round(float(years) * hours_a_year),
        "age": None if analysis.as_old or analysis.age is None else round(analysis.age, 1),
        "horizon": round(DAYS_AHEAD * HOURS_A_DAY * hours_a_year / HOURS_A_YEAR, 1),
    }
    if analysis.as_old:
        texts |= {"view": "repairable", "source": "history", "repair": "as_old"}
        planned, figures["costs_repair"] = analysis.advised_costs
        # What logged replacements cost would pass for the price of a full renewal, which is not known.
        figures["costs_preventive"] = planned and figures.get("costs_preventive")
    if analysis.law and analysis.details["law"]["source"] == "given":
        parameters = {name: value for name, value in analysis.law.parameters.items() if name != "location" or value}
        law = "weibull3" if "location" in parameters else analysis.law.name
        texts |= {"view": "policies", "source": "given", "law": law}
        figures |= {f"law_{name}": value for name, value in parameters.items()}
    return texts | {name: f"{value:.12g}" for name, value in figures.items() if value is not None}
