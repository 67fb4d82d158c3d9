import math

import numpy as np
import pytest

from reliability.indicators import maintainability, mtbf_bounds


def test_maintainability_is_the_share_finished_with_unknown_times_left_out():
    curve = maintainability(np.array([4, 1, np.nan, 2, 2]))
    assert (curve.hours.tolist(), curve.shares.tolist()) == ([1, 2, 4], [0.25, 0.75, 1])
    assert (curve.median, curve.ninety) == (2, 4)
    assert maintainability(np.array([np.nan])) is None


def test_mtbf_bounds_follow_the_chi_square_table():
    # χ² with 12 degrees of freedom at 95 % is 21.026; with 10 at 5 %, 3.940.
    assert mtbf_bounds(1000, 5) == pytest.approx((2000 / 21.026, 2000 / 3.940), rel=1e-3)
    assert mtbf_bounds(1000, 0) == (pytest.approx(1000 / -math.log(0.05)), None)
