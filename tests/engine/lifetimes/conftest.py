import numpy as np
import pytest

from reliability.lifetimes import NONE, Fleet, Kind, Log, Periods, Readings, Restores, build_timeline

DEFAULTS = {
    "asset": 0,
    "kind": Kind.CORRECTIVE,
    "start": np.nan,
    "end": np.nan,
    "downtime": np.nan,
    "date_only": False,
    "restores": Restores.DEFAULT,
    "palliative": False,
    "curative": False,
    "component": NONE,
    "mode": NONE,
}


def _table(make, rows):
    asset, first, second = np.array([(0, *row)[-3:] for row in rows], dtype=float).reshape(-1, 3).T
    return make(asset.astype(int), first, second)


def _timeline(rows, periods=(), readings=(), assets=1, commissioned=np.nan, retired=np.nan, duty=1.0):
    """Rows are dicts of `Log` columns, or bare start times; periods and readings are pairs, or (asset, …) triples."""
    rows = [row if isinstance(row, dict) else {"start": row} for row in rows]
    columns = {
        name: np.array([row.get(name, default) for row in rows], dtype=np.asarray(default).dtype)
        for name, default in DEFAULTS.items()
    }
    fleet = Fleet(*(np.full(assets, value, dtype=float) for value in (commissioned, retired, duty)))
    return build_timeline(Log(**columns), fleet, _table(Periods, periods), _table(Readings, readings))


@pytest.fixture(scope="session")
def timeline():
    return _timeline
