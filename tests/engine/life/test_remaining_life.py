import numpy as np
import pytest
from scipy import special, stats

from reliability import InvalidInput
from reliability.life import Exponential, Gamma, Lognormal, Normal, Weibull, failure_chance, remaining_life


@pytest.mark.parametrize("age", [0, 80, 1e4, 1e15])
def test_random_failures_have_no_memory(age):
    left = remaining_life(Exponential(100), age)
    assert [left.mean, left.median, left.b10] == pytest.approx([100, 100 * np.log(2), -100 * np.log(0.9)])
    assert failure_chance(Exponential(100), age, 30) == pytest.approx(1 - np.exp(-0.3), rel=0.01)


@pytest.mark.parametrize("age", [0, 50, 380, 400, 5000])
def test_a_weibull_of_shape_two_has_its_closed_form_at_any_age(age):
    left = remaining_life(Weibull(2, 100), age)
    assert left.mean == pytest.approx(50 * np.sqrt(np.pi) * special.erfcx(age / 100), rel=1e-6)
    assert left.median == pytest.approx(np.hypot(age, 100 * np.log(2) ** 0.5) - age)


@pytest.mark.parametrize(
    ("law", "peer"),
    [
        (Normal(50, 40), stats.norm(50, 40)),
        (Lognormal(4, 0.5), stats.lognorm(0.5, scale=np.exp(4))),
        (Gamma(3, 20), stats.gamma(3, scale=20)),
    ],
)
def test_other_laws_agree_with_scipy(law, peer):
    assert remaining_life(law, 60).mean == pytest.approx(peer.expect(lb=60, conditional=True) - 60)
    assert failure_chance(law, 60, 30) == pytest.approx(1 - peer.sf(90) / peer.sf(60))


def test_an_item_far_past_a_steep_law_is_sure_to_fail():
    assert failure_chance(Weibull(500, 1), 100, 1) == 1
    assert failure_chance(Weibull(500, 1), 100, 0) == 0
    assert remaining_life(Weibull(500, 1), 100).mean == 0


def test_a_negative_age_is_refused():
    with pytest.raises(InvalidInput, match="age"):
        remaining_life(Exponential(1), -1)
