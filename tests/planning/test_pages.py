import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from maintenance_app.core.records import changes_of
from maintenance_app.history.models import Intervention
from maintenance_app.planning import services
from maintenance_app.planning.models import Plan, WorkOrder
from maintenance_app.plant.models import Meter
from tests.support.plant import at, make_asset, person

FORM = {
    "asset": "p-1", "title": "Grease", "kind": "preventive", "every": 1, "unit": "month", "starts_on": "2027-01-31",
    "basis": "fixed", "restart": "never", "lead_days": 40, "active": "on", "crew": 1, "checklist": "Wipe\r\n\r\nFill ",
}  # fmt: skip
LISTS = ["plans", "outcomes", "orders", "my_work", "calendar", "coming", "year", "workload", "shutdowns", "spares"]


def test_a_plan_is_written_by_hand(web, asset, now):
    page = web.post(reverse("planning:plan_new"), FORM, follow=True)
    assert Plan.objects.get().checklist == ["Wipe", "Fill"]
    assert "28 Feb 2027" in page.text


@pytest.mark.parametrize(
    ("wrong", "field"),
    [
        ({"every": ""}, "every"),
        ({"every": 500, "unit": "year"}, "every"),
        ({"usage": "-1"}, "usage"),
        ({"starts_on": "9999-01-01"}, "starts_on"),
        ({"starts_on": ""}, "starts_on"),
        ({"asset": "nothing"}, "asset"),
        ({"checklist": "Wipe\nWipe"}, "checklist"),
        ({"periods": 3, "kind": "overhaul"}, "kind"),
    ],
)
def test_a_wrong_plan_gets_a_message_beside_its_field_and_keeps_what_was_typed(web, asset, wrong, field):
    page = web.post(reverse("planning:plan_new"), FORM | wrong)
    assert list(page.context["form"].errors) == [field]
    assert 'value="Grease"' in page.text


def test_the_form_offers_the_meters_of_its_asset(web, asset):
    Meter.objects.create(asset=asset, name="Strokes")
    Meter.objects.create(asset=make_asset("OTHER"), name="Tonnes")
    page = web.get(reverse("planning:plan_new"), {"asset": "P-1"}).text
    assert ("Strokes" in page, "Tonnes" in page) == (True, False)


def test_edits_are_recorded_and_do_not_overwrite_each_other(web, make_plan):
    plan = make_plan()
    url = reverse("planning:plan_edit", args=[plan.pk])
    web.post(url, FORM | {"version": 1, "every": 2})
    assert changes_of(plan).first().differences["every"] == [1, 2]
    assert "Someone else changed" in web.post(url, FORM | {"version": 1, "every": 3}).text
    assert Plan.objects.get().every == 2


def test_a_closing_sent_twice_counts_once_at_the_time_of_the_tap(client_as, make_plan):
    order, phone = make_plan().orders.get(), client_as("technician")
    sent = {"hours": 1, "ended_at": "2027-01-31T09:30", "submission": "abc"}
    assert [phone.post(order.get_absolute_url(), sent).status_code for _ in range(2)] == [302, 302]
    assert Intervention.objects.get().ended_at == at("2027-01-31 09:30")
    late = phone.post(order.get_absolute_url(), {"note": "Mine too", "submission": "def"}).text
    assert ("no longer open" in late, "Mine too" in late) == (True, True)


def test_a_viewer_can_report_a_fault_but_not_close_it(client_as, asset):
    viewer = client_as("viewer")
    viewer.post(reverse("planning:report_fault"), {"asset": "P-1", "title": "Smoke"})
    order = WorkOrder.objects.open().get()
    assert (order.kind, order.reported_by) == ("corrective", person("viewer"))
    assert viewer.post(order.get_absolute_url(), {}).status_code == 403


def test_my_work_holds_mine_and_the_untaken_with_faults_first(client_as, make_plan, asset, now):
    for title, assignee in (("Mine", person("technician")), ("Theirs", person("engineer")), ("Free", None)):
        make_plan(title=title, assignee=assignee)
    now("2027-03-01")
    services.report_fault(WorkOrder(asset=asset, title="Smoke"), None)
    groups = client_as("technician").get(reverse("planning:my_work")).context["groups"]
    assert [[order.title for order in orders] for _title, orders, _more in groups] == [["Mine"], ["Smoke", "Free"]]


def test_lists_keep_text_as_text_and_take_no_more_queries_as_the_plant_grows(web, make_plan, adopted):
    def add(number):
        machine = make_asset(f"<i>{number}")
        meter = Meter.objects.create(asset=machine, name="Hours", hours_per_unit=1)
        details = {"asset": machine, "title": "<i>x", "usage": 24 + number, "meter": meter}
        make_plan(assignee=person("engineer"), **details)

    def queries(name):
        with CaptureQueriesContext(connection) as captured:
            page = web.get(reverse(f"planning:{name}"))
        assert (page.status_code, "<i>" in page.text) == (200, False)
        return len(captured)

    add(0)
    few = {name: queries(name) for name in LISTS}
    for number in range(1, 4):
        add(number)
    assert {name: queries(name) for name in LISTS} == few


@pytest.mark.parametrize("name", LISTS)
def test_an_empty_plant_and_a_wrong_filter_break_no_page(web, name):
    wrong = {"month": "9999-12", "within": "nothing", "since": "x", "lead_days": "nan", "q": "#9" * 30}
    assert [web.get(reverse(f"planning:{name}"), query).status_code for query in ({}, wrong)] == [200, 200]
