"""Paging that costs the same however long the list is."""

from functools import cached_property
from typing import Any

from django.core.paginator import Page, Paginator
from django.db.models import QuerySet
from rest_framework.pagination import PageNumberPagination
from rest_framework.response import Response

COUNT_AHEAD = 10_000
MAX_PAGE = 1_000_000


class BoundedPaginator(Paginator[Any]):
    """Counts no further than `COUNT_AHEAD` rows past the page asked for; `complete` says if that was all."""

    limit = COUNT_AHEAD

    def page(self, number: int | str) -> Page[Any]:
        if str(number).isdecimal() and len(str(number)) < 10:
            self.limit = min(int(number), MAX_PAGE) * self.per_page + COUNT_AHEAD
        return super().page(number)

    @cached_property
    def count(self) -> int:
        # django-tables2 wraps the query set twice.
        rows = getattr(getattr(self.object_list, "data", None), "data", self.object_list)
        if isinstance(rows, QuerySet):
            return rows.order_by().values("pk")[: self.limit].count() if not rows.query.is_sliced else rows.count()
        return len(self.object_list)

    @property
    def complete(self) -> bool:
        return self.count != self.limit


class ApiPagination(PageNumberPagination):
    django_paginator_class = BoundedPaginator
    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = 1000
    last_page_strings = ()

    def get_paginated_response(self, data: Any) -> Response:
        response = super().get_paginated_response(data)
        if self.page and isinstance(self.page.paginator, BoundedPaginator) and not self.page.paginator.complete:
            response.data["count"] = None
        return response

    def get_paginated_response_schema(self, schema: dict[str, Any]) -> dict[str, Any]:
        paged = super().get_paginated_response_schema(schema)
        description = f"Null while {COUNT_AHEAD:,} rows or more lie beyond this page."
        paged["properties"]["count"] |= {"nullable": True, "description": description}
        return paged
