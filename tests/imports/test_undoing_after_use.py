import pytest
from django.core.files.base import ContentFile

from maintenance_app.analysis.models import Exclusion
from maintenance_app.history.models import Intervention, ObservationPeriod
from maintenance_app.history.periods import join_periods, save_period
from maintenance_app.history.photos import attach_photo
from tests.support.imports import imported, undo
from tests.support.plant import at


def year(number):
    return imported(f"Asset,Date\nP-1,{number}-01-13\nP-1,{number}-12-13\n")


def spans(asset):
    return [(f"{period.start:%F}", period.end and f"{period.end:%F}") for period in asset.periods.all()]


def test_a_joined_period_does_not_turn_an_undone_year_into_running_without_failure(asset):
    _first, middle, _last = year(2020), year(2021), year(2022)
    join_periods(asset, None)
    undo(middle)
    assert spans(asset) == [("2020-01-13", "2021-01-13"), ("2021-12-13", "2022-12-13")]


def test_a_period_set_before_the_import_is_left_as_it_was(asset):
    save_period(ObservationPeriod(asset=asset, start=at("2019-01-01")), None)
    undo(year(2020))
    assert spans(asset) == [("2019-01-01", None)]


def test_a_period_that_takes_in_a_shorter_one_becomes_the_engineers(asset):
    year(2020)
    imported("Asset,Date\nP-1,2020-05-13\nP-1,2020-06-13\n")
    join_periods(asset, None)
    assert asset.periods.values_list("source", "import_id").get() == ("manual", None)


@pytest.mark.django_db
def test_photos_and_exclusions_go_with_their_intervention(django_capture_on_commit_callbacks):
    record = year(2020)
    work = Intervention.objects.first()
    Exclusion.objects.create(intervention=work, reason="A collision")
    file = attach_photo(work, ContentFile(b"picture", "seal.jpg")).file
    with django_capture_on_commit_callbacks(execute=True):
        undo(record)
    assert not Exclusion.objects.exists()
    assert not file.storage.exists(file.name)
