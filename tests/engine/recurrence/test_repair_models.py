import numpy as np
import pytest
from scipy import optimize, stats

from benchmarks.histories import simulate_system
from reliability import InvalidInput, NotIdentifiable
from reliability.recurrence import System, fit_recurrence

KIJIMA = ["kijima1", "kijima2"]


def walk(system, model, shape, repair, preventive):
    """Event by event: the log-likelihood at the best scale, that scale, and the last virtual age."""
    virtual, before, exposure, logs = system.start, system.start, 0, 0
    for age, failed in zip(system.ages, system.failed, strict=True):
        run, left = age - before, 1 - (repair if failed else preventive)
        exposure = exposure + (virtual + run) ** shape - virtual**shape
        logs = logs + failed * (np.log(shape) + (shape - 1) * np.log(virtual + run))
        virtual, before = virtual + left * run if model == "kijima1" else left * (virtual + run), age
    now, count = virtual + system.end - before, system.failed.sum()
    exposure = exposure + now**shape - virtual**shape
    return logs - count * np.log(exposure / count) - count, (exposure / count) ** (1 / shape), now


def test_the_power_law_has_crows_closed_form():
    ages = [np.array([12.0, 40, 55, 81, 90]), np.array([30.0, 70, 70, 99])]
    fit = fit_recurrence([System.of(each, [50], end=100) for each in ages])
    shape = 9 / np.log(100 / np.concatenate(ages)).sum()
    assert [fit.law.shape, fit.law.scale, fit.virtual_age] == pytest.approx([shape, 100 / 4.5 ** (1 / shape), 100])


def test_the_power_laws_bounds_are_exact_when_a_failure_ends_the_watch():
    ages = np.array([12.0, 40, 55, 81, 90, 97])
    exact = stats.chi2.ppf([0.05, 0.95], 10) / (2 * np.log(97 / ages).sum())
    assert fit_recurrence([System.of(ages)]).bounds["shape"] == pytest.approx(exact, rel=1e-3)


def test_renewal_is_the_weibull_fit_of_the_gaps_whatever_the_services():
    gaps = [30, 52, 41, 77, 60]
    fit = fit_recurrence([System.of(np.cumsum(gaps), [10, 100, 270], end=280)], "renewal")
    shape, _, scale = stats.weibull_min.fit(stats.CensoredData(gaps, right=[20]), floc=0)
    assert [fit.law.shape, fit.law.scale, fit.virtual_age] == pytest.approx([shape, scale, 20], rel=1e-4)


@pytest.mark.parametrize("model", KIJIMA)
@pytest.mark.parametrize("seed", range(8))
def test_no_point_of_a_fine_grid_beats_the_fit(model, seed):
    rng = np.random.default_rng(seed)
    drawn = simulate_system(rng, 25, rng.uniform(0.7, 3), rng.random(), rng.random(), 1.3, KIJIMA[seed % 2])
    system = System.of(drawn.ages[drawn.failed] + seed, drawn.ages[~drawn.failed] + seed, drawn.end + seed + 0.2, seed)
    fit = fit_recurrence([system], model)
    again = walk(system, model, fit.law.shape, fit.repair_efficiency, fit.preventive_efficiency)
    assert [fit.log_likelihood, fit.law.scale, fit.virtual_age] == pytest.approx(again)
    efficiencies = np.linspace(0, 1, 26)
    grid = np.meshgrid(np.geomspace(0.2, 12, 60), efficiencies, efficiencies, sparse=True)
    assert walk(system, model, *grid)[0].max() <= fit.log_likelihood + 1e-6


@pytest.mark.parametrize("model", KIJIMA)
def test_a_long_history_gives_back_its_parameters(model):
    rng = np.random.default_rng(5)
    fit = fit_recurrence([simulate_system(rng, 8, 3, 0.4, 0.8, 0.9, model) for _ in range(100)], model, 0.99)
    for key, truth in {"shape": 3, "repair_efficiency": 0.4, "preventive_efficiency": 0.8}.items():
        low, high = fit.bounds[key]
        assert 0.5 * truth < low < truth < high < 1.5 * truth


