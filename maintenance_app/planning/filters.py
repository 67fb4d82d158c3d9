import django_filters
from django import forms
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from maintenance_app.accounts.models import User
from maintenance_app.core.access import Role
from maintenance_app.core.filters import FilterSet, IdFilter, SearchFilter
from maintenance_app.core.forms import DateInput
from maintenance_app.history.models import Kind
from maintenance_app.planning.adoption import drifted
from maintenance_app.planning.models import Plan, WorkOrder
from maintenance_app.plant.filters import WithinFilter


def workers() -> QuerySet[User]:
    return User.objects.filter(is_active=True).exclude(role=Role.VIEWER)


class AreaFilter(FilterSet):
    q = SearchFilter("title", "asset__tag")
    within = WithinFilter()


class PlanFilter(AreaFilter):
    state = django_filters.ChoiceFilter(
        label=_("Show"),
        method="by_state",
        choices=[
            ("active", _("Active")),
            ("paused", _("Paused")),
            ("adopted", _("Adopted from advice")),
            ("drifted", _("Advice has moved")),
        ],
    )
    asset = IdFilter()

    def by_state(self, plans: QuerySet[Plan], name: str, value: str) -> QuerySet[Plan]:
        if value == "adopted":
            return plans.exclude(adopted_on=None)
        if value == "drifted":
            return drifted(plans)
        return plans.filter(active=value == "active")


class DueFilter(FilterSet):
    within = WithinFilter()
    kind = django_filters.ChoiceFilter(label=_("Kind"), choices=Kind.choices)
    since = django_filters.DateFilter("due_on", "gte", label=_("Due from"), widget=DateInput)
    until = django_filters.DateFilter("due_on", "lte", label=_("Due by"), widget=DateInput)
    asset = IdFilter()
    plan = IdFilter()


class _SearchFirst(forms.Form):
    field_order = ["q", "status"]


class OrderFilter(DueFilter):
    q = django_filters.CharFilter(label=_("Search"), method="by_words", max_length=200)
    status = django_filters.ChoiceFilter(
        label=_("Status"), method="by_status", choices=[*WorkOrder.Status.choices, ("overdue", _("Overdue"))]
    )
    assignee = django_filters.ModelChoiceFilter(label=_("Assigned to"), queryset=workers(), null_label=_("Nobody"))
    stop = IdFilter()

    class Meta:
        form = _SearchFirst

    def by_words(self, orders: QuerySet[WorkOrder], name: str, value: str) -> QuerySet[WorkOrder]:
        number = value.removeprefix("#")
        if value.startswith("#") and number.isdecimal() and len(number) < 18:
            return orders.filter(pk=int(number))
        return SearchFilter("title", "asset__tag").filter(orders, value)

    def by_status(self, orders: QuerySet[WorkOrder], name: str, value: str) -> QuerySet[WorkOrder]:
        overdue = Q(status=WorkOrder.Status.OPEN, due_on__lt=timezone.localdate())
        return orders.filter(overdue if value == "overdue" else Q(status=value))
