from decimal import Decimal

import pytest

from maintenance_app.core.models import Change
from maintenance_app.core.records import EditConflict, changes_of
from maintenance_app.plant.models import Asset
from maintenance_app.plant.services import save_asset, touch
from tests.support.plant import person


def test_a_change_says_who_changed_what_from_what_to_what(web, asset):
    asset.failure_cost = Decimal(900)
    save_asset(asset, person("engineer"))
    asset.failure_cost = Decimal("1250.50")
    save_asset(asset, person("admin"))

    change = changes_of(asset).first()
    assert (change.by.username, change.differences) == ("admin", {"failure_cost": ["900.00", "1250.50"]})
    assert "Breakdown with replacement: <del>900</del> → 1,250.5" in web.get("/changes/").text


def test_saving_without_a_change_records_nothing(asset):
    save_asset(asset, None)
    assert list(Change.objects.values_list("action", flat=True)) == ["created"]


def test_the_second_of_two_editors_is_refused(asset):
    first, second = Asset.objects.get(), Asset.objects.get()
    first.name, second.name = "first", "second"
    save_asset(first, None)
    with pytest.raises(EditConflict):
        save_asset(second, None)
    assert Asset.objects.get().name == "first"


def test_a_page_shows_the_other_edit_keeps_what_was_typed_and_lets_it_be_saved(web, asset):
    typed = {"tag": "P-1", "name": "mine", "level": "machine", "repair_model": "automatic", "version": 1}
    asset.name = "theirs"
    save_asset(asset, person("admin"))

    refused = web.post(f"/assets/{asset.pk}/edit/", typed)
    assert "Name went from — to theirs." in refused.text
    assert 'value="mine"' in refused.text
    assert Asset.objects.get().name == "theirs"

    web.post(f"/assets/{asset.pk}/edit/", typed | {"version": refused.context["form"]["version"].value()})
    assert Asset.objects.get().name == "mine"


def test_the_api_refuses_a_stale_version(api, asset):
    assert api.patch(f"/api/v1/assets/{asset.pk}/", {"name": "a", "version": 1}).json()["version"] == 2
    refused = api.patch(f"/api/v1/assets/{asset.pk}/", {"name": "b", "version": 1})
    assert (refused.status_code, refused.json()["code"]) == (409, "edit_conflict")


def test_a_stale_copy_does_not_set_the_revision_back(asset):
    touch([asset.pk])
    before = Asset.objects.get().revision
    asset.name = "renamed"
    save_asset(asset, None)
    assert Asset.objects.get().revision == before + 1
