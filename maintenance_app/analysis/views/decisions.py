"""Where an engineer overrules the data."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from maintenance_app.analysis import services
from maintenance_app.analysis.forms import AssumptionsForm, ExclusionForm
from maintenance_app.analysis.models import Assumptions, Exclusion
from maintenance_app.analysis.scopes import Scope
from maintenance_app.analysis.views.asset import scope_in
from maintenance_app.core.access import Role, actor, requires
from maintenance_app.core.pages import act, bind, form_page
from maintenance_app.core.tables import when
from maintenance_app.history.models import Intervention


@requires(Role.ENGINEER)
def assumptions(request: HttpRequest, pk: int) -> HttpResponse:
    record = services.assumptions_of(scope_in(request, pk))

    def save(form: AssumptionsForm) -> Assumptions:
        services.save_decision(record, actor(request))
        return record

    title = _("Model and law of %(subject)s") % {"subject": record}
    context = {
        "lead": _("Leave everything empty to let the data decide. What you set here goes into the change history."),
        "delete_url": record.pk and record.scope.url("analysis:assumptions_delete"),
    }
    form = bind(request, AssumptionsForm, instance=record)
    return form_page(request, title, form, save, back=record.get_absolute_url(), context=context)


@requires(Role.ENGINEER)
@require_POST
def delete_assumptions(request: HttpRequest, pk: int) -> HttpResponse:
    record = get_object_or_404(Assumptions, **scope_in(request, pk).columns)
    done = _("The data decide again.")
    return act(request, lambda: services.withdraw_decision(record, actor(request)), done, record.get_absolute_url())


@requires(Role.ENGINEER)
def exclude(request: HttpRequest, pk: int) -> HttpResponse:
    work = get_object_or_404(Intervention, pk=pk)
    record = Exclusion.objects.filter(intervention=work).first() or Exclusion(intervention=work)
    back = Scope(work.asset_id).url()

    def save(form: ExclusionForm) -> str:
        services.save_decision(record, actor(request))
        return back

    named = {"asset": work.asset, "when": when(work.started_at, work.date_only)}
    context = {
        "lead": _("The life of %(asset)s that ended on %(when)s will count in no fit. The log itself is unchanged.")
        % named,
        "submit": _("Exclude"),
    }
    form = bind(request, ExclusionForm, instance=record)
    return form_page(request, _("Exclude a lifetime"), form, save, back=back, context=context, done=_("Excluded."))


@requires(Role.ENGINEER)
@require_POST
def include(request: HttpRequest, pk: int) -> HttpResponse:
    record = get_object_or_404(Exclusion.objects.select_related("intervention"), intervention=pk)
    back = reverse("analysis:asset", args=[record.asset_id])
    return act(request, lambda: services.withdraw_decision(record, actor(request)), _("It counts again."), back)
