from playwright.sync_api import expect

from maintenance_app.history.models import Intervention
from tests.support.plant import log, make_asset


def breakdown_form(visit):
    pump = make_asset()
    log(pump, "2024-01-01", component="Seal")
    page = visit("technician", phone=True)
    page.goto(f"/assets/{pump.pk}/breakdown/")
    page.get_by_role("button", name="Seal").click()
    page.get_by_role("button", name="30").click()
    page.fill("[name=description]", "Leaking")
    return page


def logged():
    return [(str(work.component), work.downtime_hours) for work in Intervention.objects.filter(description="Leaking")]


def test_an_entry_made_with_no_connection_is_kept_and_sent_later(visit):
    page = breakdown_form(visit)
    page.context.set_offline(True)
    page.get_by_role("button", name="Save").click()
    expect(page.locator("#outbox")).to_contain_text("P-1")
    assert logged() == []

    page.context.set_offline(False)
    expect(page.locator("#outbox-sent")).to_be_visible()
    assert logged() == [("Seal", 0.5)]


def test_an_entry_whose_answer_was_lost_is_not_logged_twice(visit):
    page = breakdown_form(visit)
    page.route("**/breakdown/", lambda route: (route.fetch(), route.abort()), times=1)
    page.get_by_role("button", name="Save").click()
    expect(page.locator("#outbox")).to_be_visible()
    assert logged() == [("Seal", 0.5)]

    page.goto("/interventions/")
    expect(page.locator("#outbox-sent")).to_be_visible()
    assert logged() == [("Seal", 0.5)]


def test_a_refused_entry_comes_back_with_what_was_typed(visit):
    page = breakdown_form(visit)
    page.fill("[name=asset]", "P-9")
    page.get_by_role("button", name="Save").click()
    expect(page.locator(".errorlist")).to_contain_text("P-9")
    expect(page.locator("[name=description]")).to_have_value("Leaking")

    page.fill("[name=asset]", "P-1")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_text("The advice for this asset is being refreshed")).to_be_visible()
    expect(page.locator("#outbox")).to_be_hidden()
    assert logged() == [("Seal", 0.5)]
