from functools import cached_property
from typing import Any, Self

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models.functions import Coalesce, Greatest
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from maintenance_app.analysis.packing import Inputs
from maintenance_app.analysis.scopes import Scope
from maintenance_app.core.models import Record
from maintenance_app.core.wording import say
from maintenance_app.history.models import Intervention
from maintenance_app.plant.models import Asset, Component, FailureMode
from reliability import EngineError
from reliability.life import Law, make_law
from reliability.policies import Problem

NEEDS_COSTS = "costs_missing"


class Action(models.TextChoices):
    REPLACE_AT_AGE = "replace_at_age", _("Replace at age")
    PERIODIC = "periodic", _("Renew periodically")
    RUN_TO_FAILURE = "run_to_failure", _("Run to failure")
    NEED_MORE_DATA = "need_more_data", _("No advice yet")


class RepairModel(models.TextChoices):
    RENEWAL = "renewal", _("Renewal: each repair leaves it as new")
    POWER_LAW = "power_law", _("Power law: a repair leaves it as old")
    KIJIMA_1 = "kijima1", _("Kijima I: a repair undoes part of the wear since the last one")
    KIJIMA_2 = "kijima2", _("Kijima II: a repair undoes part of all the wear")


class LawName(models.TextChoices):
    WEIBULL = "weibull", _("Weibull")
    WEIBULL_3 = "weibull3", _("Weibull, three parameters")
    EXPONENTIAL = "exponential", _("Exponential")
    LOGNORMAL = "lognormal", _("Lognormal")
    NORMAL = "normal", _("Normal")
    GAMMA = "gamma", _("Gamma")


class Phase(models.TextChoices):
    INFANT = "infant", _("Early failures")
    RANDOM = "random", _("Random failures")
    WEAR_OUT = "wear_out", _("Wears out")
    UNDETERMINED = "undetermined", _("Not yet known")


class Scoped(models.Model):
    """A row about a whole asset, or about one of its components or failure modes."""

    asset_id: int
    component = models.ForeignKey(
        Component, models.CASCADE, null=True, blank=True, related_name="+", verbose_name=_("component"), db_index=False
    )
    failure_mode = models.ForeignKey(
        FailureMode,
        models.CASCADE,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("failure mode"),
        db_index=False,
    )

    class Meta:
        abstract = True

    def get_absolute_url(self) -> str:
        return self.scope.url()

    @property
    def scope(self) -> Scope:
        return Scope(self.asset_id, self.component_id, self.failure_mode_id)

    @property
    def part(self) -> Component | FailureMode | None:
        return self.component or self.failure_mode


class AnalysisQuerySet(models.QuerySet["Analysis"]):
    def whole(self) -> Self:
        """Those of whole assets, one an asset."""
        return self.filter(scope_key="")

    def in_service(self) -> Self:
        """Few assets are retired, so naming those is quicker than joining all the others."""
        return self.exclude(asset__in=Asset.objects.retired())

    def advising(self) -> Self:
        """Those that recommend an interval for an asset in service."""
        return self.in_service().filter(interval__isnull=False)

    def of_machines(self) -> Self:
        """Without retired assets, and without the sites and lines that have no failures of their own."""
        groups = Asset.objects.filter(level__in=set(Asset.Level.values) - {Asset.Level.MACHINE})
        return self.in_service().exclude(failures=0, asset__in=groups)

    def ranked(self, *columns: str) -> Self:
        """By yearly saving, or by the columns named ("-" for descending); unknowns last."""
        keys = [
            (models.F(name[1:]).desc if name.startswith("-") else models.F(name).asc)(nulls_last=True)
            for name in columns or ["-yearly_saving", "-failures"]
        ]
        return self.order_by(*keys, "pk")

    def savings(self) -> dict[str, Any]:
        """The yearly `saving` of those that advise an interval, and how many `assets` they are about.

        Advice on an asset and on its parts spares the same failures, so each asset counts once: as a whole, by
        components or by failure modes, whichever saves most.
        """
        ways = [models.Q(scope_key=""), *(models.Q(scope_key__startswith=way) for way in ("component", "failure_mode"))]
        best = Greatest(*(models.Sum("yearly_saving", filter=way, default=0.0) for way in ways))
        by_asset = self.advising().order_by().values("asset").annotate(best=best)
        return by_asset.aggregate(saving=models.Sum("best", default=0.0), assets=models.Count("best"))

    def light(self) -> Self:
        """For lists: with the names of what each is about, and without the stored inputs."""
        return self.select_related("asset", "component", "failure_mode").defer("packed_inputs", "details")


