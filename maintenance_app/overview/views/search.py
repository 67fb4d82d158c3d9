"""One box for assets, orders and interventions, matching as each list's own search does."""

from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django_filters import FilterSet

from maintenance_app.core.access import Role, requires
from maintenance_app.history.filters import InterventionFilter
from maintenance_app.history.models import Intervention
from maintenance_app.history.tables import InterventionTable
from maintenance_app.planning.filters import OrderFilter
from maintenance_app.planning.models import WorkOrder
from maintenance_app.plant.filters import AssetFilter
from maintenance_app.plant.models import Asset
from maintenance_app.plant.tables import AssetTable

ROWS = 10


def _typed(request: HttpRequest) -> str:
    return request.GET.get("q", "").replace("\0", "").strip()[:200]


def _first(request: HttpRequest, filter_class: type[FilterSet], rows: QuerySet[Any]) -> list[Any]:
    typed = _typed(request)
    return list(filter_class({"q": typed}, rows, request=request).qs[:ROWS]) if typed else []


@requires(Role.VIEWER)
def search(request: HttpRequest) -> HttpResponse:
    assets = Asset.objects.select_related("parent", "asset_class")
    found = dict.fromkeys([*assets.tagged(_typed(request)), *_first(request, AssetFilter, assets)])
    context = {
        "title": _("Search"),
        "searched": _typed(request),
        "assets": AssetTable(list(found), orderable=False, exclude=["commissioned_on", "retired_on"]),
        "orders": _first(request, OrderFilter, WorkOrder.objects.select_related("asset", "assignee").order_by("-id")),
    }
    return render(request, "overview/search.html", context)


@requires(Role.VIEWER)
def search_interventions(request: HttpRequest) -> HttpResponse:
    """Loaded after the rest, since words too short for the index mean reading the whole log."""
    found = _first(request, InterventionFilter, Intervention.objects.prefetch_related("asset", "component"))
    return render(request, "core/_table.html", {"table": InterventionTable(found, orderable=False)})
