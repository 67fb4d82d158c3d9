from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from maintenance_app.core.access import Role, actor, requires
from maintenance_app.core.pages import bind, form_page
from maintenance_app.core.site import load_site
from maintenance_app.plant import services
from maintenance_app.plant.forms import PlantDefaultsForm, SiteForm
from maintenance_app.plant.inheritance import plant_defaults


def _page(request: HttpRequest, title: str, form: SiteForm | PlantDefaultsForm, lead: StrOrPromise) -> HttpResponse:
    home = reverse("overview:dashboard")

    def save(form: SiteForm | PlantDefaultsForm) -> str:
        services.save_for_plant(form.instance, actor(request))
        return home

    return form_page(request, title, form, save, back=home, context={"lead": lead})


@requires(Role.ADMIN)
def site(request: HttpRequest) -> HttpResponse:
    lead = _("Amounts are never converted: the currency is only a label.")
    return _page(request, _("Plant settings"), bind(request, SiteForm, instance=load_site()), lead)


@requires(Role.ENGINEER)
def defaults(request: HttpRequest) -> HttpResponse:
    lead = _("These apply to every asset that has no value of its own or from its class. All are optional.")
    return _page(request, _("Default costs"), bind(request, PlantDefaultsForm, instance=plant_defaults()), lead)
