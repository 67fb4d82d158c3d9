from datetime import timedelta
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.utils import timezone

from maintenance_app.core.models import Site
from maintenance_app.plant import services
from maintenance_app.plant.inheritance import Setting, settings_in_bulk, settings_of
from maintenance_app.plant.models import Asset, AssetClass, Part, PlantDefaults
from tests.support.plant import log, make_asset

pytestmark = pytest.mark.django_db


def revision(asset):
    return Asset.objects.get(pk=asset.pk).revision


def test_tags_that_differ_in_case_and_spaces_are_one_tag(api):
    assert api.post("/api/v1/assets/", {"tag": "FOUR-1", "name": "Oven"}).status_code == 201
    assert "tag" in api.post("/api/v1/assets/", {"tag": "four -1"}).json()
    assert [row["name"] for row in api.get("/api/v1/assets/?tag=four-1").json()["results"]] == ["Oven"]


def test_a_renamed_asset_is_found_by_its_new_tag(api, asset):
    api.patch(f"/api/v1/assets/{asset.pk}/", {"tag": "P-2"})
    assert Asset.objects.tagged("p-2").get() == asset


def test_costs_go_in_and_out_as_one_object(api):
    made = api.post("/api/v1/assets/", {"tag": "CV", "costs": {"preventive": 72428, "failure": 824428}}).json()
    changed = api.patch(f"/api/v1/assets/{made['id']}/", {"costs": {"repair": 82442.8}}).json()
    assert changed["costs"] == {"preventive": 72428, "failure": 824428, "repair": 82442.8, "overhaul": None}
    assert "failure" in api.post("/api/v1/assets/", {"tag": "X", "costs": {"failure": -1}}).json()["costs"]


def test_a_part_of_the_plant_holds_everything_below_it():
    site = make_asset("S")
    line = make_asset("L", parent=site)
    make_asset("M", parent=line)
    make_asset("elsewhere")
    assert {asset.tag for asset in Asset.objects.within(site.pk)} == {"S", "L", "M"}
    assert Asset.objects.get(tag="M").ancestors() == [site, line]


def test_the_hierarchy_cannot_loop():
    site = make_asset("S")
    site.parent = make_asset("M", parent=make_asset("L", parent=site))
    with pytest.raises(ValidationError, match="part of itself"):
        services.save_asset(site, None)


def test_an_asset_with_history_cannot_be_deleted(api, asset):
    log(asset, "2024-01-01")
    assert api.delete(f"/api/v1/assets/{asset.pk}/").status_code == 409
    assert api.delete(f"/api/v1/assets/{make_asset('unused').pk}/").status_code == 204
    assert list(Asset.objects.all()) == [asset]


def test_settings_come_from_the_asset_then_its_class_then_the_plant():
    PlantDefaults.objects.create(pk=1, preventive_cost=1, failure_cost=10, repair_cost=100, duty_factor=0.5)
    pumps = AssetClass.objects.create(name="Pumps", preventive_cost=2, failure_cost=20)
    pump = make_asset(asset_class=pumps, preventive_cost=Decimal(0))

    found = settings_of(pump)
    assert found["preventive_cost"] == Setting(0, "asset")
    assert found["failure_cost"] == Setting(20, "class")
    assert found["repair_cost"] == Setting(100, "plant")
    assert found["overhaul_cost"] == Setting(None, None)
    assert settings_in_bulk(Asset.objects.all()) == {pump.pk: {name: item.value for name, item in found.items()}}


def test_a_class_or_plant_setting_puts_its_assets_behind():
    pumps = AssetClass.objects.create(name="Pumps")
    member, other = make_asset("A", asset_class=pumps), make_asset("B")
    start = revision(member)
    pumps.failure_cost = Decimal(5)
    services.save_class(pumps, None)
    assert (revision(member), revision(other)) == (start + 1, start)
    services.save_for_plant(PlantDefaults(pk=1, duty_factor=0.5), None)
    services.save_for_plant(Site(pk=1, name="A name changes no figure"), None)
    assert (revision(member), revision(other)) == (start + 2, start + 1)


def test_leaving_a_class_puts_those_who_stay_behind():
    pumps = AssetClass.objects.create(name="Pumps")
    stays, leaves = make_asset("A", asset_class=pumps), make_asset("B", asset_class=pumps)
    start = revision(stays)
    leaves.asset_class = None
    services.save_asset(leaves, None)
    assert revision(stays) == start + 1


def test_a_component_is_costed_once_an_asset(web, api, asset):
    url = f"/assets/{asset.pk}/parts/new/"
    web.post(url, {"component_name": "Bearing", "preventive_cost": "40"})
    assert "already has that component" in web.post(url, {"component_name": "bearing "}).text
    assert api.post("/api/v1/parts/", {"asset": asset.pk, "component": "BEARING"}).status_code == 400
    assert [(part.component.name, part.preventive_cost) for part in Part.objects.all()] == [("Bearing", 40)]


def test_typing_suggests_assets_by_tag_or_name(web):
    make_asset("CV-1", name="Belt conveyor")
    make_asset("RM-1", name="Roller mill")
    assert web.get("/suggest/asset/?q=belt").json() == {"options": [["CV-1", "Belt conveyor"]]}
    assert web.get("/suggest/asset/?q=rm").json() == {"options": [["RM-1", "Roller mill"]]}


def test_the_plants_zone_is_checked_and_then_used(client_as, asset):
    admin = client_as("admin")
    work = log(asset, "2024-07-01 10:00")
    assert "not a known time zone" in admin.post("/settings/", {"time_zone": "Mars/Olympus"}).text
    admin.post("/settings/", {"time_zone": "Africa/Algiers"})
    assert "1 Jul 2024, 11:00" in admin.get(work.get_absolute_url()).text


def test_a_tag_taken_between_the_check_and_the_write_is_refused_by_name(asset, monkeypatch):
    late = Asset(tag=asset.tag, key=asset.key)
    monkeypatch.setitem(vars(late), "full_clean", lambda: monkeypatch.undo())
    with pytest.raises(ValidationError, match="Another asset has this tag"):
        services.save_asset(late, None)


def test_an_asset_is_in_service_until_the_day_it_retires(api):
    today = timezone.localdate()
    make_asset("GONE", retired_on=today)
    make_asset("GOING", retired_on=today + timedelta(days=30))
    for status, tag in (("in_service", "GOING"), ("retired", "GONE")):
        assert [row["tag"] for row in api.get(f"/api/v1/assets/?status={status}").json()["results"]] == [tag]


@pytest.mark.parametrize("most_listed", [2, 3])
def test_all_below_an_asset_are_found_whether_they_are_listed_or_not(db, monkeypatch, most_listed):
    monkeypatch.setattr("maintenance_app.plant.models.assets.MOST_LISTED", most_listed)
    site = make_asset("S")
    make_asset("M", parent=make_asset("L", parent=site))
    make_asset("ELSEWHERE")
    assert [asset.tag for asset in Asset.objects.within(site.pk)] == ["L", "M", "S"]
