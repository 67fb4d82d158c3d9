import numpy as np
import pytest

from reliability import InvalidInput, NotIdentifiable
from reliability.life import LifeBatch, LifeSample, fit_life, kaplan_meier, rank_laws

SPREAD_LAWS = ["weibull", "weibull3", "lognormal", "normal", "gamma"]


@pytest.mark.parametrize(
    ("data", "field", "code"),
    [
        ({"failures": [1, -1]}, "failures", "negative"),
        ({"failures": [0]}, "failures", "not_positive"),
        ({"failures": ["soon"]}, "failures", "not_numbers"),
        ({"failures": [1e200]}, "failures", "extreme_time"),
        ({"failures": np.ones(200_001)}, "failures", "too_many"),
        ({"suspensions": [np.inf]}, "suspensions", "not_finite"),
        ({"intervals": [1, 2]}, "intervals", "not_numbers"),
        ({"intervals": [[2, 1]]}, "intervals", "reversed_interval"),
        ({"failures": [1, 2], "failure_entries": [0]}, "failure_entries", "length_mismatch"),
        ({"failures": [1], "failure_entries": [1]}, "failure_entries", "entry_too_late"),
        ({"suspensions": [1], "suspension_entries": [2]}, "suspension_entries", "entry_too_late"),
    ],
)
def test_bad_data_are_refused_by_field(data, field, code):
    with pytest.raises(InvalidInput) as refusal:
        LifeSample.of(**data)
    assert (refusal.value.field, refusal.value.note.code) == (field, code)


def test_a_refusal_says_which_item():
    with pytest.raises(InvalidInput) as refusal:
        LifeSample.of(intervals=[[0, 1], [1, 2], [2, -3]])
    assert refusal.value.note.values == {"position": 3}


@pytest.mark.parametrize(
    "option", [{"law": "beta"}, {"method": "guess"}, {"positions": "odd"}, {"confidence": 90}, {"method": "rank_y"}]
)
def test_a_bad_option_is_refused_by_name(option):
    with pytest.raises(InvalidInput) as refusal:
        fit_life(LifeSample.of([1, 2, 3], failure_entries=[0, 1, 1]), **option)
    assert [refusal.value.field] == list(option)


@pytest.mark.parametrize("use", [kaplan_meier, lambda sample: LifeBatch.of([sample])])
def test_intervals_are_never_silently_dropped(use):
    with pytest.raises(InvalidInput, match="intervals"):
        use(LifeSample.of([1], intervals=[[1, 2]]))


@pytest.mark.parametrize("law", SPREAD_LAWS)
@pytest.mark.parametrize(
    ("data", "code"),
    [
        ({"suspensions": [100, 200]}, "no_failures"),
        ({"failures": [10, 10, 10]}, "no_spread"),
        ({"failures": [140], "suspensions": [130, 80]}, "no_spread"),
        ({"intervals": [[0, 5], [3, 9]]}, "no_spread"),
        ({"intervals": [[0, 5], [0, 5]], "suspensions": [5, 5]}, "no_spread"),
    ],
)
def test_data_that_admit_no_estimate_get_a_reason(law, data, code):
    with pytest.raises(NotIdentifiable) as refusal:
        fit_life(LifeSample.of(**data), law)
    assert refusal.value.note.code == code


@pytest.mark.parametrize(
    "data",
    [
        {"failures": [10.1, 10.2], "failure_entries": [10, 10], "suspensions": [900], "suspension_entries": [10]},
        {"intervals": [[0, 5], [0, 5]], "suspensions": [9, 9]},
    ],
)
def test_a_likelihood_with_no_top_is_refused(data):
    with pytest.raises(NotIdentifiable) as refusal:
        fit_life(LifeSample.of(**data))
    assert refusal.value.note.code == "no_maximum"


def test_the_exponential_law_needs_no_spread():
    assert fit_life(LifeSample.of([10, 10, 10], [0]), "exponential").mean_life == pytest.approx(10)


@pytest.mark.parametrize(
    ("data", "law", "code"),
    [
        ({"failures": [719, 720, 720, 721, 722]}, "weibull", "steep_shape"),
        ({"failures": [1, 2, 3, 4, 5] * 2, "suspensions": [6] * 200}, "weibull", "heavy_censoring"),
        ({"failures": [2, 3, 4, 5, 5.5], "suspensions": [6] * 20}, "weibull", "narrow_bounds"),
        ({"failures": [1, 2, 5, 20, 90]}, "normal", "negative_lives"),
    ],
)
def test_a_doubtful_fit_carries_a_warning(data, law, code):
    assert [note.code for note in fit_life(LifeSample.of(**data), law).warnings] == [code]


def test_three_parameters_refuse_a_sample_that_would_take_minutes():
    sample = LifeSample.of(np.arange(1, 10_002))
    with pytest.raises(InvalidInput, match="at most 10000"):
        fit_life(sample, "weibull3")
    assert rank_laws(sample).left_out["weibull3"].code == "too_many"
