import pytest

from reliability import Note
from reliability.advice import Advice, despite_poor_fit
from reliability.life import LifeSample

CLAIM = Advice("replace_at_age", Note("wear_out"), interval=90, chance_better=0.99, cost_rate=5, baseline_cost_rate=10)


def test_an_interval_that_the_lives_bear_out_is_kept_with_their_own_figures():
    kept = despite_poor_fit(CLAIM, LifeSample.of([10, 100, 100, 110]), preventive=1, failure=10)
    assert (kept.interval, kept.chance_better) == (90, None)
    assert kept.cost_rate == pytest.approx((10 + 3 * 1) / (10 + 3 * 90))
    assert kept.baseline_cost_rate == pytest.approx(10 / 80)


def test_an_interval_that_the_lives_contradict_is_withdrawn():
    withdrawn = despite_poor_fit(CLAIM, LifeSample.of([70, 80, 85, 900]), preventive=1, failure=10)
    assert (withdrawn.action, withdrawn.interval, withdrawn.reason.code) == ("need_more_data", None, "poor_fit")
