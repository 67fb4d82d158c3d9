"""Templates and worksheets handed out under the real French titles can be read back."""

import pytest
from django.urls import reverse
from django.utils import translation

from tests.support.imports import study
from tests.support.plant import make_asset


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
