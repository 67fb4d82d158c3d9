import io
import json

import pytest
from django.core.management import CommandError, call_command

from maintenance_app.history.models import Intervention
from maintenance_app.imports.models import Import
from tests.support.imports import as_upload

CODED = "Was;Date;Order type\nP1;03/04/2023;A=1\nP1;05/06/2023;B\nP1;03/04/2023;A=1\n"
ANSWERS = ["--map", "asset=Was", "--kind", "A=1=overhaul", "--date-order", "mdy"]
URL = "/api/v1/imports/"


@pytest.fixture
def command(db, tmp_path):
    def run(*options, name="log.csv"):
        (tmp_path / "log.csv").write_text(CODED)
        call_command("import_history", tmp_path / name, *options, stdout=(out := io.StringIO()))
        return out.getvalue()

    return run


def test_a_dry_run_shows_what_the_import_then_does(command):
    preview = json.loads(command(*ANSWERS, "--dry-run", "--json"))
    assert not Import.objects.exists()
    (work,) = preview.pop("interventions")
    assert (work["asset"], work["kind"], work["started_at"]) == ("P1", "overhaul", "2023-03-04T00:00:00+00:00")
    assert (preview["rows"], preview["duplicates"], preview["rejected"][0]["row"]) == (3, 1, 3)
    assert json.loads(command(*ANSWERS, "--json")) == preview
    assert "3 rows: 0 created, 0 merged, 2 duplicates, 1 rejected." in command(*ANSWERS)


def test_a_refusal_names_every_option_that_is_needed_and_stores_nothing(command):
    with pytest.raises(CommandError, match=r"(?s)--asset.*--date-order.*“A=1” \(2\), “B” \(1\).*--kind"):
        command()
    assert not Import.objects.exists()


@pytest.mark.parametrize(
    ("options", "said"), [(["--map", "colour=Was"], "FIELD=HEADER"), (["--kind", "A=odd"], "KIND")]
)
def test_a_wrong_option_is_explained(command, options, said):
    with pytest.raises(CommandError, match=said):
        command(*options)


def test_a_missing_file_is_a_message(command):
    with pytest.raises(CommandError, match="No such file"):
        command(name="absent.csv")


def test_the_api_uploads_answers_accepts_and_undoes(api):
    reply = api.post(URL, {"file": as_upload(CODED), "asset": "P1"}, format="multipart")
    url = f"{URL}{reply.json()['id']}/"
    assert (reply.status_code, reply.json()["status"]) == (201, "questions")
    assert "month comes first" in api.post(f"{url}accept/").json()["non_field_errors"][0]
    assert api.patch(url, {"columns": {"colour": "Was"}}).status_code == 400
    assert api.patch(url, {"columns": {"cost": "Absent"}}).json()["status"] == "refused"
    api.patch(url, {"columns": {}, "date_order": "dmy"})
    report = api.patch(url, {"kinds": {"A=1": "corrective", "B": ""}}).json()["report"]
    assert (report["created"], report["rejected_count"], Intervention.objects.count()) == (1, 1, 0)
    assert b"05/06/2023" in b"".join(api.get(f"{url}rejected/").streaming_content)

    assert api.post(f"{url}accept/").json()["status"] == "done"
    assert (api.post(f"{url}accept/").status_code, api.delete(url).status_code) == (400, 400)
    assert Intervention.objects.count() == 1
    assert api.post(f"{url}undo/").json()["status"] == "undone"
    assert api.get(URL, {"status": "undone"}).json()["count"] == 1
    assert not Intervention.objects.exists()


def test_the_api_names_the_file_that_it_cannot_read(api):
    reply = api.post(URL, {"file": as_upload(b"%PDF-1.7")}, format="multipart")
    assert (reply.status_code, list(reply.json())) == (400, ["file"])
