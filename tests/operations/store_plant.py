"""Store this release's plant for test_stored_plants.py: `python -m tests.operations.store_plant`."""

import os
import tomllib
from pathlib import Path

import django
from django.core.management import call_command

if __name__ == "__main__":
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()

    from maintenance_app.accounts.models import User
    from tests.support.furnished import furnish

    call_command("migrate", verbosity=0)
    furnish()
    # Nobody can sign in to a plant whose file is public.
    User.objects.update(password="!")
    here = Path(__file__).parent
    release = tomllib.loads((here.parents[1] / "pyproject.toml").read_text())["project"]["version"]
    call_command("backup", here / "stored_plants" / f"{release}.zip")
