from typing import Self

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models.functions import Coalesce
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from maintenance_app.analysis.scopes import Scope
from maintenance_app.core.fields import hours_field, money_field, validate_year
from maintenance_app.history.models import Kind, Restores
from maintenance_app.planning.models.work import Work
from maintenance_app.plant.models import Component, FailureMode, Meter
from reliability.scheduling import Recurrence

MAX_YEARS = 100


class PlanQuerySet(models.QuerySet["Plan"]):
    def adopted(self) -> Self:
        return self.filter(adopted_on__isnull=False)

    def following(self, scope: Scope) -> Self:
        """The active plan, if any, that was adopted from the advice on an asset or on one of its parts."""
        part = {"advice_component": scope.component, "advice_mode": scope.failure_mode}
        return self.adopted().filter(asset=scope.asset, active=True, **part)


class Plan(Work):
    """Work that recurs on the calendar, on use, or on whichever comes first."""

    class Unit(models.TextChoices):
        DAY = "day", _("days")
        WEEK = "week", _("weeks")
        MONTH = "month", _("months")
        YEAR = "year", _("years")

    class Basis(models.TextChoices):
        FIXED = "fixed", _("Fixed: from when it was due")
        FLOATING = "floating", _("Floating: from when it was done")

    class Restart(models.TextChoices):
        NEVER = "never", _("Nothing else")
        OVERHAUL = "overhaul", _("A planned replacement or overhaul")
        RENEWAL = "renewal", _("Any replacement, also after a failure")

    every = models.PositiveIntegerField(
        _("every"), null=True, blank=True, validators=[MinValueValidator(1), MaxValueValidator(100_000)]
    )
    unit = models.CharField(_("unit"), max_length=5, choices=Unit, default=Unit.MONTH)
    usage = models.FloatField(
        _("use between services"),
        null=True,
        blank=True,
        validators=[MinValueValidator(0.001), MaxValueValidator(1e12)],
        help_text=_("In operating hours, or in the unit of the meter chosen."),
    )
    meter = models.ForeignKey(Meter, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("meter"))
    basis = models.CharField(_("next date"), max_length=8, choices=Basis, default=Basis.FIXED)
    restart = models.CharField(_("count restarts at"), max_length=8, choices=Restart, default=Restart.NEVER)
    starts_on = models.DateField(
        _("counted from"),
        default=timezone.localdate,
        validators=[validate_year],
        help_text=_("When it was last done. The first order is due one interval later."),
    )
    lead_days = models.PositiveSmallIntegerField(
        _("days of notice"),
        default=14,
        validators=[MaxValueValidator(365)],
        help_text=_("How long before its date a work order appears."),
    )
    periods = models.PositiveSmallIntegerField(
        _("visits in a cycle, K"),
        null=True,
        blank=True,
        validators=[MinValueValidator(2), MaxValueValidator(1000)],
        help_text=_("With 4, three services are followed by an overhaul."),
    )
    overhaul_hours = hours_field(_("duration of the overhaul (h)"))
    restores = models.CharField(
        _("restores"),
        max_length=8,
        choices=Restores,
        blank=True,
        help_text=_("Left empty, replacements and overhauls renew, and other work does not."),
    )
    parts_cost = money_field(_("parts cost"))
    active = models.BooleanField(_("active"), default=True)

    # The advice as it stood when it was adopted; see `adoption.Adopted`.
    recommendation = models.JSONField(null=True, editable=False)
    adopted_on = models.DateField(_("adopted on"), null=True, editable=False)
    # The part that the advice was about, if not the whole asset. Keys, so that they follow when two names are merged.
    advice_component = models.ForeignKey(Component, models.PROTECT, null=True, editable=False, related_name="+")
    advice_mode = models.ForeignKey(FailureMode, models.PROTECT, null=True, editable=False, related_name="+")
    # Advice outside this range gives a notice. With no range, any advice to act does.
    near_low = models.FloatField(null=True, editable=False)
    near_high = models.FloatField(null=True, editable=False)
    ended_on = models.DateField(null=True, editable=False)

    # `starts_on` as a moment, fixed when it is set, so that a later change of time zone moves nothing.
    starts_at = models.DateTimeField(default=timezone.now, editable=False)
    # Orders up to this one were settled before `starts_on` was last set, and no longer bear on the dates.
    counts_after = models.PositiveIntegerField(default=0, editable=False)

    # Kept by `generation`.
    next_due = models.DateField(_("next due"), null=True, editable=False, db_index=True)
    counted_at = models.DateTimeField(null=True, editable=False)
    counted_offset = models.DurationField(null=True, editable=False)
    review_on = models.DateField(null=True, editable=False)
    seen_revision = models.PositiveBigIntegerField(default=0, editable=False)

    objects = PlanQuerySet.as_manager()

    class Meta:
        ordering = ["id"]
        verbose_name = _("plan")
        constraints = [
            models.UniqueConstraint(
                "asset",
                Coalesce("advice_component", 0, output_field=models.BigIntegerField()),
                Coalesce("advice_mode", 0, output_field=models.BigIntegerField()),
                condition=models.Q(active=True, adopted_on__isnull=False),
                name="one_adopted_plan_a_scope",
            )
        ]

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("planning:plan", args=[self.pk])

    @property
    def scope(self) -> Scope:
        return Scope(self.asset_id, self.advice_component_id, self.advice_mode_id)

    def clean(self) -> None:
        errors: dict[str, StrOrPromise] = {}
        if self.every is None and self.usage is None:
            errors["every"] = _("Say how often: on the calendar, on use, or both.")
        on_calendar = self.every and self.every > 0 and self.unit in self.Unit.values
        if on_calendar and Recurrence(self.starts_on, self.every or 1, self.unit).mean_days > MAX_YEARS * 366:
            errors["every"] = _("This is longer than %(years)s years.") % {"years": MAX_YEARS}
        if self.meter and self.meter.asset_id != self.asset_id:
            errors["meter"] = _("Choose one of this asset's meters.")
        if self.meter and self.usage is None:
            errors["usage"] = _("Say how far the meter advances between services.")
        if self.kind == Kind.CORRECTIVE:
            errors["kind"] = _("Corrective work cannot be planned; report a fault instead.")
        if self.periods and self.kind in (Kind.REPLACEMENT, Kind.OVERHAUL):
            errors["kind"] = _("In a cycle, this is the kind of the services that come before the overhaul.")
        rivals = Plan.objects.following(self.scope).exclude(pk=self.pk)
        if self.active and self.adopted_on and rivals.exists():
            errors["active"] = _("Newer advice has been adopted for this asset. Pause that plan first.")
        if errors:
            raise ValidationError(errors)
