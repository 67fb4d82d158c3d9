"""Figures of the plant studies that docs/methods/policies.md credits."""

import pytest

from reliability.life import Weibull
from reliability.policies import Costs, Durations, Effect, Options, Problem, optimise

CONVEYOR = Problem(Weibull(2.7299, 2194.7), Costs(preventive=72_428, failure=824_428, repair=82_442.8))
MILL = Problem(Weibull(0.96169, 3677.8), Costs(preventive=61_749, failure=1_377_749, repair=137_774.9))
TANKS = Problem(Weibull(3.125, 76.356), Costs(preventive=20_000, repair=5_000, overhaul=150_000))
PACKER = Problem(Weibull(1.6, 212), Costs(preventive=2_350_000, repair=47_000, overhaul=30_000_000), service_life=9131)


def test_dosing_screw_is_serviced_every_45_days():
    problem = Problem(Weibull(2.727, 651.034), Costs(preventive=115_141.8, repair=96_146_278.31))
    assert optimise("minimal_repair", problem).interval == pytest.approx(45.20545398, rel=1e-6)


@pytest.mark.parametrize(
    ("policy", "interval", "cost_rate"),
    [
        ("minimal_repair", 1712.3046, 66.74999),
        ("age", 763.98322, 150.72706),
        ("block", 753.16, 153.875),
        ("run_to_failure", None, 422.25162),
    ],
)
def test_conveyor(policy, interval, cost_rate):
    result = optimise(policy, CONVEYOR)
    assert result.interval == (interval and pytest.approx(interval, rel=1e-3 if policy == "block" else 1e-6))
    assert result.cost_rate == pytest.approx(cost_rate, rel=1e-5)


def test_conveyor_at_its_highest_availability():
    problem = Problem(CONVEYOR.law, durations=Durations(preventive=4, repair=12), objective="availability")
    result = optimise("minimal_repair", problem)
    assert (result.interval, result.availability) == pytest.approx((1200.6286, 0.99477002))
    assert result.cost_rate is None


@pytest.mark.parametrize("policy", ["age", "block", "minimal_repair"])
def test_no_interval_pays_on_the_roller_mill(policy):
    result = optimise(policy, MILL)
    assert (result.interval, result.reason.code) == (None, "no_wear_out")


@pytest.mark.parametrize(
    ("periods", "sigma", "months"),
    [(2, 0.1, 73.06), (2, 0.5, 67.8828), (3, 0.9, 31.1524), (5, 0.7, 13.5192), (8, 0.9, 3.0998)],
)
def test_tank_study_table(periods, sigma, months):
    result = optimise("imperfect", TANKS, Options(Effect("gertsbakh_cycle", sigma=sigma), periods))
    assert result.interval == pytest.approx(months, rel=1e-4)
    assert "study_form" in [note.code for note in result.warnings]


def test_tanks_are_serviced_at_five_years_when_the_overhaul_is_due_at_ten():
    result = optimise("imperfect", TANKS, Options(Effect("gertsbakh_cycle", sigma=0.5), periods=2, max_cycle=120))
    assert result.schedule == pytest.approx((60, 60), rel=1e-12)
    assert "max_cycle_binds" in [note.code for note in result.warnings]


@pytest.mark.parametrize(
    ("effect", "days", "cost_rate"),
    [(Effect("arithmetic", delta=0.00209), 1461, 5881), (Effect("geometric", alpha=0.93), 2385, 4173)],
)
def test_sugar_packer_figures_come_with_a_warning(effect, days, cost_rate):
    result = optimise("imperfect", PACKER, Options(effect, periods=20))
    assert (result.interval, result.cost_rate) == pytest.approx((days, cost_rate), rel=5e-4)
    assert [note.code for note in result.warnings] == ["cycle_beyond_service_life"]


def test_sugar_packer_best_number_of_periods():
    result = optimise("imperfect", PACKER, Options(Effect("hybrid", alpha=1.05, rho=0.7)))
    assert (result.periods, result.interval, result.cost_rate) == pytest.approx((3, 7276.7274, 4238.7797))
    assert [row.periods for row in result.table if row.chosen] == [3]