@pytest.mark.parametrize(("place", "key"), list(enumerate(["shape", "repair_efficiency", "preventive_efficiency"])))
def test_a_bound_lies_where_the_profile_has_fallen_far_enough(place, key):
    system = simulate_system(np.random.default_rng(4), 200, 3, 0.4, 0.7, 1.5)
    fit = fit_recurrence([system], "kijima2")
    start = np.delete([fit.law.shape, fit.repair_efficiency, fit.preventive_efficiency], place)
    for bound in np.divide(fit.bounds[key], 1 - 3 / 200 if key == "shape" else 1):
        lowest = optimize.minimize(
            lambda rest, bound=bound: -walk(system, "kijima2", *np.insert(rest, place, bound))[0],
            start,
            bounds=np.delete([(0.5, 20), (0, 1), (0, 1)], place, axis=0),
        )
        assert 2 * (fit.log_likelihood + lowest.fun) == pytest.approx(stats.chi2.ppf(0.9, 1), rel=0.04)


@pytest.mark.parametrize("model", KIJIMA)
def test_a_gap_in_the_watch_hardly_moves_the_fit(model):
    ages = simulate_system(np.random.default_rng(1), 150, 2.5, 0.5, model=model).ages
    whole = fit_recurrence([System.of(ages)], model)
    parts = fit_recurrence([System.of(ages[:70]), System.of(ages[73:], start=ages[72], starts_repaired=True)], model)
    assert parts.law.shape == pytest.approx(whole.law.shape, rel=0.1)
    assert parts.virtual_age == pytest.approx(whole.virtual_age, rel=0.25)


def test_work_that_nothing_followed_has_no_efficiency():
    ages = simulate_system(np.random.default_rng(1), 12, 2.5, 0.5).ages
    fit = fit_recurrence([System.of(ages, [ages[-1] + 0.1])], "kijima2")
    assert fit.preventive_efficiency is None
    assert list(fit.bounds) == ["repair_efficiency", "shape"]


def test_tied_failures_share_one_repair_and_leave_the_likelihood_bounded():
    fit = fit_recurrence([System.of([3, 3, 50, 51, 51, 200, 230, 600], end=700)], "kijima2")
    assert fit.law.shape > 0.2
    assert {note.code: note.values for note in fit.warnings}["tied_failures"] == {"count": 2}


@pytest.mark.parametrize(
    ("systems", "model", "code"),
    [
        ([], "power_law", "no_failures"),
        ([System.of(preventive=[1], end=5)], "kijima1", "no_failures"),
        ([System.of([5])], "power_law", "no_maximum"),
        ([System.of([1, 3, 4])], "kijima1", "too_few_failures"),
        ([System.of(np.arange(1, 12))], "kijima2", "no_maximum"),
    ],
)
def test_a_history_that_admits_no_estimate_gets_a_reason(systems, model, code):
    with pytest.raises(NotIdentifiable) as refusal:
        fit_recurrence(systems, model)
    assert refusal.value.note.code == code


@pytest.mark.parametrize(
    ("data", "field", "code"),
    [
        ({"failures": [-1]}, "failures", "negative"),
        ({"failures": [5], "end": 4}, "failures", "after_end"),
        ({"preventive": [5], "end": 4}, "preventive", "after_end"),
        ({"failures": [5], "start": 5}, "failures", "before_start"),
        ({"start": 5, "end": 4}, "end", "ends_before_start"),
        ({"end": np.nan}, "end", "not_finite"),
        ({"failures": np.ones(20_001)}, "failures", "too_many"),
    ],
)
def test_a_bad_system_is_refused_by_field(data, field, code):
    with pytest.raises(InvalidInput) as refusal:
        System.of(**data)
    assert (refusal.value.field, refusal.value.note.code) == (field, code)
