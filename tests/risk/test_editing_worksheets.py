import pytest
from django.core.exceptions import ValidationError
from django.db import connection
from django.test.utils import CaptureQueriesContext

from maintenance_app.core.records import changes_of
from maintenance_app.risk.models import FmecaRow, Study
from maintenance_app.risk.services import save_row
from maintenance_app.risk.worksheets import WORKSHEETS
from tests.support.risk import add_row, make_study

MARKUP = "<img src=x> تسرب"
ROWS = {
    "fmeca": {"item": MARKUP, "severity": 4, "occurrence": 4, "detection": 4},
    "functions": {"name": MARKUP, "kind": "main"},
    "hazards": {"element": MARKUP, "situation": "Leak"},
    "causes": {"family": "method", "cause": MARKUP},
    "fault_tree": {"name": "E1", "label": MARKUP, "kind": "basic", "probability": 0.1, "under": ["TOP"]},
    "diagram": {"name": MARKUP, "kind": "unit", "rate": 0.001},
    "audit": {"domain": "tools", "text": MARKUP, "weight": 10, "answer": 1},
}


@pytest.mark.parametrize("kind", WORKSHEETS)
def test_a_study_of_each_kind_is_made_filled_shown_as_text_and_emptied(web, asset, kind):
    settings = {"title": MARKUP, "asset": asset.tag, "mission_hours": 100, "held_on": "2024-01-01", "target": 80}
    url = web.post(f"/risk/new/{kind}/", settings).url

    assert web.post(f"{url}rows/new/", ROWS[kind]).headers["HX-Trigger"]

    row = WORKSHEETS[kind].model.objects.latest("pk")
    pages = [url, f"{url}?row={row.pk}", f"{url}rows/{row.pk}/", "/risk/", f"/assets/{asset.pk}/risk/"]
    for page in pages + [f"{url}results/"] * (kind not in ("functions", "hazards", "audit")):
        text = web.get(page).text
        assert "&lt;img" in text, page
        assert "<img src=x" not in text, page
    assert web.get(f"{url}export/").headers["Content-Disposition"].endswith('.xlsx"')
    web.post(f"{url}rows/{row.pk}/delete/")
    assert not type(row).objects.filter(pk=row.pk).exists()
    web.post(f"{url}delete/")
    assert not Study.objects.exists()


@pytest.mark.parametrize("kind", WORKSHEETS)
def test_rows_of_each_kind_are_in_the_api(api, api_as, asset, kind):
    study = api.post(
        "/api/v1/risk/studies/", {"kind": kind, "title": "T", "asset": asset.pk, "mission_hours": 9}
    ).json()
    rows, body = f"/api/v1/risk/{WORKSHEETS[kind].route}/", ROWS[kind] | {"study": study["id"]}
    assert api_as("technician").post(rows, body).status_code == 403

    made = api.post(rows, body).json()

    assert body.items() <= api.get(f"{rows}{made['id']}/").json().items()
    results = api.get(f"/api/v1/risk/studies/{study['id']}/results/").json()
    assert list(results) == [kind] * (kind in ("fmeca", "fault_tree", "diagram", "audit"))
    assert api.delete(f"{rows}{made['id']}/").status_code == 204


@pytest.fixture
def row(asset):
    return add_row(make_study("fmeca", asset=asset), item="Seal", effect="Leak", severity=2)


def test_a_cell_is_set_alone_and_its_change_is_kept(web, row):
    web.post(f"/risk/{row.study_id}/rows/{row.pk}/set/", {"severity": 3, "item": "Other", "version": 1})
    assert FmecaRow.objects.values_list("item", "effect", "severity").get() == ("Seal", "Leak", 3)
    assert changes_of(row).first().differences == {"severity": [2, 3]}


@pytest.mark.parametrize("view", ["set", "edit"])
def test_a_stale_edit_does_not_hide_a_newer_one(web, row, view):
    row.severity = 4
    save_row(row, None)
    reply = web.post(f"/risk/{row.study_id}/rows/{row.pk}/{view}/", {"item": "Seal", "severity": 1, "version": 1})
    assert "Someone else changed" in reply.text
    assert FmecaRow.objects.get().severity == 4


def test_a_refused_row_keeps_what_was_typed(web, row):
    reply = web.post(f"/risk/{row.study_id}/rows/new/", {"item": "Shaft", "effect": "Long text", "severity": 5})
    assert "This scale goes from 1 to 4." in reply.text
    assert "Long text" in reply.text


def test_a_viewer_reads_and_cannot_edit(client_as, row):
    viewer = client_as("viewer")
    assert "hx-post" not in viewer.get(f"/risk/{row.study_id}/?row={row.pk}").text
    assert viewer.post(f"/risk/{row.study_id}/rows/{row.pk}/set/", {"severity": 1}).status_code == 403


def test_an_asset_has_one_fmeca(web, api, row, asset):
    assert "already has an FMECA" in web.post("/risk/new/fmeca/", {"title": "Again", "asset": asset.tag}).text
    assert api.post("/api/v1/risk/studies/", {"kind": "fmeca", "title": "Again", "asset": asset.pk}).status_code == 400


def test_a_row_belongs_to_a_study_of_its_kind(api, row):
    reply = api.post("/api/v1/risk/hazards/", ROWS["hazards"] | {"study": row.study_id})
    assert list(reply.json()) == ["study"]


def test_functions_form_a_tree_that_the_fmeca_refers_to(web, row, asset):
    study = make_study("functions", asset=asset)
    main = add_row(study, name="Move the liquid")
    row.function = add_row(study, name="Seal the shaft", parent=main)
    save_row(row, None)
    main.parent = row.function
    with pytest.raises(ValidationError, match="part of this one"):
        save_row(main, None)
    assert "Move or delete them first" in web.post(f"/risk/{study.pk}/rows/{main.pk}/delete/").text
    assert "refers to this function" in web.post(f"/risk/{study.pk}/rows/{row.function_id}/delete/").text


def test_more_rows_take_no_more_queries(web, row):
    def queries():
        with CaptureQueriesContext(connection) as made:
            web.get(f"/risk/{row.study_id}/")
            web.get(f"/risk/{row.study_id}/results/")
        return len(made)

    few = queries()
    FmecaRow.objects.bulk_create(FmecaRow(study=row.study, item=f"Part {n}", action="Check") for n in range(30))
    assert queries() == few
