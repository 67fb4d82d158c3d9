import django_filters
from django.utils.translation import gettext_lazy as _

from maintenance_app.core.filters import DayFilter, FilterSet, IdFilter
from maintenance_app.history.models import Kind
from maintenance_app.history.search import LogSearchFilter
from maintenance_app.plant.filters import WithinFilter


class AssetHistoryFilter(FilterSet):
    q = LogSearchFilter(indexed=False)
    kind = django_filters.ChoiceFilter(label=_("Kind"), choices=Kind.choices)
    since = DayFilter("started_at")
    until = DayFilter("started_at", last=True)
    asset = IdFilter()
    component = IdFilter()
    failure_mode = IdFilter()
    cause = IdFilter()
    import_id = IdFilter()


class InterventionFilter(AssetHistoryFilter):
    q = LogSearchFilter(indexed=True)
    within = WithinFilter()
    asset_class = IdFilter("asset__asset_class")
