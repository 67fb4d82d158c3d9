"""The demo plant: five published studies, and a simulated production line."""

from importlib import import_module
from importlib.util import find_spec

from django.conf import settings
from django.contrib.auth.hashers import make_password
from django.db import transaction

from maintenance_app.accounts.models import User
from maintenance_app.core.access import Role
from maintenance_app.core.models import Site
from maintenance_app.core.site import site_in_force
from maintenance_app.home import stored_secret
from maintenance_app.overview.demo import published, simulated
from maintenance_app.plant.models import Asset


def password() -> str:
    return stored_secret(settings.WEAROUT_HOME / "demo-password", 9)


def has_room() -> bool:
    return not Asset.objects.exists()


@transaction.atomic
def fill() -> None:
    """Make the accounts, assets and history; then each app's `demo.fill(engineer)` adds its part, in order."""
    Site.objects.update_or_create(pk=1, defaults={"name": "Demo plant", "currency": "DA", "is_demo": True})
    hashed = make_password(password())
    for role in Role.values:
        User.objects.get_or_create(username=role, defaults={"role": role, "password": hashed})
    engineer = User.objects.get(username=Role.ENGINEER)
    with site_in_force():
        published.fill()
        simulated.fill()
        for app in settings.WEAROUT_APPS[:-1]:
            if find_spec(f"maintenance_app.{app}.demo"):
                import_module(f"maintenance_app.{app}.demo").fill(engineer)
