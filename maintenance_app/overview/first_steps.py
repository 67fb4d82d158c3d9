"""What a new plant has still to do before it gets advice."""

from dataclasses import dataclass

from django.urls import reverse
from django.utils.translation import gettext as _

from maintenance_app.analysis.models import NEEDS_COSTS, Action, Analysis
from maintenance_app.core.access import Role
from maintenance_app.core.site import current_site
from maintenance_app.history.models import Intervention
from maintenance_app.plant.inheritance import plant_defaults


@dataclass(frozen=True)
class Step:
    title: str
    text: str
    button: str
    url: str
    role: Role
    done: bool


def first_steps() -> list[Step]:
    """None once some asset has its advice."""
    analyses = Analysis.objects.all()
    if analyses.filter(action__in=set(Action) - {Action.NEED_MORE_DATA}).exists():
        return []
    uncosted = analyses.filter(action=Action.NEED_MORE_DATA, reason=NEEDS_COSTS).light().order_by("-failures").first()
    site, logged = current_site(), Intervention.objects.exists()
    return [
        Step(
            _("Name the plant"),
            _("Give its currency and time zone too, so that the dates in your files are read rightly."),
            _("Plant settings"),
            reverse("plant:site"),
            Role.ADMIN,
            bool(site.name or site.currency or site.time_zone) or logged,
        ),
        Step(
            _("Bring in the history"),
            _("Upload an export from your maintenance system, or the workbook you keep. Its assets are made for you."),
            _("Import a file"),
            reverse("imports:list"),
            Role.ENGINEER,
            logged,
        ),
        Step(
            _("Say what work costs"),
            _("Two figures are enough: a planned replacement, and a breakdown with its lost production."),
            _("Enter the costs of %(asset)s") % {"asset": uncosted} if uncosted else _("Default costs"),
            uncosted.get_absolute_url() if uncosted else reverse("plant:defaults"),
            Role.ENGINEER,
            not uncosted and plant_defaults().failure_cost is not None,
        ),
        Step(
            _("Read the first advice"),
            _("A machine gets advice once it has its costs and three measured lives that ended in a failure."),
            _("Recommendations"),
            reverse("analysis:list"),
            Role.VIEWER,
            False,
        ),
    ]
