"""Short ways to put things in a plant."""

from datetime import UTC, datetime, timedelta

from maintenance_app.accounts.models import User
from maintenance_app.history.models import Intervention
from maintenance_app.history.services import save_intervention
from maintenance_app.jobs.registry import tasks
from maintenance_app.jobs.runner import run_next
from maintenance_app.jobs.services import enqueue
from maintenance_app.plant.models import Asset, Component
from maintenance_app.plant.services import save_asset

PASSWORD = "a long test password"


def at(text):
    """A moment, in UTC unless it says."""
    moment = datetime.fromisoformat(text)
    return moment if moment.tzinfo else moment.replace(tzinfo=UTC)


def person(role):
    """The test user named after a role."""
    return User.objects.filter(username=role).first() or User.objects.create_user(role, password=PASSWORD, role=role)


def make_asset(tag="P-1", **details):
    return save_asset(Asset(tag=tag, **details), None)


def log(asset, start, hours=1, kind="corrective", component="", **details):
    """Log work as a technician would. `hours=None` leaves its end unknown."""
    start = at(start) if isinstance(start, str) else start
    end = None if hours is None else start + timedelta(hours=hours)
    work = Intervention(
        asset=asset, kind=kind, started_at=start, ended_at=end, component=Component.called(component), **details
    )
    return save_intervention(work, None)


def worn_machine(tag, **details):
    """An asset whose ten lives all lie near 1,000 hours, in a log that ends with the last."""
    asset, clock = make_asset(tag, **details), at("2022-01-01")
    for life in (0, 900, 1100, 1000, 800, 1200, 950, 1050, 700, 1300, 1000):
        clock = log(asset, clock + timedelta(hours=life)).ended_at
    asset.periods.update(end=clock)
    return asset


def run_jobs():
    """Do all background work now. A test's transaction never commits, so its announcements are made here."""
    for _ in range(2):
        for name, task in tasks().items():
            if task.on:
                enqueue(task.function, key=name)
        while run_next():
            pass
