"""Templates and worksheets handed out under the real French titles can be read back."""

import pytest
from django.urls import reverse
from django.utils import translation

from tests.support.imports import as_upload, study
from tests.support.plant import make_asset
from tests.support.risk import add_row, make_study


@pytest.mark.parametrize("subject", ["history", "assets", "readings"])
@pytest.mark.parametrize("file_format", ["csv", "xlsx"])
def test_a_french_template_is_read_as_the_english_one(web, subject, file_format):
    make_asset("P-101")

    def read(language):
        query = {"subject": subject, "export": file_format}
        file = web.get(reverse("imports:template"), query, headers={"Accept-Language": language}).getvalue()
        translation.deactivate()
        report = study(file, subject)
        return [column["field"] for column in report["columns"]], report["created"], report["questions"]

    fields, created, questions = read("fr")
    assert (fields, created, questions) == read("en")
    assert all(fields)
    assert created


FMECA = {"item": "Joint", "mode": "تسرب", "cause": "c", "effect": "e", "action": "a", "owner": "o", "every_days": 7}
FMECA |= {"severity": 4, "occurrence": 3, "detection": 2, "severity_after": 3, "occurrence_after": 2}


@pytest.mark.parametrize(("writer", "reader"), [("fr", "fr"), ("fr", "en"), ("en", "fr")])
@pytest.mark.parametrize(
    ("kind", "fields"),
    [
        ("fmeca", FMECA),
        ("hazards", {"element": "e", "situation": "s", "accident": "a", "consequence": "c", "measure": "m"}),
        ("causes", {"family": "people", "cause": "c", "remedy": "r"}),
    ],
)
def test_a_worksheet_comes_back_whoever_exported_it(api, kind, fields, writer, reader):
    source, copy = (make_study(kind, asset=make_asset(tag)) for tag in "AB")
    row = add_row(source, **fields)
    file = api.get(f"/api/v1/risk/studies/{source.pk}/export/", headers={"Accept-Language": writer}).getvalue()
    url = f"/api/v1/risk/studies/{copy.pk}/import/"
    reply = api.post(url, {"file": as_upload(file)}, format="multipart", headers={"Accept-Language": reader})
    assert list(type(row).objects.filter(study=copy).values(*fields)) == [fields], reply.text
