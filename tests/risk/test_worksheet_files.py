import csv
from pathlib import Path

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from maintenance_app import risk
from maintenance_app.risk.models import CauseRow, FmecaRow
from tests.support.plant import make_asset
from tests.support.risk import add_row, make_study

PUBLISHED = Path(risk.__file__).parent / "data" / "fmeca.csv"


def upload(api, study, content, **options):
    file = SimpleUploadedFile("sheet", content.encode() if isinstance(content, str) else content)
    return api.post(f"/api/v1/risk/studies/{study.pk}/import/", {"file": file, **options}, format="multipart")


def exported(api, study):
    return b"".join(api.get(f"/api/v1/risk/studies/{study.pk}/export/").streaming_content)


@pytest.fixture
def study(asset):
    return make_study("fmeca", asset=asset)


@pytest.mark.parametrize(
    ("machine", "misprinted"),
    [("conveyor", {}), ("roller mill", {"belt": 1 * 3 * 3}), ("pump", {"sealing ring": 2 * 3 * 4})],
)
def test_the_published_worksheets_give_their_printed_criticalities_but_for_two_slips(api, study, machine, misprinted):
    printed = [row for row in csv.DictReader(PUBLISHED.read_text().splitlines()) if row["asset"] == machine]
    expected = [misprinted.get(row["item"], int(row["printed_criticality"])) for row in printed]

    warnings = upload(api, study, PUBLISHED.read_bytes(), asset=machine).json()["warnings"]

    rows = api.get(f"/api/v1/risk/studies/{study.pk}/results/").json()["fmeca"]
    assert [row["criticality"] for row in rows] == expected
    actions = ["none", "systematic_service", "condition_monitoring", "redesign"]
    assert [row["calls_for"] for row in rows] == [actions[criticality // 10] for criticality in expected]
    assert len(warnings) == len(misprinted)


def test_a_file_of_several_assets_is_not_mixed_into_one_worksheet(api, study):
    assert "conveyor, roller mill, pump" in upload(api, study, PUBLISHED.read_bytes()).json()["asset"][0]


def test_a_french_sheet_with_merged_cells_is_read(api, study):
    sheet = "AMDEC\nÉlément;Fonction;Mode de défaillance;G;F;D\nPalier;Guider;Usure;3;2;1\n;Guider;Grippage;4;1;2\n"
    upload(api, study, sheet)
    rows = FmecaRow.objects.values_list("item", "function__name", "mode", "severity", "occurrence", "detection")
    assert list(rows) == [("Palier", "Guider", "Usure", 3, 2, 1), ("Palier", "Guider", "Grippage", 4, 1, 2)]


def test_an_export_comes_back_whole_and_adds_nothing_twice(api, study):
    fields = {
        "item": "=Seal",
        "mode": "تسرب",
        "cause": "c",
        "effect": "e",
        "action": "a",
        "owner": "o",
        "every_days": 7,
    }
    fields |= {
        "severity": 4,
        "occurrence": 3,
        "detection": 2,
        "severity_after": 3,
        "occurrence_after": 2,
        "detection_after": 1,
    }
    add_row(study, **fields)
    other = make_study("fmeca", asset=make_asset("P-2"))
    for _ in range(2):
        assert upload(api, other, exported(api, study)).json() == {"rows": 1, "warnings": []}
    assert list(FmecaRow.objects.filter(study=other).values(*fields)) == [fields]


def test_choices_are_read_by_their_words(api, db):
    study = make_study("causes")
    add_row(study, family="people", cause="Haste")
    upload(api, study, exported(api, study))
    assert list(CauseRow.objects.values_list("family", "cause")) == [("people", "Haste")]


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        ("item,mode,severity\nSeal,Leak,2\nShaft,Crack,9\n", "Row 3, severity: This scale goes from 1 to 4."),
        ("mode,severity\nLeak,2\n", "The file has no “item” column."),
        ("x" * 2_000_001, "over the limit of 2 MB"),
    ],
    ids=["rating", "column", "size"],
)
def test_a_faulty_file_stores_nothing_and_says_why(web, study, content, reason):
    reply = web.post(f"/risk/{study.pk}/import/", {"file": SimpleUploadedFile("a.csv", content.encode())})
    assert reason in reply.text
    assert not FmecaRow.objects.exists()
