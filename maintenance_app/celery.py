"""The Celery application: `celery -A maintenance_app worker` and `celery -A maintenance_app beat`."""

import os

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "maintenance_app.settings")

from maintenance_app.jobs.broker import app

__all__ = ["app"]
