from datetime import date

import pytest

from maintenance_app.history import summaries
from maintenance_app.history.models import ObservationPeriod
from maintenance_app.planning.models import Plan, WorkOrder
from tests.support.plant import at, log, make_asset, run_jobs

JANUARY = "since=2024-01-01&until=2024-01-31"
HOURS = 31 * 24


def watched(tag="P-1", start="2024-01-01", end="2024-03-01", **details):
    asset = make_asset(tag, **details)
    ObservationPeriod.objects.create(asset=asset, start=at(start), end=at(end))
    return asset


@pytest.fixture
def total(api):
    return lambda query=JANUARY: api.get(f"/api/v1/indicators/?{query}").json()["total"]


def test_mtbf_counts_the_running_time_after_the_last_failure(total):
    pump = watched()
    log(pump, "2024-01-03", hours=4)
    log(pump, "2024-01-05", hours=2)
    assert total()["mtbf"] == pytest.approx((HOURS - 6) / 2)
    assert total()["availability"] == pytest.approx((HOURS - 6) / HOURS)


def test_overlapping_rows_are_one_failure_and_their_downtime_counts_once(total):
    pump = watched(duty_factor=0.5, downtime_rate=100)
    log(pump, "2024-01-03 00:00", hours=4)
    log(pump, "2024-01-03 02:00", hours=4)
    found = total()
    assert (found["failures"], found["downtime_hours"], found["lost_production"]) == (1, 6, 600)
    assert found["mtbf"] == pytest.approx((HOURS - 6) * 0.5)


def test_mttr_is_of_corrective_work_with_a_known_duration(total):
    pump = watched()
    log(pump, "2024-01-03", hours=26)
    log(pump, "2024-01-10", hours=2)
    log(pump, "2024-01-15", hours=None)
    log(pump, "2024-01-20", hours=9, kind="preventive")
    found = total()
    assert (found["mttr"], found["untimed_repairs"], found["preventive_share"]) == (14, 1, 0.25)


def test_with_no_repair_timed_availability_is_unknown_rather_than_perfect(total):
    log(watched(), "2024-01-15", hours=None)
    assert (total()["availability"], total()["mttr"], total()["total_cost"]) == (None, None, None)


def test_a_stop_is_split_between_the_periods_that_it_spans(total):
    log(watched(), "2024-01-31 20:00", hours=10)
    february = total("since=2024-02-01&until=2024-02-29")
    assert (total()["downtime_hours"], february["downtime_hours"], february["failures"]) == (4, 6, 0)


def test_time_outside_observation_is_not_running_time(total):
    watched(start="2024-01-11", end="2024-01-21")
    assert (total()["operating_hours"], total()["mtbf"]) == (240, None)


def test_costs_are_split_and_labour_hours_are_priced(total):
    pump = watched(labour_rate=10)
    log(pump, "2024-01-03", labour_cost=100, parts_cost=40)
    log(pump, "2024-01-05", cost=70)
    log(pump, "2024-01-07", labour_hours=3)
    log(pump, "2024-01-09")
    found = total()
    assert [found[name] for name in ("labour_cost", "parts_cost", "other_cost", "total_cost")] == [130, 40, 70, 240]
    assert found["uncosted"] == 1


def test_a_line_holds_only_its_own_machines(total):
    line = make_asset("L1", level="line")
    log(watched("A", parent=line), "2024-01-03")
    log(watched("B"), "2024-01-03")
    assert (total()["failures"], total(f"{JANUARY}&within=L1")["failures"]) == (2, 1)


def test_compliance_is_the_share_of_due_planned_orders_done_in_time(total):
    pump = watched()
    plan = Plan.objects.create(asset=pump, title="Grease", every=1)
    outcomes = [("done", date(2024, 1, 10)), ("done", date(2024, 1, 11)), ("skipped", date(2024, 1, 9)), ("open", None)]
    for sequence, (status, closed_on) in enumerate(outcomes):
        WorkOrder.objects.create(
            asset=pump, plan=plan, sequence=sequence, status=status, due_on=date(2024, 1, 10), closed_on=closed_on
        )
    WorkOrder.objects.create(asset=pump, title="A reported fault", due_on=date(2024, 1, 10))
    assert total()["compliance"] == 0.25


def test_the_periods_follow_the_calendar_and_add_up(api):
    pump = watched(end="2025-01-01")
    for month in (1, 2, 2, 11):
        log(pump, f"2024-{month:02}-{10 + pump.interventions.count()}")
    found = api.get("/api/v1/indicators/?since=2024-01-05&until=2024-12-31").json()
    assert [period["start"] for period in found["periods"][:3]] == ["2024-01-05", "2024-02-01", "2024-03-01"]
    assert [period["failures"] for period in found["periods"]] == [1, 2, *[0] * 8, 1, 0]


def test_a_large_plant_is_summed_up_in_the_background_and_says_when_it_is_behind(web, total, monkeypatch):
    monkeypatch.setattr(summaries, "LIVE_ROWS", 0)
    pump = watched()
    log(pump, "2024-01-03")
    assert "Adding up the log" in web.get(f"/indicators/?{JANUARY}").text
    run_jobs()
    page = web.get(f"/indicators/?{JANUARY}")
    assert page.context["total"]["failures"] == 1
    assert "Figures as of" not in page.text

    log(pump, "2024-01-20")
    assert "Figures as of" in web.get(f"/indicators/?{JANUARY}").text
    assert total()["failures"] == 2


def test_dates_the_wrong_way_round_are_refused(api, web):
    assert list(api.get("/api/v1/indicators/?since=2024-02-01&until=2024-01-01").json()) == ["until"]
    assert "The end is before the start." in web.get("/indicators/?since=2024-02-01&until=2024-01-01").text
