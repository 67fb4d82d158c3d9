"""Figures printed in the plant studies that the docs credit."""

import pytest

from reliability.life import LifeSample, fit_life, goodness_of_fit

CONVEYOR = [998.5, 1315.5, 2132, 2453, 1773, 1488.5, 3549.5, 1829, 1553.5, 2311, 3624]  # Mouhoubi and Yahiaoui, 2023
MILL = [6098.5, 3859.5, 1585.5, 6895, 1624, 2763, 289, 910.5, 5068.5, 5613.5]  # the same
TANKS = [52, 92, 43, 62, 99, 77, 82]  # Adel-Aissanou, Aissani, Arkoub and Cherfaoui
PUMP_A = [4776, 3264, 7536, 4176, 6552, 6960, 10056, 12264, 6696, 4992]  # Yaghla and Kemcha, 2020
PUMP_B = [5608, 7872, 11592, 10992, 9624, 5880, 4152, 5472, 8688]
PUMP_C = [5712, 9552, 6936, 8208, 10176, 12528, 7584, 10800]


@pytest.mark.parametrize(
    ("lives", "shape", "scale"), [(CONVEYOR, 2.7299, 2194.7), (MILL, 0.96169, 3677.8), (TANKS, 3.125, 76.356)]
)
def test_empirical_positions_give_easyfits_figures(lives, shape, scale):
    fit = fit_life(LifeSample.of(lives), method="rank_y", positions="empirical")
    assert fit.parameters == pytest.approx({"shape": shape, "scale": scale}, rel=1e-4)
    assert "biased_positions" in [note.code for note in fit.warnings]


@pytest.mark.parametrize(
    ("lives", "printed"),
    [(PUMP_A, [1.517, 4914.52, 2435.37]), (PUMP_B, [1.643, 5552.46, 2970.2]), (PUMP_C, [2.434, 6298.23, 3407.26])],
)
def test_three_parameters_by_ranks_give_fiaboptims_figures(lives, printed):
    fit = fit_life(LifeSample.of(lives), "weibull3", "rank_y")
    assert list(fit.parameters.values()) == pytest.approx(printed, rel=1e-3)
    assert "three_parameters_few_failures" in [note.code for note in fit.warnings]


def test_the_tanks_pass_kolmogorov_smirnov_as_printed():
    fit = fit_life(LifeSample.of(TANKS), method="rank_y", positions="empirical")
    ks = goodness_of_fit(fit).ks
    assert [ks.statistic, ks.critical, fit.mean_life] == pytest.approx([0.21321, 0.48342, 68.3], rel=1e-3)


def test_the_mills_lives_support_no_phase_of_life():
    assert fit_life(LifeSample.of(MILL)).phase == "undetermined"
    assert fit_life(LifeSample.of(CONVEYOR)).phase == "wear_out"
