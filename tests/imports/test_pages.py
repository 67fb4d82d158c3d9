import csv
import io
from datetime import timedelta

import pytest
from django.conf import settings
from django.urls import reverse
from django.utils import timezone

from maintenance_app.history.models import Intervention
from maintenance_app.imports import services, tasks
from maintenance_app.imports.models import Import, Subject
from maintenance_app.jobs.models import Job
from tests.support.imports import as_upload, imported, upload
from tests.support.plant import run_jobs

CODED = "Asset;Date;Order type;Bemerkung\nP1;03/04/2023;ZM01;leak\nP1;05/06/2023;ZM02;oil\nP1;01/11/2023;ZM09;paint\n"
ANSWERS = {
    "column_0": "asset", "column_1": "started_at", "column_2": "kind", "column_3": "description",
    "kind_0": "corrective", "kind_1": "preventive", "kind_2": "leave_out", "date_order": "dmy",
}  # fmt: skip
PLAIN = "Asset,Date\nP1,2024-01-13\nP1,never\n"


def send(web, content, **data):
    return web.post(reverse("imports:list"), {"file": as_upload(content), **data}, follow=True)


def press(web, action, query=""):
    return web.post(reverse(f"imports:{action}", args=[Import.objects.first().pk]) + query, follow=True)


def answer(web, answers):
    return web.post(reverse("imports:mapping", args=[Import.objects.first().pk]), answers, follow=True)


def stored_files():
    return set((settings.MEDIA_ROOT / "imports").glob("*"))


def test_nothing_is_stored_until_the_preview_is_accepted(web):
    assert "1 intervention is ready" in send(web, PLAIN).text
    assert not Intervention.objects.exists()
    assert "1 intervention was imported" in press(web, "accept").text
    assert "has been undone" in press(web, "undo").text
    assert not Intervention.with_deleted.exists()
    assert "Undone" in web.get(reverse("imports:list")).text


def test_questions_lead_to_the_mapping_and_block_acceptance(web):
    page = send(web, CODED).text
    assert "“ZM01” (1)" in page
    assert "day or the month comes first" in page
    press(web, "accept")
    assert not Intervention.objects.exists()
    assert "“ZM09” (1)" in answer(web, ANSWERS | {"kind_2": ""}).text
    assert "2 interventions are ready" in answer(web, ANSWERS).text


def test_a_mapping_serves_the_next_such_file_and_new_codes_are_still_asked_about(web):
    send(web, CODED)
    answer(web, ANSWERS)
    press(web, "accept")
    assert "mapping saved" in send(web, CODED.replace("2023", "2024")).text
    press(web, "accept")
    assert Intervention.objects.filter(started_at__year=2024, started_at__month=4).get().description == "leak"
    assert "“ZM77” (1)" in send(web, CODED.replace("ZM02", "ZM77")).text


def test_the_dates_of_a_later_file_overrule_the_saved_order(web):
    send(web, CODED)
    answer(web, ANSWERS)
    press(web, "accept")
    send(web, CODED.replace("2023", "2022").replace("05/06", "05/26"))
    press(web, "accept")
    assert Intervention.objects.get(started_at__year=2022, description="leak").started_at.month == 3


def test_one_field_cannot_come_from_two_columns(web):
    send(web, CODED)
    assert "Another column is already read as this" in answer(web, ANSWERS | {"column_3": "asset"}).text


def test_a_preview_that_someone_has_remapped_cannot_be_accepted(web):
    send(web, PLAIN)
    seen = Import.objects.get().round
    answer(web, {"column_1": "started_at", "asset": "OTHER"})
    assert "has changed" in press(web, "accept", f"?round={seen}").text
    assert not Intervention.objects.exists()


def test_an_unreadable_file_is_refused_with_nothing_stored(web):
    before = stored_files()
    assert "damaged" in send(web, b"PK\x03\x04 broken").text
    assert (Import.objects.count(), stored_files()) == (0, before)


def test_rejected_rows_download_with_their_reasons_and_import_once_mended(web):
    record = imported('Asset,Date,Note\nP1,2024-01-13,ok\n\nP1,never,"=1+1"\n')
    reply = web.get(reverse("imports:rejected", args=[record.pk]), {"export": "csv"})
    text = b"".join(reply.streaming_content).decode("utf-8-sig")
    assert list(csv.reader(io.StringIO(text)))[1] == [
        "4",
        "“never” under “Date” is not a date.",
        "P1",
        "never",
        "'=1+1",
    ]
    imported(text.replace(",never", ",2024-02-20"))
    assert Intervention.objects.values_list("description", "cause").first() == ("=1+1", None)


def test_every_row_left_out_is_listed(web):
    record = imported(PLAIN + "P1,2024-01-13\n")
    reply = web.get(reverse("imports:remarks", args=[record.pk]), {"export": "csv"})
    rows = list(csv.reader(io.StringIO(b"".join(reply.streaming_content).decode())))
    assert [row[:2] for row in rows[1:]] == [["3", "Rejected"], ["4", "Duplicate"]]


def test_a_large_file_goes_through_jobs_with_a_progress_bar(web, monkeypatch):
    monkeypatch.setattr(services, "SMALL_ROWS", -1)
    assert "<progress" in send(web, PLAIN).text
    for action, count in (("accept", 1), ("undo", 0)):
        run_jobs()
        assert "<progress" in press(web, action).text
        run_jobs()
        assert Intervention.objects.count() == count


def test_a_step_that_gave_up_says_why_and_can_be_tried_again(web, monkeypatch):
    monkeypatch.setattr(services, "SMALL_ROWS", -1)
    send(web, PLAIN)
    Job.objects.update(status="failed", error="disk full")
    assert "disk full" in web.get(Import.objects.get().get_absolute_url()).text
    press(web, "retry")
    run_jobs()
    assert Import.objects.get().status == "ready"


def test_the_files_text_stays_text(web):
    page = send(web, "Asset,Date,<i>x</i>,Note\n<b>P</b>,2024-01-13,1,<script>a</script>\nP,<u>,,\n").text
    page += web.get(reverse("imports:mapping", args=[Import.objects.get().pk])).text
    assert not any(markup in page for markup in ("<i>x", "<b>P", "<script>a", "<u>"))


def test_discarded_and_forgotten_drafts_leave_no_file(web):
    kept = imported(PLAIN)
    before = stored_files()
    upload(PLAIN)
    upload(PLAIN)
    press(web, "discard")
    Import.objects.update(created_at=timezone.now() - timedelta(days=31))
    tasks.clear_drafts()
    assert (list(Import.objects.all()), stored_files()) == ([kept], before)


def test_each_template_imports_as_it_is(web):
    for subject in (Subject.HISTORY, Subject.ASSETS, Subject.READINGS):
        content = b"".join(web.get(reverse("imports:template"), {"subject": subject}).streaming_content)
        assert "ready to import" in send(web, content, subject=subject).text
        report = Import.objects.first().report
        assert report["rejected_count"] == 0
        assert all(column["field"] for column in report["columns"])
        press(web, "accept")


@pytest.mark.parametrize("role", ["viewer", "technician"])
def test_only_engineers_import(client_as, role):
    assert send(client_as(role), PLAIN).status_code == 403
