import numpy as np
import pytest

from benchmarks.histories import simulate_system
from reliability.recurrence import HistoryBatch, System, assess_service, choose_model, choose_models


def fleet(size, failures, *process):
    rng = np.random.default_rng(7)
    return [simulate_system(rng, failures, *process) for _ in range(size)]


@pytest.mark.parametrize(
    ("systems", "model", "reason"),
    [
        ([System.of([1, 2])], "renewal", "too_few_for_trend"),
        (fleet(1, 40, 2, 1), "renewal", "no_trend"),
        (fleet(1, 40, 3, 0), "power_law", "trend_modelled"),
        (fleet(30, 15, 4, 0.85, 0, np.inf, "kijima1"), "kijima1", "trend_modelled"),
        (fleet(30, 15, 4, 0.4), "kijima2", "trend_modelled"),
    ],
)
def test_the_model_that_made_the_data_is_chosen(systems, model, reason):
    choice = choose_model(systems)
    assert (choice.model, choice.reason.code) == (model, reason)


def test_wear_between_planned_replacements_is_not_taken_for_poor_repairs():
    plants = np.cumsum(np.random.default_rng(0).weibull(4, (40, 80, 5)), axis=2)
    batch = HistoryBatch.of([[System.of(ages[ages < 1.2], end=1.2) for ages in cycles] for cycles in plants])
    reasons = [choice.reason.code for choice in choose_models(batch)]
    assert reasons.count("renewal_fits") >= 36


def test_a_batch_chooses_as_each_history_would_alone():
    histories = [fleet(1, 30, 3, 0.1, 0.5, 1.0, "kijima1"), [], fleet(1, 30, 2, 1), fleet(9, 9, 4, 0.4)]
    for together, history in zip(choose_models(HistoryBatch.of(histories)), histories, strict=True):
        alone = choose_model(history)
        assert (together.model, list(together.candidates)) == (alone.model, list(alone.candidates))
        for name, fit in alone.candidates.items():
            assert together.candidates[name].aicc == pytest.approx(fit.aicc)


def test_an_empty_plant_has_nothing_to_choose():
    assert choose_models(HistoryBatch.of([])) == []


@pytest.mark.parametrize(
    ("systems", "verdict"),
    [
        (fleet(1, 80, 3, 0.2, 0.9, 1.0), "helps"),
        (fleet(1, 120, 0.5, 0.5, 1.0, 3.0), "harms"),
        (fleet(1, 600, 4, 1.0, 0.0, 0.7), "no_effect"),
        (fleet(1, 15, 1, 0.5, 0.5, 2.0), "unclear"),
        (fleet(1, 7, 3, 0.2, 0.9, 1.0), "too_little_data"),
        (fleet(1, 30, 3, 0.2), "no_services"),
    ],
)
def test_a_service_is_judged_only_as_far_as_the_data_allow(systems, verdict):
    assert assess_service(systems).verdict == verdict
