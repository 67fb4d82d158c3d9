"""Calculations on supplied figures. They store nothing."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from maintenance_app.core.access import Role
from maintenance_app.planning.models import Plan
from reliability.scheduling import due_dates


def validated(serializer_class: type[serializers.Serializer[Any]], data: Any) -> dict[str, Any]:
    serializer = serializer_class(data=data)
    serializer.is_valid(raise_exception=True)
    return serializer.validated_data


class RecurrenceSerializer(serializers.Serializer[Any]):
    start = serializers.DateField()
    every = serializers.IntegerField(min_value=1, max_value=1_000_000)
    unit = serializers.ChoiceField(Plan.Unit.choices)
    count = serializers.IntegerField(min_value=1, max_value=10_000, default=12)


class DueDatesSerializer(serializers.Serializer[Any]):
    dates = serializers.ListField(child=serializers.DateField())


class DueDatesView(APIView):
    write_role = Role.VIEWER

    @extend_schema(request=RecurrenceSerializer, responses=DueDatesSerializer)
    def post(self, request: Request) -> Response:
        """The dates after `start`. Monthly from 31 January gives 28 February, then 31 March."""
        return Response({"dates": due_dates(**validated(RecurrenceSerializer, request.data))})
