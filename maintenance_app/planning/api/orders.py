from collections.abc import Callable
from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from maintenance_app.accounts.models import User
from maintenance_app.core.access import Role, actor
from maintenance_app.core.fields import MAX_HOURS
from maintenance_app.core.viewsets import IDEMPOTENCY_KEY, idempotent
from maintenance_app.planning import services
from maintenance_app.planning.api.calculate import validated
from maintenance_app.planning.filters import OrderFilter
from maintenance_app.planning.models import WorkOrder
from maintenance_app.plant.fields import NameApiField
from maintenance_app.plant.models import Component

WORK_FIELDS = [
    "id", "version", "asset", "component", "title", "description", "kind", "checklist", "duration_hours", "crew",
    "level", "stops_asset", "assignee",
]  # fmt: skip


class PersonField(serializers.SlugRelatedField[User]):
    def __init__(self, **options: Any) -> None:
        queryset = None if options.get("read_only") else User.objects.all()
        super().__init__(slug_field="username", queryset=queryset, allow_null=True, **options)


class WorkOrderSerializer(serializers.ModelSerializer[WorkOrder]):
    component = serializers.CharField(read_only=True, allow_null=True)
    checklist = serializers.ListField(child=serializers.CharField(), read_only=True)
    ticked = serializers.ListField(child=serializers.CharField(), read_only=True)
    assignee = PersonField(read_only=True)
    reported_by = PersonField(read_only=True)
    closed_by = PersonField(read_only=True)

    class Meta:
        model = WorkOrder
        fields = read_only_fields = [
            *WORK_FIELDS, "plan", "sequence", "status", "due_on", "planned_on", "stop", "ticked", "note", "created_at",
            "reported_by", "closed_at", "closed_by", "intervention",
        ]  # fmt: skip


class FaultSerializer(serializers.ModelSerializer[WorkOrder]):
    stops_asset = serializers.BooleanField(default=False, help_text="The machine is stopped as of now.")

    class Meta:
        model = WorkOrder
        fields = ["asset", "title", "description", "stops_asset"]


class AssignmentSerializer(serializers.Serializer[Any]):
    assignee = PersonField()


class ClosingSerializer(serializers.Serializer[Any]):
    ticked = serializers.ListField(child=serializers.CharField(), required=False, help_text="The steps done.")
    hours = serializers.FloatField(min_value=0, max_value=MAX_HOURS, required=False, allow_null=True)
    ended_at = serializers.DateTimeField(required=False, help_text="Now, if left out.")
    note = serializers.CharField(max_length=4000, required=False, allow_blank=True)
    parts_cost = serializers.DecimalField(15, 2, min_value=0, required=False, allow_null=True)
    component = NameApiField(Component)
    stopgap = serializers.BooleanField(required=False, help_text="The repair of a fault was only palliative.")


class SkippingSerializer(serializers.Serializer[Any]):
    reason = serializers.CharField(max_length=4000)


def _step(request: type[serializers.Serializer[Any]] | None) -> Callable[[Any], Any]:
    return extend_schema(request=request, responses=WorkOrderSerializer, parameters=[IDEMPOTENCY_KEY])


class WorkOrderViewSet(viewsets.ReadOnlyModelViewSet[WorkOrder]):
    """Plans make their own orders. Anyone signed in may POST a fault, which opens a corrective one."""

    write_role = Role.VIEWER
    lookup_value_regex = r"\d{1,18}"
    queryset = WorkOrder.objects.prefetch_related("component", "assignee", "reported_by", "closed_by")
    serializer_class = WorkOrderSerializer
    filterset_class = OrderFilter

    @extend_schema(request=FaultSerializer, responses={201: WorkOrderSerializer}, parameters=[IDEMPOTENCY_KEY])
    def create(self, request: Request) -> Response:
        """Report a fault."""

        def respond() -> Response:
            order = services.report_fault(WorkOrder(**validated(FaultSerializer, request.data)), actor(request))
            return Response(self.get_serializer(order).data, 201)

        return idempotent(request, respond)

    def _apply(self, change: Callable[[WorkOrder, User], None]) -> Response:
        def respond() -> Response:
            order = self.get_object()
            change(order, actor(self.request))
            return Response(self.get_serializer(order).data)

        return idempotent(self.request, respond)

    @_step(AssignmentSerializer)
    @action(detail=True, methods=["post"], write_role=Role.TECHNICIAN)
    def assign(self, request: Request, pk: str) -> Response:
        """Give the order to a person, or with null to nobody."""
        given = validated(AssignmentSerializer, request.data)
        return self._apply(lambda order, by: services.assign_order(order, by, **given))

    @_step(ClosingSerializer)
    @action(detail=True, methods=["post"], write_role=Role.TECHNICIAN)
    def close(self, request: Request, pk: str) -> Response:
        """Mark the order done, and write its intervention."""
        report = services.Report(**validated(ClosingSerializer, request.data))
        return self._apply(lambda order, by: services.close_order(order, by, report))

    @_step(SkippingSerializer)
    @action(detail=True, methods=["post"], write_role=Role.TECHNICIAN)
    def skip(self, request: Request, pk: str) -> Response:
        """Settle the order without doing it."""
        given = validated(SkippingSerializer, request.data)
        return self._apply(lambda order, by: services.skip_order(order, by, **given))

    @_step(None)
    @action(detail=True, methods=["post"], write_role=Role.TECHNICIAN)
    def reopen(self, request: Request, pk: str) -> Response:
        """Take back a closing, and with it the intervention."""
        return self._apply(services.reopen_order)
