"""The shape of "did it pay?"."""

from typing import Any

from rest_framework import serializers

from maintenance_app.planning.wording import VERDICTS


class SeenSerializer(serializers.Serializer[Any]):
    hours = serializers.FloatField(help_text="Operating hours under observation.")
    failures = serializers.IntegerField()
    renewals = serializers.IntegerField()
    cost = serializers.FloatField(help_text="At the costs that the advice weighed.")


class CountRangeSerializer(serializers.Serializer[Any]):
    expected = serializers.FloatField()
    low = serializers.IntegerField()
    high = serializers.IntegerField()


class PredictionSerializer(serializers.Serializer[Any]):
    """For the hours run since adoption, with 90 % ranges."""

    failures = CountRangeSerializer()
    renewals = serializers.FloatField()
    cost = serializers.FloatField()
    cost_low = serializers.FloatField()
    cost_high = serializers.FloatField()


class RateChangeSerializer(serializers.Serializer[Any]):
    """The failure rate since adoption over the rate before, with 90 % bounds."""

    ratio = serializers.FloatField(allow_null=True)
    low = serializers.FloatField()
    high = serializers.FloatField(allow_null=True)


class OutcomeSerializer(serializers.Serializer[Any]):
    verdict = serializers.ChoiceField(list(VERDICTS))
    since = SeenSerializer()
    before = SeenSerializer()
    predicted = PredictionSerializer()
    change = RateChangeSerializer(allow_null=True)
    saving = serializers.FloatField(allow_null=True, help_text="Against the rate of cost before adoption.")
    as_advised = serializers.BooleanField(help_text="False once the plan's interval has been edited.")
