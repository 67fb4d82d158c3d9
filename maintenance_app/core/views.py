from django.http import HttpRequest, HttpResponseBase
from django.utils.translation import gettext as _

from maintenance_app.core.access import Role, requires
from maintenance_app.core.changes import ChangeFilter, ChangeTable
from maintenance_app.core.models import Change
from maintenance_app.core.pages import list_page


@requires(Role.VIEWER)
def changes(request: HttpRequest) -> HttpResponseBase:
    lead = _("Who changed which record, from what to what.")
    rows = Change.objects.select_related("by")
    return list_page(request, _("Change history"), rows, ChangeTable, ChangeFilter, context={"lead": lead})
