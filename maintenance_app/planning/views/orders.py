from datetime import timedelta

from django.contrib import messages
from django.db.models import Case, When
from django.http import HttpRequest, HttpResponse, HttpResponseBase, QueryDict
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from maintenance_app.core.access import Role, actor, requires
from maintenance_app.core.pages import act, bind, form_page, list_page, submit
from maintenance_app.core.submissions import once_a_form
from maintenance_app.planning import services
from maintenance_app.planning.filters import OrderFilter
from maintenance_app.planning.forms import AssignmentForm, ClosingForm, FaultForm, SkippingForm
from maintenance_app.planning.models import WorkOrder
from maintenance_app.planning.tables import OrderTable
from maintenance_app.plant.models import Asset

MOST_JOBS = 30


@requires(Role.VIEWER)
def orders(request: HttpRequest) -> HttpResponseBase:
    rows = WorkOrder.objects.defer("checklist", "description").prefetch_related("asset", "assignee")
    if not request.GET.keys() & OrderFilter.base_filters.keys():
        # What is open is what people come for; the filter shows that it is in force.
        request.GET = QueryDict(f"{request.GET.urlencode()}&status={WorkOrder.Status.OPEN}")
    return list_page(request, _("Work orders"), rows, OrderTable, OrderFilter, template="planning/orders.html")


@requires(Role.TECHNICIAN)
def my_work(request: HttpRequest) -> HttpResponse:
    today, waiting = timezone.localdate(), WorkOrder.objects.open().select_related("asset")
    # Faults come first, and a stopped machine before them all.
    urgency = Case(When(plan=None, stops_asset=True, then=0), When(plan=None, then=1), default=2)
    waiting = waiting.order_by(urgency, "due_on", "pk")
    mine = waiting.filter(assignee=actor(request))
    groups = [
        (_("Due now"), mine.filter(due_on__lte=today)),
        (_("For anyone to take"), waiting.unclaimed().filter(due_on__lte=today + timedelta(days=7))),
        (_("Coming up"), mine.filter(due_on__gt=today)),
    ]
    shown = [
        (title, jobs[:MOST_JOBS], len(jobs) > MOST_JOBS)
        for title, rows in groups
        if (jobs := list(rows[: MOST_JOBS + 1]))
    ]
    return render(request, "planning/my_work.html", {"title": _("My work"), "groups": shown, "today": today})


@requires(Role.VIEWER, write=Role.TECHNICIAN)
def order(request: HttpRequest, pk: int) -> HttpResponse:
    shown = get_object_or_404(WorkOrder, pk=pk)
    form = bind(request, ClosingForm, order=shown)

    def close(valid: ClosingForm) -> bool:
        services.close_order(shown, actor(request), valid.report())
        return True

    if submit(form, lambda valid: once_a_form(request, lambda: close(valid))):
        messages.success(request, _("Order %(number)s is closed, and the work is logged.") % {"number": shown.number})
        return redirect("planning:my_work")
    shown = WorkOrder.objects.get(pk=pk)
    context = {
        "title": shown,
        "order": shown,
        "form": form,
        "assignment": AssignmentForm(initial={"assignee": shown.assignee_id}),
    }
    return render(request, "planning/order.html", context)


@requires(Role.VIEWER)
def report_fault(request: HttpRequest) -> HttpResponse:
    initial = {"asset": request.GET.get("asset")}
    return form_page(
        request,
        _("Report a fault"),
        bind(request, FaultForm, instance=WorkOrder(stops_asset=False), initial=initial),
        lambda form: once_a_form(
            request, lambda: services.report_fault(form.fault(), actor(request)).get_absolute_url()
        ),
        template="planning/report_fault.html",
        back=reverse("planning:orders"),
        context={"submit": _("Report it"), "asset": Asset.objects.tagged(request.GET.get("asset", "")).first()},
        done=_("Thank you. A work order is open for it."),
    )


@requires(Role.TECHNICIAN)
@require_POST
def assign(request: HttpRequest, pk: int) -> HttpResponse:
    given, form = get_object_or_404(WorkOrder, pk=pk), AssignmentForm(request.POST)
    if not form.is_valid():
        messages.error(request, _("Choose an active technician, engineer or administrator."))
        return redirect(given)
    person = form.cleaned_data["assignee"]
    return act(
        request, lambda: services.assign_order(given, actor(request), person), _("Saved."), given.get_absolute_url()
    )


@requires(Role.TECHNICIAN)
def skip(request: HttpRequest, pk: int) -> HttpResponse:
    skipped = get_object_or_404(WorkOrder, pk=pk)

    def save(form: SkippingForm) -> WorkOrder:
        services.skip_order(skipped, actor(request), form.cleaned_data["reason"])
        return skipped

    title, context = _("Skip %(order)s") % {"order": skipped}, {"submit": _("Skip this order")}
    return form_page(
        request, title, bind(request, SkippingForm), save, back=skipped.get_absolute_url(), context=context
    )


@requires(Role.TECHNICIAN)
@require_POST
def reopen(request: HttpRequest, pk: int) -> HttpResponse:
    closed = get_object_or_404(WorkOrder, pk=pk)
    return act(
        request, lambda: services.reopen_order(closed, actor(request)), _("Reopened."), closed.get_absolute_url()
    )
