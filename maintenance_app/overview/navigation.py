"""The menu and an asset's tabs."""

from dataclasses import dataclass
from typing import Any

from django.http import HttpRequest
from django.urls import reverse
from django.utils.functional import SimpleLazyObject
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from maintenance_app.core.access import Role, has_role
from maintenance_app.core.site import current_site


@dataclass(frozen=True)
class Entry:
    label: StrOrPromise
    route: str
    icon: str
    role: Role = Role.VIEWER


MENU: list[tuple[StrOrPromise, list[Entry]]] = [
    ("", [Entry(_("Dashboard"), "overview:dashboard", "gauge")]),
    (
        _("Plant"),
        [
            Entry(_("Assets"), "plant:assets", "machine"),
            Entry(_("Interventions"), "history:interventions", "spanner"),
            Entry(_("Imports"), "imports:list", "upload", Role.ENGINEER),
            Entry(_("Data quality"), "imports:quality", "check"),
        ],
    ),
    (
        _("Analysis"),
        [
            Entry(_("Recommendations"), "analysis:list", "target"),
            Entry(_("Indicators"), "overview:indicators", "trend"),
            Entry(_("Pareto"), "history:pareto", "bars"),
            Entry(_("Risk studies"), "risk:index", "tree"),
            Entry(_("Workbench"), "workbench:index", "curve"),
            Entry(_("Reports"), "overview:reports", "page"),
        ],
    ),
    (
        _("Work"),
        [
            Entry(_("My work"), "planning:my_work", "person", Role.TECHNICIAN),
            Entry(_("Work orders"), "planning:orders", "list"),
            Entry(_("Plans"), "planning:plans", "repeat"),
            Entry(_("Schedule"), "planning:calendar", "calendar"),
            Entry(_("Spares"), "planning:spares", "box"),
        ],
    ),
]
ACCOUNT_MENU = [
    Entry(_("My account"), "accounts:profile", "person"),
    Entry(_("People"), "accounts:people", "person", Role.ADMIN),
    Entry(_("Plant settings"), "plant:site", "sliders", Role.ADMIN),
    Entry(_("Default costs"), "plant:defaults", "sliders", Role.ENGINEER),
    Entry(_("Change history"), "core:changes", "repeat"),
    Entry(_("System status"), "jobs:status", "gauge", Role.ENGINEER),
    Entry(_("Glossary"), "core:glossary", "page"),
    Entry(_("API"), "api:docs", "page"),
]


def _links(request: HttpRequest, entries: list[Entry]) -> list[dict[str, Any]]:
    allowed = (entry for entry in entries if has_role(request.user, entry.role))
    return [{"label": entry.label, "url": reverse(entry.route), "icon": entry.icon} for entry in allowed]


def _menu(request: HttpRequest) -> list[tuple[StrOrPromise, list[dict[str, Any]]]]:
    groups = [(title, _links(request, entries)) for title, entries in MENU]
    above = [
        link
        for _title, links in groups
        for link in links
        if request.path == link["url"] or (link["url"] != "/" and request.path.startswith(link["url"]))
    ]
    if above:
        max(above, key=lambda link: len(link["url"]))["current"] = True
    return groups


def navigation(request: HttpRequest) -> dict[str, Any]:
    return {
        "plant": SimpleLazyObject(current_site),
        "menu": lambda: _menu(request),
        "account_menu": lambda: _links(request, ACCOUNT_MENU),
    }
