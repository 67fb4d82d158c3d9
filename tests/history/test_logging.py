from datetime import timedelta
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from maintenance_app.core.models import Site
from maintenance_app.history.models import Intervention
from maintenance_app.history.services import save_intervention
from maintenance_app.plant.models import Asset, Component
from tests.support.plant import at, log, make_asset

TYPED = {
    "asset": "p-1", "kind": "corrective", "started_at": "2024-03-01T08:00", "ended_at": "2024-03-01T10:30",
    "component": "Bearing", "description": "Seized again",
}  # fmt: skip


@pytest.fixture
def technician(client_as, asset):
    return client_as("technician")


def test_a_technician_logs_work(technician, asset):
    before = Asset.objects.get().revision
    technician.post("/interventions/new/", TYPED | {"labour_cost": "100", "parts_cost": "25.50"})
    work = Intervention.objects.get()
    assert (work.asset, work.author.username, work.component.name) == (asset, "technician", "Bearing")
    assert (work.downtime_hours, work.cost) == (2.5, Decimal("125.50"))
    assert Asset.objects.get().revision == before + 1


@pytest.mark.parametrize(
    ("field", "value", "message"),
    [
        ("ended_at", "2024-03-01T07:00", "The end is before the start."),
        ("ended_at", "2190-01-01T07:00", "This is in the future."),
        ("started_at", "0024-03-01T07:00", "Check the year."),
        ("cost", "-5", "This cannot be negative."),
        ("asset", "P-9", "No asset has the tag “P-9”."),
        ("subkind", "predictive", "Corrective work, and only that, is palliative or curative."),
    ],
)
def test_a_slip_gets_a_message_beside_its_field_and_what_was_typed_stays(technician, field, value, message):
    page = technician.post("/interventions/new/", TYPED | {field: value})
    assert page.context["form"].errors == {field: [message]}
    assert "Seized again" in page.text
    assert value in page.text
    assert not Intervention.objects.exists()
    assert not Component.objects.exists()


def test_unknown_values_stay_unknown(asset):
    work = log(asset, "2024-03-01", hours=None)
    assert (work.downtime_hours, work.cost) == (None, None)


def test_a_derived_downtime_follows_corrected_dates_and_a_stated_one_does_not(asset):
    derived, stated = log(asset, "2024-03-01", hours=2), log(asset, "2024-04-01", hours=2, downtime_hours=0.5)
    for work in derived, stated:
        work.ended_at += timedelta(hours=1)
        save_intervention(work, None)
    assert (derived.downtime_hours, stated.downtime_hours) == (3, 0.5)


def test_a_stop_across_a_change_of_clock_lasts_its_real_length(technician):
    Site.objects.create(pk=1, time_zone="Europe/Paris")
    technician.post("/interventions/new/", TYPED | {"started_at": "2024-10-27T02:30", "ended_at": "2024-10-27T04:00"})
    work = Intervention.objects.get()
    assert (work.started_at, work.downtime_hours) == (at("2024-10-27 00:30"), 2.5)


def test_correcting_the_text_leaves_the_seconds_alone(technician, asset):
    work = log(asset, "2024-03-01 08:00:42", hours=2.5)
    technician.post(f"/interventions/{work.pk}/edit/", TYPED)
    work.refresh_from_db()
    assert (work.started_at, work.description) == (at("2024-03-01 08:00:42"), "Seized again")


def test_a_deleted_intervention_can_be_brought_back(technician, asset):
    work = log(asset, "2024-03-01", description="Seized again")
    technician.post(f"/interventions/{work.pk}/delete/")
    assert "Seized again" not in technician.get("/interventions/").text
    assert "Seized again" in technician.get("/interventions/deleted/").text
    technician.post(f"/interventions/{work.pk}/restore/")
    assert list(Intervention.objects.all()) == [work]


def test_the_api_logs_filters_and_names_the_field_it_refuses(api, asset):
    sent = {"asset": asset.pk, "kind": "corrective", "started_at": "2024-03-01T08:00:00+01:00", "component": "Seal"}
    made = api.post("/api/v1/interventions/", sent).json()
    assert (made["started_at"], made["component"], made["author"]) == ("2024-03-01T07:00:00Z", "Seal", "engineer")
    log(make_asset("other"), "2024-01-01")
    assert api.get(f"/api/v1/interventions/?asset={asset.pk}").json()["results"] == [made]

    for field, value in {"ended_at": "2024-02-01T00:00Z", "started_at": timezone.now() + timedelta(1)}.items():
        refused = api.post("/api/v1/interventions/", sent | {field: value, "component": "Never stored"})
        assert (refused.status_code, list(refused.json())) == (400, [field])
    assert [component.name for component in Component.objects.all()] == ["Seal"]


def test_a_repeated_idempotency_key_makes_one_row(api, asset):
    sent = {"asset": asset.pk, "kind": "corrective", "started_at": "2024-03-01T08:00Z"}
    first, again = (api.post("/api/v1/interventions/", sent, headers={"Idempotency-Key": "k"}) for _ in range(2))
    assert (again.status_code, again.json()) == (201, first.json())
    other = api.post("/api/v1/interventions/", sent | {"kind": "inspection"}, headers={"Idempotency-Key": "k"})
    assert other.status_code == 409
    assert Intervention.objects.count() == 1


def test_the_last_day_of_a_filter_is_whole(web, asset):
    log(asset, "2024-03-01 23:30", description="inside")
    log(asset, "2024-03-02 00:00", description="outside")
    page = web.get("/interventions/?since=2024-03-01&until=2024-03-01").text
    assert "inside" in page
    assert "outside" not in page


@pytest.mark.parametrize(
    "url", ["/interventions/", "/api/v1/interventions/", "/assets/", "/api/v1/assets/", "/changes/"]
)
def test_a_list_costs_the_same_queries_however_long(web, asset, url):
    def queries():
        with CaptureQueriesContext(connection) as seen:
            assert web.get(url).status_code == 200
        return len(seen)

    log(asset, "2024-01-01", component="first")
    few = queries()
    for number in range(10):
        log(make_asset(f"M{number}", parent=asset), "2024-02-01", component=f"part {number}")
    assert queries() == few


@pytest.mark.parametrize(("typed", "date_only"), [("2024-03-02T00:00", True), ("2024-03-01T08:00", False)])
def test_an_unknown_time_of_day_stays_unknown_until_one_is_typed(web, asset, typed, date_only):
    work = log(asset, "2024-03-01", hours=None, date_only=True)
    web.post(f"{work.get_absolute_url()}edit/", TYPED | {"started_at": typed, "ended_at": ""})
    work.refresh_from_db()
    assert (work.started_at, work.date_only) == (at(typed), date_only)
