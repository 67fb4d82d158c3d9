from playwright.sync_api import expect

from maintenance_app.accounts.models import User


def test_a_french_page_takes_a_decimal_comma_in_an_english_browser(visit):
    page = visit("technician")
    User.objects.update(language="fr")
    page.goto("/interventions/breakdown/")
    page.locator("[name=downtime_hours]").press_sequentially("2,5")
    expect(page.locator("[name=downtime_hours]")).to_have_value("2.5")
