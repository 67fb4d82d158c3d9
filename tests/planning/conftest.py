from datetime import date

import pytest
from django.utils import timezone

from maintenance_app.planning import services
from tests.support.plant import at, person


@pytest.fixture
def now(monkeypatch):
    """`now("2027-01-31")` sets the clock, to noon UTC unless a time is given."""
    real = timezone.datetime
    moments = []

    class Stopped(real):
        @classmethod
        def now(cls, tz=None):
            return moments[-1]

    def set_clock(text):
        moments.append(at(text if len(text) > 10 else f"{text} 12:00"))
        return moments[-1]

    set_clock("2027-01-31")
    # Fields hold `timezone.now` itself as their default, so it is what that function calls that is replaced.
    monkeypatch.setattr(timezone, "datetime", Stopped)
    return set_clock


@pytest.fixture
def make_plan(asset, now):
    """A plan counted from 31 January 2027, monthly unless it says."""

    def make(**details):
        defaults = {"asset": asset, "title": "Grease", "starts_on": date(2027, 1, 31), "lead_days": 40}
        return services.create_plan(by=None, **defaults | ({} if "usage" in details else {"every": 1}) | details)

    return make


@pytest.fixture
def finish(now):
    """Close the plan's next order on a day, and give the plan's new date."""

    def close(plan, day, **report):
        now(day)
        services.close_order(services.issue_order(plan, None), person("technician"), services.Report(**report))
        plan.refresh_from_db()
        return str(plan.next_due)

    return close
