from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from maintenance_app.core.access import Role, actor
from maintenance_app.core.viewsets import RecordViewSet
from maintenance_app.planning import services
from maintenance_app.planning.api.orders import WORK_FIELDS, PersonField, WorkOrderSerializer
from maintenance_app.planning.filters import PlanFilter
from maintenance_app.planning.models import Plan
from maintenance_app.plant.fields import NameApiField
from maintenance_app.plant.models import Component


class PlanSerializer(serializers.ModelSerializer[Plan]):
    component = NameApiField(Component)
    checklist = serializers.ListField(child=serializers.CharField(), required=False)
    assignee = PersonField(required=False)

    class Meta:
        model = Plan
        fields = [
            *WORK_FIELDS, "every", "unit", "usage", "meter", "basis", "restart", "starts_on", "lead_days", "periods",
            "overhaul_hours", "restores", "parts_cost", "active", "next_due", "adopted_on", "recommendation",
        ]  # fmt: skip
        # The model's own check knows that only adopted plans are limited to one an asset.
        validators: list[object] = []
        extra_kwargs: dict[str, dict[str, object]] = {"asset": {"validators": []}}


class PlanViewSet(RecordViewSet):
    """Recurring work. `every` and `unit` run on the calendar, `usage` on use; with both, whichever comes first."""

    queryset = Plan.objects.prefetch_related("component", "assignee")
    serializer_class = PlanSerializer
    filterset_class = PlanFilter
    save = staticmethod(services.save_plan)
    remove = staticmethod(services.delete_plan)

    @extend_schema(request=None, responses=WorkOrderSerializer)
    @action(detail=True, methods=["post"], write_role=Role.TECHNICIAN)
    def issue(self, request: Request, pk: str) -> Response:
        """Open the plan's next order now, so that it can be done early."""
        return Response(WorkOrderSerializer(services.issue_order(self.get_object(), actor(request))).data)
