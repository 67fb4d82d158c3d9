"""An import's report is written once, perhaps by a worker, and read by people of either language."""

import pytest
from django.urls import reverse
from django.utils import translation

from maintenance_app.imports import services
from tests.support.imports import upload
from tests.support.plant import run_jobs

LOG = """\
asset,start,end,downtime (h)
P-1,2023-01-09 08:00,2023-01-09 12:30,2.5
P-1,100%,,1
P-1,2150-06-03,,1
"""
REASONS = {
    "en-gb": ["“100%” under “start” is not a date.", "3 June 2150 is in the future.", "The downtime is 2.5\xa0h"],
    "fr": ["«\xa0100%\xa0» de la colonne «\xa0start\xa0»", "3 juin 2150 est dans le futur.", "est de 2,5\xa0h"],
}
NOTES = {"en-gb": "No column gives the kind of work", "fr": "Aucune colonne ne donne le type"}
each_way = pytest.mark.parametrize(("writer", "reader"), [("en-gb", "fr"), ("fr", "en-gb")])


@each_way
def test_reasons_are_worded_for_each_reader(web, api, monkeypatch, writer, reader):
    monkeypatch.setattr(services, "SMALL_BYTES", 0)
    with translation.override(writer):
        record = upload(LOG)
    run_jobs()
    headers = {"Accept-Language": reader}
    page = web.get(record.get_absolute_url(), headers=headers).text
    reply = api.get(f"/api/v1/imports/{record.pk}/", headers=headers).text
    file = web.get(reverse("imports:remarks", args=[record.pk]), {"export": "csv"}, headers=headers).getvalue().decode()
    for text in (page, reply, file):
        assert [reason for reason in REASONS[reader] if reason not in text] == []
    assert NOTES[reader] in page


@each_way
def test_so_are_questions(web, writer, reader):
    with translation.override(writer):
        record = upload("asset,start\nP-1,03/04/2023\n")
    page = web.get(record.get_absolute_url(), headers={"Accept-Language": reader}, follow=True).text
    assert {"en-gb": "whether the day or the month", "fr": "si le jour ou le mois"}[reader] in page
