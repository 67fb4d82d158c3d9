import io
from datetime import date
from decimal import Decimal

import pytest
from django.urls import reverse
from django.utils import translation

from maintenance_app.core.models import Site
from maintenance_app.core.site import site_in_force
from maintenance_app.history.models import Intervention
from maintenance_app.plant.models import INHERITED_FIELDS, Asset, AssetClass, Cause, Component, FailureMode
from tests.support.imports import imported, study
from tests.support.plant import at, log, make_asset

pytestmark = [
    pytest.mark.parametrize("file_format", ["csv", "xlsx"]),
    pytest.mark.parametrize("language", ["en", "fr"]),
]
UNEXPORTED = {"id", "version", "revision", "author", "logged_at", "import_id", "fingerprint"}


def snapshot(model):
    fields = [field.name for field in model._meta.fields if field.name not in UNEXPORTED]
    return sorted([str(getattr(row, name)) for name in fields] for row in model.objects.all())


@pytest.fixture
def export(web, file_format, language):
    Site.objects.create(pk=1, time_zone="Europe/Paris")

    def download(route):
        reply = web.get(reverse(route), {"export": file_format}, headers={"Accept-Language": language})
        translation.deactivate()
        return io.BytesIO(b"".join(reply.streaming_content)).getvalue()

    with site_in_force():
        yield download


def test_exported_history_imports_back_whole(export):
    pump, odd = make_asset("007"), make_asset("=Total 1")
    log(
        pump, "2024-01-13 08:15:30", 2.5, component="Joint torique", subkind="palliative", downtime_hours=1.234,
        failure_mode=FailureMode.called("تسرب"), cause=Cause.called("-usure"), level=3, labour_hours=1.125,
        description='=HYPERLINK("x"), dit-il;\nsuite', labour_cost=Decimal("1250.40"), parts_cost=Decimal(0),
        cost=Decimal("2000.05"), restores="part", reference="0042",
    )  # fmt: skip
    log(pump, "2024-01-13 14:00", None, reference="0042", downtime_hours=0, description="'+1")
    log(pump, "2024-02-01T00:00+01:00", 48, kind="preventive", subkind="condition_based", date_only=True)
    log(pump, "2024-03-01T00:00+01:00", 0, kind="replacement", restores="as_new")
    log(odd, "2024-10-27T02:30+01:00", 1, kind="improvement", restores="nothing")
    log(odd, "2024-10-27T02:10+02:00", 1, kind="overhaul")
    for _twice in range(2):
        log(odd, at("2024-05-05 10:00"), None, kind="inspection")
    before, file = snapshot(Intervention), export("history:interventions")
    assert study(file)["duplicates"] == len(before)

    for model in (Intervention, Asset, Component, FailureMode, Cause):
        model._base_manager.all().delete()
    imported(file)
    assert snapshot(Intervention) == before


def test_exported_assets_import_back_whole(export):
    line = make_asset("Z-line", level="line")
    figures = {name: Decimal(f"{n}1.25") for n, name in enumerate(INHERITED_FIELDS)} | {"duty_factor": 0.245}
    make_asset(
        "007", name="+Pompe", parent=line, asset_class=AssetClass.objects.create(name="مضخات"), description="a\nb",
        commissioned_on=date(1965, 3, 4), retired_on=date(2024, 1, 2), repair_model="as_old", present_interval=1.234,
        **figures,
    )  # fmt: skip
    before, file = snapshot(Asset), export("plant:assets")
    assert study(file, "assets")["duplicates"] == len(before)

    Asset.objects.exclude(parent=None).delete()
    Asset.objects.all().delete()
    AssetClass.objects.all().delete()
    imported(file, "assets")
    assert snapshot(Asset) == before
