import numpy as np
import pytest

from reliability.life import LifeSample
from tests.support.advice import CONVEYOR, advise_all, advise_one, codes, typical_history, typical_lives

# Crude oil tanks, Sonatrach RTC Béjaïa (Adel-Aissanou, Aissani, Arkoub and Cherfaoui): months to each one's failure.
TANKS = [[52], [92], [43], [62], [99], [77], [82]]
ALIKE = [typical_lives(3, 6, scale) for scale in (95, 100, 105, 98, 102, 100)]


def test_tanks_of_one_failure_each_get_about_the_advice_of_their_merged_lives():
    merged = advise_one(np.ravel(TANKS))
    assert {advice.action for advice in advise_all(TANKS)} == {"need_more_data"}
    for advice in advise_all(TANKS, classes=3):
        assert advice.interval == pytest.approx(merged.interval, rel=0.1)
        assert (advice.failures, advice.pooling.failures, codes(advice)) == (1, 6, ["borrowed_from_class"])


def test_a_class_of_one_or_with_no_other_data_changes_nothing():
    alone = advise_one(CONVEYOR)
    assert advise_one(CONVEYOR, classes=0) == alone
    first = advise_all([CONVEYOR, []], classes=0)[0]
    assert first.pooling is None
    assert first.interval == pytest.approx(alone.interval)


def test_a_new_asset_takes_everything_from_its_class_and_is_less_sure():
    *members, new = advise_all([*ALIKE, []], classes=0)
    assert (new.action, new.pooling.failures, new.pooling.weight) == ("replace_at_age", 36, pytest.approx(1))
    assert new.interval == pytest.approx(members[1].interval, rel=0.05)
    assert new.chance_better < members[1].chance_better


def test_a_class_needs_three_failures_in_all():
    for samples, failures in (([[50], [70], []], 2), ([LifeSample.of([], [40])] * 3, 0)):
        for advice in advise_all(samples, classes=0):
            assert (advice.reason.code, advice.reason.values["failures"]) == ("too_few_failures", failures)


def test_scales_shrink_towards_the_class_the_more_the_less_an_asset_has_seen():
    short, long = typical_lives(3, 3, 130), typical_lives(3, 40, 130)
    little, much = (advise_all([*ALIKE, lives], classes=0)[-1] for lives in (short, long))
    assert 100 < little.scale < much.scale < 131
    assert little.pooling.weight > much.pooling.weight


@pytest.mark.parametrize(
    "lives", [typical_lives(3, 6, 10), typical_lives(0.7, 15), typical_lives(0.7, 500)], ids=["short", "random", "busy"]
)
def test_an_odd_asset_is_flagged_judged_alone_and_misleads_nobody(lives):
    *members, odd = advise_all([*ALIKE, lives], classes=0)
    alone = advise_one(lives)
    assert (odd.pooling.odd, odd.pooling.failures, codes(odd)) == (True, 0, ["differs_from_class"])
    assert (odd.action, odd.cost_rate) == (alone.action, pytest.approx(alone.cost_rate))
    for member, without in zip(members, advise_all(ALIKE, classes=0), strict=True):
        assert (member.pooling.odd, member.pooling.failures) == (False, 30)
        assert member.interval == pytest.approx(without.interval, rel=0.05)


def test_an_asset_that_has_far_outlived_its_class_is_not_given_the_class_interval():
    survivor = advise_all([*ALIKE, LifeSample.of([], [2000])], classes=0)[-1]
    assert (survivor.action, survivor.pooling.odd) == ("need_more_data", True)


def test_of_two_assets_that_disagree_neither_borrows():
    samples = [typical_lives(4, 30), typical_lives(0.7, 40, 900)]
    for pooled, alone in zip(advise_all(samples, classes=0), advise_all(samples), strict=True):
        assert pooled.cost_rate == pytest.approx(alone.cost_rate)


def test_an_asset_without_costs_still_lends_its_failures():
    advice = advise_all([CONVEYOR, [2000]], [np.nan, 1], 10, classes=0)
    assert [one.reason.code for one in advice] == ["costs_missing", "wear_out"]


def test_assets_repaired_as_old_pool_too():
    advice = advise_all(
        [typical_history(3, 8), typical_history(3, 9), typical_history(3, 1)], 2, 1, as_old=True, classes=0
    )
    assert [one.action for one in advice] == ["periodic"] * 3


def test_a_large_class_finds_its_shape_despite_scattered_scales():
    rng = np.random.default_rng(4)
    scales = 100 * rng.lognormal(0, 0.25, 2000)
    lives = scales[:, None] * rng.weibull(2.5, (2000, 3))
    advice = advise_all(lives, classes=0)
    pooled_error = np.std(np.log([one.scale for one in advice] / scales))
    assert np.median([one.shape for one in advice]) == pytest.approx(2.5, rel=0.05)
    assert pooled_error < 0.8 * np.std(np.log(lives.mean(axis=1) / scales))
    assert np.mean([one.pooling.odd for one in advice]) < 0.02
