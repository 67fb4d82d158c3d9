import numpy as np
import pytest

from reliability import InvalidInput
from reliability.life import Weibull
from reliability.scheduling import age_shift_cost, periodic_shift_cost


def test_a_linear_hazard_gives_a_parabola():
    # With β = 2 the optimum is η √(Cp / Cm) = 500, and a shift of d costs Cm (d / η)².
    costs = periodic_shift_cost(Weibull(2, 1000), 500, [300, 500, 600], preventive=100, repair=400)
    assert costs == pytest.approx([16, 0, 4])


@pytest.mark.parametrize("moved", [300.0, 650.0])
def test_the_cost_of_moving_a_replacement_agrees_with_simulated_lives(moved):
    lives = 1000 * np.random.default_rng(1).weibull(3, 2_000_000)

    def cycle(sample, age):
        return np.where(sample < age, 1000, 100).mean(), np.minimum(sample, age).mean()

    cost, length = cycle(lives, 382)
    survivors = lives[lives > 250]
    (cost_moved, length_moved), (cost_kept, length_kept) = cycle(survivors, moved), cycle(survivors, 382)
    simulated = cost_moved - cost_kept - cost / length * (length_moved - length_kept)
    found = age_shift_cost(Weibull(3, 1000), 382, moved, preventive=100, failure=1000, age_now=250)
    assert found == pytest.approx(simulated, rel=0.05)


def test_a_shift_towards_the_true_optimum_is_not_counted_as_a_gain():
    assert periodic_shift_cost(Weibull(2, 1000), 300, 500, preventive=100, repair=400) == 0


def test_an_age_that_nothing_reaches_is_refused():
    with pytest.raises(InvalidInput, match="far beyond"):
        age_shift_cost(Weibull(8, 10), 5, 2000, preventive=1, failure=10, age_now=1000)
