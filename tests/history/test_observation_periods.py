from maintenance_app.history import periods
from maintenance_app.history.models import Intervention, ObservationPeriod
from maintenance_app.history.services import delete_intervention, save_intervention
from tests.support.plant import at, log


def spans(asset):
    return [(f"{period.start:%F}", period.end and f"{period.end:%F}") for period in asset.periods.all()]


def imported(asset, start, end):
    return ObservationPeriod.objects.create(asset=asset, start=at(start), end=at(end), import_id=1)


def test_logging_opens_a_period_from_the_earliest_entry(asset):
    log(asset, "2024-05-01")
    log(asset, "2024-03-01")
    assert spans(asset) == [("2024-03-01", None)]


def test_a_mistyped_year_once_corrected_or_deleted_leaves_no_imaginary_running(asset):
    slip = log(asset, "2014-05-01", hours=None)
    slip.started_at = at("2024-05-01")
    save_intervention(slip, None)
    assert spans(asset) == [("2024-05-01", None)]
    delete_intervention(slip, None)
    assert spans(asset) == []


def test_the_years_between_an_import_and_new_logging_are_a_gap(asset):
    imported(asset, "2020-01-01", "2022-01-01")
    log(asset, "2025-01-01")
    assert spans(asset) == [("2020-01-01", "2022-01-01"), ("2025-01-01", None)]


def test_completing_or_correcting_an_old_history_does_not_bring_it_up_to_today(asset):
    imported(asset, "2020-01-01", "2022-01-01")
    log(asset, "2021-06-01")
    row = Intervention.objects.create(asset=asset, started_at=at("2022-01-01"), import_id=1)
    row.started_at = at("2022-01-10")
    save_intervention(row, None)
    assert spans(asset) == [("2020-01-01", "2022-01-01")]


def test_a_later_import_does_not_shorten_what_logging_had_covered(asset):
    log(asset, "2021-06-01")
    imported(asset, "2020-01-01", "2022-01-01")
    log(asset, "2025-01-01")
    assert spans(asset) == [("2020-01-01", "2022-01-01"), ("2021-06-01", None)]


def test_logging_does_not_undo_an_engineers_edit(web, asset):
    log(asset, "2020-01-01")
    web.post(f"/periods/{asset.periods.get().pk}/edit/", {"start": "2023-01-01T00:00"})
    log(asset, "2025-01-01")
    assert spans(asset) == [("2023-01-01", None)]


def test_work_after_a_period_that_an_engineer_closed_opens_another(asset):
    log(asset, "2020-01-01")
    period = asset.periods.get()
    period.end = at("2021-01-01")
    periods.save_period(period, None)
    log(asset, "2025-01-01")
    assert spans(asset) == [("2020-01-01", "2021-01-01"), ("2025-01-01", None)]


def test_joining_closes_the_gaps(web, asset):
    imported(asset, "2020-01-01", "2022-01-01")
    log(asset, "2025-01-01")
    web.post(f"/assets/{asset.pk}/periods/join/")
    assert spans(asset) == [("2020-01-01", None)]
