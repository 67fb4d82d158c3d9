"""An analysis in the few sentences that a plant manager reads."""

from dataclasses import dataclass

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from maintenance_app.analysis.models import Action, Analysis
from maintenance_app.analysis.wording import likelihood
from maintenance_app.core.numbers import HOURS_A_YEAR, duration, exact, hours, money, number
from maintenance_app.core.wording import say

# Notes that tell where the advice comes from; the others are doubts about it.
SOURCES = {"borrowed_from_class", "differs_from_class", "given_law"}
COST_CAVEATS = {"no_lost_production", "planned_stop_free", "renewal_cost_assumed"}


@dataclass(frozen=True)
class Answer:
    """`tone` is the class of the card: nothing for an interval, neutral for doing nothing, warn for no advice."""

    headline: str
    sentences: list[str]
    cautions: list[str]
    tone: str


def calendar_time(analysis: Analysis, operating_hours: float) -> str:
    """How long the asset takes to run that many hours."""
    return duration(operating_hours * HOURS_A_YEAR / (analysis.hours_a_year or HOURS_A_YEAR))


def headline(analysis: Analysis) -> str:
    if analysis.error:
        return _("This could not be analysed.")
    if analysis.interval:
        values = {"interval": number(analysis.interval), "calendar": calendar_time(analysis, analysis.interval)}
        if analysis.action == Action.PERIODIC:
            return _("Restore to as new every %(interval)s operating hours, about %(calendar)s.") % values
        return _("Replace every %(interval)s operating hours, about %(calendar)s.") % values
    if analysis.action == Action.RUN_TO_FAILURE:
        return _("Run to failure: no preventive interval is advised.")
    if analysis.reason == "costs_missing":
        return _("Enter the costs to get an interval.")
    if analysis.reason == "too_few_failures":
        return _("Too few failures to advise on yet.")
    return _("No interval can be trusted from this log.")


def _saving(analysis: Analysis) -> str:
    values = {"saving": money(analysis.yearly_saving), "chance": likelihood(analysis.chance_better)}
    if analysis.as_old:
        saving = _("Once due, a renewal costs about %(saving)s a year less than skipping it.")
    else:
        saving = _("It costs about %(saving)s a year less than running to failure.")
    if analysis.chance_better is not None:
        saving += " " + _("The chance that it is the better choice is %(chance)s.")
    return saving % values


def _against_present(analysis: Analysis) -> str:
    present, advice = analysis.details["present_interval"], analysis.advice
    if not present or advice["present_cost_rate"] is None or advice["cost_rate"] is None:
        return ""
    if analysis.near_low and analysis.near_high and analysis.near_low <= present <= analysis.near_high:
        return _("The present interval of %(present)s is within that range: keep it.") % {"present": hours(present)}
    excess = (advice["present_cost_rate"] - advice["cost_rate"]) * analysis.hours_a_year
    values = {"present": hours(present), "excess": money(excess)}
    return _("The present interval of %(present)s costs about %(excess)s a year more.") % values if excess > 0 else ""


def _next_step(analysis: Analysis) -> str:
    if analysis.reason in ("no_wear_out", "prevention_too_dear", "saving_negligible"):
        return _("Instead, watch its condition, keep the spares at hand, and go after the commonest causes.")
    if analysis.reason in ("not_sure_enough", "not_due_yet"):
        return _("Keep logging: each failure sharpens the answer.")
    if analysis.reason == "too_few_failures":
        return _("Import older history, put it in a class with identical machines, or enter the maker’s law.")
    if analysis.reason in ("poor_fit", "dates_too_coarse") and analysis.scope.whole:
        return _("Look at its components one by one.")
    return ""


def _basis(analysis: Analysis) -> str:
    if not analysis.failures or not analysis.law or analysis.details["law"]["source"] == "given":
        return ""
    sentence = ngettext("From %(failures)s failure.", "From %(failures)s failures.", analysis.failures)
    return sentence % {"failures": exact(analysis.failures)}


def answer(analysis: Analysis) -> Answer:
    if analysis.error:
        retry = _("It will be tried again tonight, and whenever the asset changes. Other assets are not affected.")
        return Answer(headline(analysis), [retry], [analysis.error], "warn")
    if analysis.interval:
        near = {"low": number(analysis.near_low), "high": hours(analysis.near_high)}
        range_ = _("Anything from %(low)s to %(high)s costs within 5\xa0%% of the best.") % near
        sentences = [range_, _against_present(analysis), _saving(analysis)]
    else:
        sentences = [say(analysis.advice["reason"]), _next_step(analysis), _against_present(analysis)]
    notes = analysis.advice["notes"]
    sentences += [_basis(analysis), *(say(note) for note in notes if note["code"] in SOURCES)]
    doubts = [note for note in notes if note["code"] not in SOURCES]
    doubts += [note for note in analysis.details["notes"] if note["code"] in {"mixed_faults", *COST_CAVEATS}]
    if (why := analysis.details["model_reason"])["code"] == "trend_unmodelled":
        doubts.append(why)
    tone = {Action.RUN_TO_FAILURE.value: "neutral", Action.NEED_MORE_DATA.value: "warn"}.get(analysis.action, "")
    return Answer(headline(analysis), list(filter(None, sentences)), list(map(say, doubts)), tone)


def advice_text(analysis: Analysis) -> str:
    """All of the answer, as one paragraph."""
    said = answer(analysis)
    return " ".join([said.headline, *said.sentences, *said.cautions])
