from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from maintenance_app.core.models import Record


class Study(Record):
    """The workbench's fields as they were typed. No result is kept, so none can go stale."""

    name = models.CharField(
        _("name"), max_length=120, unique=True, error_messages={"unique": _("Another study has this name.")}
    )
    notes = models.TextField(
        _("notes"), max_length=4000, blank=True, help_text=_("Where the data come from, and what you concluded.")
    )
    inputs = models.JSONField(_("inputs"), default=dict, blank=True)
    author = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, editable=False, related_name="+", verbose_name=_("author")
    )
    saved_at = models.DateTimeField(_("saved"), auto_now=True)

    class Meta:
        ordering = ["name"]
        verbose_name = _("workbench study")

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("workbench:study", args=[self.pk])
