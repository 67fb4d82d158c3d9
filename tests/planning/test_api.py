import pytest

from maintenance_app.history.models import Intervention
from maintenance_app.plant.models import Meter, PlantDefaults
from tests.support.plant import make_asset, run_jobs

MONTHLY = {"start": "2027-01-31", "every": 1, "unit": "month", "count": 2}


def test_a_viewer_can_calculate_due_dates(api_as):
    assert api_as("viewer").post("/api/v1/calculate/due-dates/", MONTHLY).json() == {
        "dates": ["2027-02-28", "2027-03-31"]
    }


@pytest.mark.parametrize(
    "wrong", [{"every": 0}, {"every": 1.5}, {"every": 99_999}, {"unit": "eon"}, {"count": 10**6}, {"start": "31/1"}]
)
def test_wrong_due_dates_are_refused_by_name(api, wrong):
    reply = api.post("/api/v1/calculate/due-dates/", MONTHLY | wrong)
    assert (reply.status_code, list(reply.data)) == (400, list(wrong))


def test_an_order_goes_through_its_whole_life(api, api_as, asset, now):
    plan = {"asset": asset.pk, "title": "Grease", "every": 1, "checklist": ["Wipe"], "component": "Bearing"}
    made = api.post("/api/v1/plans/", plan).data
    assert made["next_due"] == "2027-02-28"
    phone = api_as("technician")
    order = phone.post(f"/api/v1/plans/{made['id']}/issue/").data
    url = f"/api/v1/work-orders/{order['id']}"
    assert phone.post(f"{url}/assign/", {"assignee": "technician"}).data["assignee"] == "technician"
    key = {"Idempotency-Key": "k"}
    first, again = (phone.post(f"{url}/close/", {"ticked": ["Wipe"], "hours": 1}, headers=key) for _ in range(2))
    assert first.json() == again.json()
    assert first.data["intervention"] == Intervention.objects.get().pk
    assert phone.post(f"{url}/close/", {"ticked": ["Wipe"]}).status_code == 400
    assert api.delete(f"/api/v1/plans/{made['id']}/").status_code == 400
    assert phone.post(f"{url}/reopen/").data["status"] == "open"
    assert phone.post(f"{url}/skip/", {"reason": "Idle"}).data["status"] == "skipped"
    assert api.get("/api/v1/schedule/coming/").data["results"][0]["due_on"] == "2027-03-31"


def test_a_viewer_reports_faults_and_nothing_more(api_as, asset):
    viewer = api_as("viewer")
    fault = viewer.post("/api/v1/work-orders/", {"asset": asset.pk, "title": "Smoke"})
    assert (fault.status_code, fault.data["kind"]) == (201, "corrective")
    for step in ("assign", "close", "skip", "reopen"):
        assert viewer.post(f"/api/v1/work-orders/{fault.data['id']}/{step}/").status_code == 403


def test_a_plan_refuses_a_stale_edit_another_asset_and_its_meter(api, make_plan):
    url, other = f"/api/v1/plans/{make_plan().pk}/", make_asset("OTHER")
    assert api.patch(url, {"version": 1, "every": 2}).data["next_due"] == "2027-03-31"
    assert api.patch(url, {"version": 1, "every": 3}).status_code == 409
    assert list(api.patch(url, {"asset": other.pk}).data) == ["asset"]
    assert list(api.patch(url, {"usage": 5, "meter": Meter.objects.create(asset=other, name="h").pk}).data) == ["meter"]
    assert api.delete(url).status_code == 204


def test_advice_is_adopted_beside_other_plans(api, advised):
    adopted = api.post("/api/v1/plans/adopt/", {"asset": advised.pk}).data
    assert adopted["usage"] == 382
    assert api.post("/api/v1/plans/", {"asset": advised.pk, "title": "Grease", "every": 1}).status_code == 201
    assert api.patch(f"/api/v1/plans/{adopted['id']}/", {"crew": 2}).status_code == 200


def test_a_shutdown_is_planned_and_accepted(api, make_plan):
    PlantDefaults.objects.create(pk=1, downtime_rate=1000, labour_rate=50)
    make_plan(duration_hours=2)
    assert api.post("/api/v1/shutdown-proposals/").status_code == 400
    api.post("/api/v1/planned-stops/", {"name": "Stop", "starts_on": "2027-02-21", "hours": 8, "crew": 1})
    asked = api.post("/api/v1/shutdown-proposals/").data
    assert (asked["finished_at"], asked["failed"]) == (None, False)
    run_jobs()
    assert api.post(f"/api/v1/shutdown-proposals/{asked['id']}/accept/").data["moves"][0]["moved_to"] == "2027-02-21"
    api.put("/api/v1/schedule/crew/", {"weekly_hours": 35})
    week = api.get("/api/v1/schedule/workload/", {"within": "P-1"}).data["results"][3]
    assert (week["open_hours"], week["crew_hours"]) == (2, 35)
    assert list(api.get("/api/v1/schedule/workload/", {"within": "nothing"}).data) == ["within"]


def test_a_feed_is_made_and_revoked(api_as, client):
    viewer = api_as("viewer")
    url = viewer.post("/api/v1/schedule/feed/").data["url"]
    assert viewer.get("/api/v1/schedule/subscription/").data == {"daily_mail": False, "has_feed": True}
    viewer.delete("/api/v1/schedule/feed/")
    assert client.get(url).status_code == 404
