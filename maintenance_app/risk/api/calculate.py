"""Block diagrams and fault trees worked out from the request alone."""

from typing import Any

from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from maintenance_app.analysis.replies import NoteSerializer
from maintenance_app.core.access import Role
from reliability import InvalidInput
from reliability.life import make_law
from reliability.life.laws import LAWS
from reliability.systems import Block, Group, Unit, analyse_diagram, analyse_tree, read_open_psa
from reliability.systems.blocks import GROUP_KINDS, MAX_BLOCKS, MAX_DEPTH, too_large
from reliability.systems.fault_trees import MAX_LISTED


class SystemLawSerializer(serializers.Serializer[Any]):
    name = serializers.ChoiceField(list(LAWS))
    shape = serializers.FloatField(required=False)
    scale = serializers.FloatField(required=False)
    location = serializers.FloatField(required=False)
    mu = serializers.FloatField(required=False)
    sigma = serializers.FloatField(required=False)


@extend_schema_field({"type": "array", "items": {"$ref": "#/components/schemas/BlockRequest"}})
class InnerBlocksField(serializers.ListField):
    child = serializers.DictField()


class BlockSerializer(serializers.Serializer[Any]):
    """A unit has a `law`; a group has a `type` and `blocks`."""

    law = SystemLawSerializer(required=False)
    repair_time = serializers.FloatField(required=False, help_text="A unit's mean downtime, for availability.")
    type = serializers.ChoiceField(GROUP_KINDS, required=False)
    blocks = InnerBlocksField(required=False, max_length=MAX_BLOCKS)
    required = serializers.IntegerField(required=False, help_text="How many blocks must work; 1 unless given.")
    switch = serializers.FloatField(required=False, help_text="The chance that a spare starts; 1 unless given.")


class SystemSerializer(serializers.Serializer[Any]):
    time = serializers.FloatField()
    block = BlockSerializer()


class FaultTreeSerializer(serializers.Serializer[Any]):
    open_psa = serializers.CharField(help_text="An Open-PSA document.")
    mission_time = serializers.FloatField(required=False, help_text="Hours, for events with a rate or a law.")
    top = serializers.CharField(required=False, help_text="The top gate, where the document has several.")
    listed = serializers.IntegerField(min_value=0, max_value=MAX_LISTED, default=20, help_text="Cut sets to list.")


class ImprovementSerializer(serializers.Serializer[Any]):
    path = serializers.ListField(child=serializers.IntegerField(), help_text="Positions from the top, counted from 0.")
    reliability = serializers.FloatField()
    gain = serializers.FloatField(help_text="What the system's reliability gains if this unit lasts twice as long.")


class SystemResultSerializer(serializers.Serializer[Any]):
    reliability = serializers.FloatField()
    unreliability = serializers.FloatField()
    mean_life = serializers.FloatField(allow_null=True)
    availability = serializers.FloatField(allow_null=True)
    improvements = ImprovementSerializer(many=True)
    times = serializers.ListField(child=serializers.FloatField())
    curve = serializers.ListField(child=serializers.FloatField(), help_text="The reliability at `times`.")
    warnings = NoteSerializer(many=True)


class CutSetSerializer(serializers.Serializer[Any]):
    events = serializers.ListField(child=serializers.CharField())
    probability = serializers.FloatField()


class ImportanceSerializer(serializers.Serializer[Any]):
    """p is the event's probability and P the top's; P1 and P0 are P with the event certain and impossible."""

    event = serializers.CharField()
    probability = serializers.FloatField()
    birnbaum = serializers.FloatField(help_text="P1 − P0")
    criticality = serializers.FloatField(allow_null=True, help_text="(P − P0) / P, the Fussell–Vesely measure")
    diagnosis = serializers.FloatField(allow_null=True, help_text="p P1 / P")
    achievement_worth = serializers.FloatField(allow_null=True, help_text="P1 / P")
    reduction_worth = serializers.FloatField(allow_null=True, help_text="P / P0")


class FaultTreeResultSerializer(serializers.Serializer[Any]):
    probability = serializers.FloatField()
    cut_set_count = serializers.IntegerField()
    cut_sets = CutSetSerializer(many=True)
    importance = ImportanceSerializer(many=True)
    warnings = NoteSerializer(many=True)


def _block(data: dict[str, Any], place: str, depth: int = 0) -> Block:
    """A refusal names the field by its place, as in `block.blocks.2.law.scale`."""
    if depth > MAX_DEPTH:
        raise too_large()
    checked = BlockSerializer(data=data)
    if not checked.is_valid():
        raise serializers.ValidationError({place: checked.errors})
    given = checked.validated_data
    is_unit = "law" in given
    for name in given.keys() & ({"type", "blocks", "required", "switch"} if is_unit else {"repair_time"}):
        raise InvalidInput(f"{place}.{name}", "unit_or_group", "a block is a unit or a group")
    if not is_unit and "type" not in given:
        raise InvalidInput(place, "unit_or_group", "a block is a unit or a group")
    inner = tuple(_block(item, f"{place}.blocks.{i}", depth + 1) for i, item in enumerate(given.pop("blocks", [])))
    try:
        return Unit(make_law(**given.pop("law")), **given) if is_unit else Group(given.pop("type"), inner, **given)
    except InvalidInput as error:
        error.field = f"{place}.{'law.' if is_unit and error.field != 'repair_time' else ''}{error.field}"
        raise


class SystemView(APIView):
    write_role = Role.VIEWER

    @extend_schema(request=SystemSerializer, responses=SystemResultSerializer)
    def post(self, request: Request) -> Response:
        """Reliability at `time`, mean life, availability and the unit most worth improving, of a block diagram."""
        asked = SystemSerializer(data=request.data)
        asked.is_valid(raise_exception=True)
        result = analyse_diagram(_block(asked.validated_data["block"], "block"), asked.validated_data["time"])
        return Response(SystemResultSerializer(result).data)


class FaultTreeView(APIView):
    write_role = Role.VIEWER

    @extend_schema(request=FaultTreeSerializer, responses=FaultTreeResultSerializer)
    def post(self, request: Request) -> Response:
        """The exact top probability, minimal cut sets and importance measures of a fault tree."""
        asked = FaultTreeSerializer(data=request.data)
        asked.is_valid(raise_exception=True)
        given = asked.validated_data
        try:
            tree = read_open_psa(given["open_psa"], given.get("mission_time"), given.get("top"))
        except InvalidInput as error:
            error.field = "open_psa" if error.field == "tree" else error.field
            raise
        return Response(FaultTreeResultSerializer(analyse_tree(tree, given["listed"])).data)
