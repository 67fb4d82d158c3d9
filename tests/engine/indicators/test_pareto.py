from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from reliability import InvalidInput, NotIdentifiable
from reliability.indicators import rank_pareto


def test_the_conveyors_published_ranking():
    # Mouhoubi and Yahiaoui, 2023: belt, motor, roller, bearing, pulley, in hours of downtime.
    pareto = rank_pareto([1, 5.5, 1, 5.5, 3])
    assert pareto.order.tolist() == [1, 3, 4, 0, 2]
    assert pareto.cumulative_shares[:3] == pytest.approx([0.34375, 0.6875, 0.875])
    assert pareto.classes == ("A", "A", "A", "B", "B")


def test_pump_cs_published_concentration():
    # Yaghla and Kemcha, 2020.
    assert rank_pareto([28, 21, 14, 14]).concentration == pytest.approx(0.409, abs=5e-4)


def test_an_item_that_lands_exactly_on_a_limit_closes_its_class():
    assert rank_pareto([0.7, 0.1, 0.1, 0.05, 0.05]).classes == ("A", "A", "B", "B", "C")


@given(st.lists(st.integers(0, 1000), min_size=1, max_size=12).filter(any))
def test_gini_is_half_the_relative_mean_difference(values):
    differences = sum(abs(a - b) for a, b in product(values, values))
    assert rank_pareto(values).gini == pytest.approx(differences / (2 * len(values) * sum(values)), abs=1e-12)


def test_nothing_to_rank_and_negative_values_are_refused():
    with pytest.raises(NotIdentifiable):
        rank_pareto([0, 0])
    with pytest.raises(InvalidInput):
        rank_pareto([3, -1])
