"""The units that a study's times may be in. They label results and change no figure."""

from dataclasses import dataclass

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from maintenance_app.core.numbers import NBSP, UNKNOWN, money, number
from maintenance_app.core.site import current_site


@dataclass(frozen=True)
class Unit:
    name: StrOrPromise
    after_number: StrOrPromise
    one: StrOrPromise

    def time(self, value: float | None) -> str:
        return UNKNOWN if value is None else f"{number(value)}{NBSP}{self.after_number}"

    def rate(self, value: float | None) -> str:
        return UNKNOWN if value is None else f"{money(value)}/{self.one}"

    @property
    def money_per(self) -> str:
        return gettext("%(money)s per %(unit)s") % {"money": current_site().currency or _("Money"), "unit": self.one}


UNITS = {
    "hours": Unit(_("hours"), _("h"), _("h")),
    "days": Unit(_("days"), _("days"), _("day")),
    "months": Unit(_("months"), _("months"), _("month")),
    "years": Unit(_("years"), _("years"), _("year")),
    "cycles": Unit(_("cycles"), _("cycles"), _("cycle")),
    "kilometres": Unit(_("kilometres"), _("km"), _("km")),
}
