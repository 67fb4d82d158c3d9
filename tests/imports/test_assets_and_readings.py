from datetime import date

import pytest

from maintenance_app.core.records import changes_of
from maintenance_app.plant.models import Asset, AssetClass, Meter, Reading
from maintenance_app.plant.services import save_asset
from tests.support.imports import imported, previewed, reasons, study, undo
from tests.support.plant import at, make_asset

pytestmark = pytest.mark.django_db
ASSETS = (
    "Repère;Désignation;Père;Famille;Mise en service;Taux de marche;Cf\n"
    "P1;Pompe;L1;Pompes;13/06/2018;80 %;95 000\nL1;Ligne;Usine;;;;\nP2;Secours;l1;POMPES;;0,1;\n"
)


def test_a_list_of_assets_builds_the_hierarchy_and_undoing_removes_it():
    record = imported(ASSETS, "assets")
    pump = Asset.objects.get(tag="P1")
    assert [asset.tag for asset in pump.ancestors()] == ["Usine", "L1"]
    assert (pump.commissioned_on, pump.duty_factor, pump.failure_cost) == (date(2018, 6, 13), 0.8, 95000)
    assert AssetClass.objects.get().assets.count() == 2
    undo(record)
    assert Asset.objects.count() + AssetClass.objects.count() == 0


def test_known_assets_take_the_files_values_and_undoing_spares_later_edits():
    pump = make_asset("p1", name="Old name", failure_cost=10, repair_cost=3)
    record = imported(ASSETS, "assets")
    pump.refresh_from_db()
    assert (record.report["merged"], pump.name, pump.failure_cost, pump.repair_cost) == (1, "Pompe", 95000, 3)
    assert changes_of(pump).first().differences["failure_cost"] == ["10.00", "95000.00"]
    assert study(ASSETS, "assets")["duplicates"] == 3
    pump.name = "Newest name"
    save_asset(pump, None)
    undo(record)
    pump = Asset.objects.get()
    assert (pump.name, pump.failure_cost, pump.parent, pump.commissioned_on) == ("Newest name", 10, None, None)


def test_bad_assets_are_rejected_one_by_one():
    report = study(
        "Tag,Parent,Duty factor,Commissioned,Retired,Cp\nA,B,,,,\nB,A,,,,\nC,,80,,,\nD,,,2020-01-01,2019-01-01,\n"
        "E,,,,,-5\na,C,,,,\n,A,,,,\n",
        "assets",
    )
    expected = ["part of itself", "less than or equal to 1", "retired before", "negative", "same tag", "missing"]
    assert [text in reason for text, reason in zip(expected, reasons(report).values(), strict=True)] == [True] * 6


READINGS = "Machine;Date;Heure;Compteur (h)\nP-1;13/01/2024;8h;12 480,5\nP-1;13/02/2024;8h;13 000\n"


def test_readings_make_their_meter_once_and_undo_with_it(asset):
    record = imported(READINGS, "readings")
    assert list(Reading.objects.values_list("read_at", "value"))[1] == (at("2024-01-13 08:00"), 12480.5)
    assert (Meter.objects.get().unit, Meter.objects.get().hours_per_unit) == ("h", 1)
    assert Asset.objects.get().revision > asset.revision + 1
    assert study(READINGS, "readings")["duplicates"] == 2
    undo(record)
    assert Reading.objects.count() + Meter.objects.count() == 0


def test_readings_are_checked_against_those_stored(asset):
    imported(READINGS, "readings")
    report = study(
        "Asset,Date,Reading\nP-1,2024-01-13 08:00,5\nP-1,2024-01-20,14000\nP-1,2024-03-01,12900\nX,2024-03-01,1\n"
        "P-1,2024-04-01,\nP-1,2024-05-01,-1\n",
        "readings",
    )
    assert (list(reasons(report)), list(reasons(report, "warnings"))) == ([2, 5, 6, 7], [3, 4])


def test_a_file_with_no_good_reading_stores_nothing(asset):
    assert imported("Asset,Date,Reading\nP-1,never,\n", "readings").report["rejected_count"] == 1
    assert not Meter.objects.exists()


def test_a_reading_must_name_one_of_several_meters(asset):
    Meter.objects.bulk_create(Meter(asset=asset, name=name) for name in ("Hours", "Starts"))
    report = study("Tag,Compteur,Date,Valeur\nP-1,starts,2024-01-13,5\nP-1,,2024-01-13,9\n", "readings")
    assert previewed(report, "meter") == ["Starts"]
    assert "several meters" in reasons(report)[3]


@pytest.mark.parametrize("subject", ["assets", "readings"])
def test_a_file_of_something_else_is_asked_about(subject):
    assert study("Colour,Size\nred,large\n", subject)["questions"]
