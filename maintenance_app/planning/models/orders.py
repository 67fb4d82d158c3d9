from typing import Self

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from maintenance_app.history.models import Intervention, Kind
from maintenance_app.planning.models.plans import Plan
from maintenance_app.planning.models.stops import PlannedStop
from maintenance_app.planning.models.work import Work
from maintenance_app.plant.models import Asset


class WorkOrderQuerySet(models.QuerySet["WorkOrder"]):
    def open(self) -> Self:
        return self.filter(status=WorkOrder.Status.OPEN)

    def overdue(self) -> Self:
        return self.open().filter(due_on__lt=timezone.localdate())

    def settled(self) -> Self:
        return self.filter(status__in=[WorkOrder.Status.DONE, WorkOrder.Status.SKIPPED])

    def unclaimed(self) -> Self:
        """Those given to nobody, or to someone whose account has since been closed."""
        return self.filter(models.Q(assignee=None) | models.Q(assignee__is_active=False))

    def open_to(self, user_id: int) -> Self:
        """A person's own open orders, and those that nobody has taken."""
        return (self.filter(assignee=user_id) | self.unclaimed()).open()


class WorkOrder(Work):
    """One visit of a plan, or the repair of a reported fault."""

    class Status(models.TextChoices):
        OPEN = "open", _("Open")
        DONE = "done", _("Done")
        SKIPPED = "skipped", _("Skipped")
        # Its notice has not begun, its plan is paused, or the order before it was reopened.
        HELD = "held", _("On hold")

    status = models.CharField(_("status"), max_length=8, choices=Status, default=Status.OPEN)
    due_on = models.DateField(_("due"), default=timezone.localdate)
    stop = models.ForeignKey(
        PlannedStop, models.PROTECT, null=True, blank=True, related_name="orders", verbose_name=_("planned stop")
    )
    ticked = models.JSONField(_("steps done"), default=list, blank=True)
    note = models.TextField(_("note"), max_length=4000, blank=True)
    closed_at = models.DateTimeField(_("closed"), null=True, blank=True)
    closed_on = models.DateField(null=True, editable=False)
    closed_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, editable=False, related_name="+")
    intervention = models.OneToOneField(Intervention, models.SET_NULL, null=True, editable=False, related_name="+")
    created_at = models.DateTimeField(default=timezone.now, editable=False)
    reported_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, editable=False, related_name="+"
    )

    # Its place in its plan: see `timing.Visit`.
    plan = models.ForeignKey(Plan, models.PROTECT, null=True, editable=False, related_name="orders", db_index=False)
    sequence = models.PositiveIntegerField(default=0, editable=False)
    step = models.PositiveSmallIntegerField(default=1, editable=False)
    planned_on = models.DateField(default=timezone.localdate, editable=False)
    origin_on = models.DateField(null=True, editable=False)
    used_up_at = models.DateTimeField(null=True, editable=False)
    meter_mark = models.FloatField(null=True, editable=False)

    objects = WorkOrderQuerySet.as_manager()

    class Meta:
        ordering = ["due_on", "id"]
        verbose_name = _("work order")
        indexes = [
            models.Index(fields=["status", "due_on"], name="order_by_status"),
            # Schedule compliance over a year is read from this index alone.
            models.Index(fields=["due_on", "status", "closed_on", "plan", "asset"], name="order_by_date"),
        ]
        constraints = [
            models.UniqueConstraint(fields=["plan", "sequence"], name="one_order_a_visit"),
            models.UniqueConstraint(fields=["plan"], condition=models.Q(status="open"), name="one_open_order_a_plan"),
        ]

    def __str__(self) -> str:
        return f"{self.number} {self.title}"

    def get_absolute_url(self) -> str:
        return reverse("planning:order", args=[self.pk])

    @property
    def number(self) -> str:
        return f"#{self.pk}"

    @property
    def is_settled(self) -> bool:
        return self.status in (self.Status.DONE, self.Status.SKIPPED)

    @property
    def is_overdue(self) -> bool:
        return self.status == self.Status.OPEN and self.due_on < timezone.localdate()


class Forecast(models.Model):
    """A coming visit that has no open order yet. Stored, so that a calendar need not work through every plan."""

    plan = models.ForeignKey(Plan, models.CASCADE, related_name="forecasts")
    asset = models.ForeignKey(Asset, models.CASCADE, related_name="+")
    sequence = models.PositiveIntegerField()
    kind = models.CharField(_("kind"), max_length=12, choices=Kind)
    due_on = models.DateField(_("due"))
    labour_hours = models.FloatField(null=True)

    class Meta:
        ordering = ["due_on", "id"]
        indexes = [models.Index(fields=["due_on", "labour_hours"], name="forecast_by_date")]

    def __str__(self) -> str:
        return f"{self.plan}, {self.due_on}"