def _figure(label: Any) -> "models.FloatField[float | None, float | None]":
    return models.FloatField(label, null=True)


class Analysis(Scoped):
    """What was concluded from one revision of an asset. Times are operating hours, and rates are per operating hour.

    `details` holds the rest of the engine's results as codes and values; see `conclusions.py`.
    """

    asset = models.ForeignKey(Asset, models.CASCADE, related_name="analyses", verbose_name=_("asset"), db_index=False)
    # Never null, unlike the two columns that it stands for, so that one constraint serves a bulk upsert.
    scope_key = models.CharField(max_length=40, blank=True)
    revision = models.PositiveBigIntegerField()
    computed_at = models.DateTimeField(_("computed"))
    error = models.TextField(_("error"), blank=True)

    action = models.CharField(_("advice"), max_length=16, choices=Action, default=Action.NEED_MORE_DATA)
    reason = models.CharField(_("reason"), max_length=30, blank=True)
    interval = _figure(_("interval"))
    near_low = _figure(_("shortest near-optimal interval"))
    near_high = _figure(_("longest near-optimal interval"))
    chance_better = _figure(_("chance of being better"))
    yearly_saving = _figure(_("yearly saving"))
    due_in = _figure(_("due in"))
    hours_a_year = _figure(_("operating hours a year"))

    model = models.CharField(_("repair model"), max_length=10, choices=RepairModel, default=RepairModel.RENEWAL)
    failures = models.PositiveIntegerField(_("failures"), default=0)
    suspensions = models.PositiveIntegerField(_("suspensions"), default=0)
    shape = _figure(_("shape β"))
    scale = _figure(_("scale η"))
    phase = models.CharField(_("phase of life"), max_length=12, choices=Phase, default=Phase.UNDETERMINED)
    age = _figure(_("present age"))
    chance_30_days = _figure(_("chance of failing in 30 days"))

    details = models.JSONField(default=dict)
    packed_inputs = models.BinaryField(default=b"")

    objects = AnalysisQuerySet.as_manager()

    class Meta:
        verbose_name = _("analysis")
        constraints = [models.UniqueConstraint(fields=["asset", "scope_key"], name="one_analysis_a_scope")]
        indexes = [
            models.Index(fields=["yearly_saving"], name="analysis_by_saving"),
            models.Index(fields=["action", "yearly_saving", "failures"], name="analysis_by_action"),
            models.Index(fields=["chance_30_days"], name="analysis_by_risk"),
            # Rows are large, so counts and totals over the plant are read from this index alone.
            models.Index(
                fields=["asset", "scope_key", "revision", "failures", "action", "reason", "interval", "yearly_saving"],
                name="analysis_summary",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.asset}: {self.part}" if self.part else str(self.asset)

    @property
    def behind(self) -> bool:
        return self.revision < self.asset.revision

    @property
    def verdict(self) -> tuple[str, str]:
        """The advice in two or three words, and the tone of its badge."""
        if self.error:
            return gettext("Analysis failed"), "bad"
        if self.reason == NEEDS_COSTS:
            return gettext("Needs costs"), "warn"
        if self.reason == "too_few_failures":
            return gettext("Too few failures"), ""
        tone = "good" if self.interval else "info" if self.action == Action.RUN_TO_FAILURE else ""
        return str(Action(self.action).label), tone

    @property
    def as_old(self) -> bool:
        """Whether repairs are taken not to renew; the law is then on real age, and gives the intensity of failure."""
        return self.model != RepairModel.RENEWAL

    @property
    def policy(self) -> str:
        """The name, in `reliability.policies`, of the policy that an interval is sought for."""
        return "minimal_repair" if self.as_old else "age"

    @cached_property
    def law(self) -> Law | None:
        """Given, pooled or fitted, as `details["law"]["source"]` says."""
        stored = self.details.get("law")
        return make_law(stored["name"], **stored["parameters"]) if stored else None

    @property
    def advice(self) -> dict[str, Any]:
        """The fields of `reliability.advice.Advice`, with notes in their stored form."""
        return self.details.get("advice", {})

    @property
    def costs(self) -> dict[str, float | None]:
        """Preventive, failure, repair and overhaul, from settings or history."""
        return {name: cost["value"] for name, cost in self.details.get("costs", {}).items()}

    @property
    def advised_costs(self) -> tuple[float | None, float | None]:
        """The costs that the advice weighed: a planned renewal, and a failure."""
        planned, unplanned = self.details.get("weighed", ("preventive", "failure"))
        return self.costs.get(planned), self.costs.get(unplanned)

    @cached_property
    def inputs(self) -> Inputs:
        return Inputs.unpack(self.packed_inputs)


class Assumptions(Scoped, Record):
    """What an engineer has decided in place of the data: the repair model, the law, or both."""

    asset = models.ForeignKey(Asset, models.CASCADE, related_name="assumptions", verbose_name=_("asset"))
    model = models.CharField(_("repair model"), max_length=10, choices=RepairModel, blank=True)
    law = models.CharField(_("given law"), max_length=12, choices=LawName, blank=True)
    shape = models.FloatField(_("shape β"), null=True, blank=True)
    scale = models.FloatField(_("scale η (h)"), null=True, blank=True)
    location = models.FloatField(_("location γ (h)"), null=True, blank=True)
    mu = models.FloatField(
        _("mean μ"), null=True, blank=True, help_text=_("Of the life in hours, or of its logarithm.")
    )
    sigma = models.FloatField(_("standard deviation σ"), null=True, blank=True)
    source = models.CharField(
        _("reason or source"), max_length=300, blank=True, help_text=_("Such as the manual or study it comes from.")
    )

    PARAMETERS = ("shape", "scale", "location", "mu", "sigma")

    class Meta:
        ordering = ["id"]
        verbose_name = _("assumptions of an analysis")
        constraints = [
            models.UniqueConstraint(
                "asset",
                Coalesce("component", 0, output_field=models.BigIntegerField()),
                Coalesce("failure_mode", 0, output_field=models.BigIntegerField()),
                name="one_set_of_assumptions_a_scope",
                violation_error_message=_("This already has its assumptions: change those."),
            )
        ]

    def __str__(self) -> str:
        return f"{self.asset}: {self.part}" if self.part else str(self.asset)

    @property
    def given_law(self) -> Law | None:
        parameters = {name: value for name in self.PARAMETERS if (value := getattr(self, name)) is not None}
        return make_law(self.law, **parameters) if self.law else None

    def clean(self) -> None:
        if self.component_id and self.failure_mode_id:
            raise ValidationError({"failure_mode": _("Name a component or a failure mode, not both.")})
        if not self.law and any(getattr(self, name) is not None for name in self.PARAMETERS):
            raise ValidationError({"law": _("Choose the law that these parameters belong to, or empty them.")})
        if self.law and self.model in (RepairModel.KIJIMA_1, RepairModel.KIJIMA_2):
            raise ValidationError({"model": _("Kijima's models are fitted to the log, and cannot take a given law.")})
        try:
            if self.law in LawName.values and (law := self.given_law):
                Problem(law)
        except EngineError as refusal:
            field = getattr(refusal, "field", "law")
            raise ValidationError({field if field in self.PARAMETERS else "law": say(refusal.note)}) from refusal


class Exclusion(Record):
    """Leaves out of every fit the lives that one intervention ends."""

    # No constraint, which the database would check for each row of an import that is undone.
    intervention = models.OneToOneField(
        Intervention, models.CASCADE, db_constraint=False, related_name="+", verbose_name=_("intervention")
    )
    reason = models.CharField(
        _("reason"), max_length=300, help_text=_("Why this life says nothing of the machine, such as a collision.")
    )

    class Meta:
        ordering = ["id"]
        verbose_name = _("excluded lifetime")

    def __str__(self) -> str:
        return str(self.intervention)

    @property
    def asset_id(self) -> int:
        return self.intervention.asset_id
