import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from reliability.lifetimes import NONE, Ending, Kind, Restores, Scopes, derive_lives

BELT, MOTOR, TORN, SLIPS = 1, 2, 7, 8


def scope(component=NONE, mode=NONE):
    return Scopes(np.array([0]), np.array([component]), np.array([mode]))


def test_another_components_failure_only_stops_the_clock(timeline):
    rows = [{"start": 0, "component": BELT}, {"start": 40, "downtime": 5, "component": MOTOR}, 60]
    lives = derive_lives(timeline([*rows, {"start": 100, "component": BELT}]), scope(BELT))
    assert lives.time.tolist() == [95]


def test_renewing_the_whole_asset_renews_each_component(timeline):
    rows = [
        {"start": 0, "component": BELT},
        {"start": 20, "kind": Kind.REPLACEMENT, "component": MOTOR},
        {"start": 30, "kind": Kind.OVERHAUL},
        {"start": 70, "restores": Restores.AS_NEW, "component": MOTOR},
        {"start": 120, "component": BELT},
    ]
    lives = derive_lives(timeline(rows), scope(BELT))
    assert lives.time.tolist() == [30, 40, 50]
    assert lives.ending.tolist() == [Ending.RENEWAL, Ending.RENEWAL, Ending.FAILURE]


def test_a_service_that_restores_a_part_renews_that_part_and_not_the_asset(timeline):
    service = {"start": 30, "kind": Kind.PREVENTIVE, "component": BELT, "restores": Restores.PART}
    line = timeline([{"start": 0, "component": BELT}, service, {"start": 100, "component": BELT}])
    assert derive_lives(line, scope(BELT)).time.tolist() == [30, 70]
    assert derive_lives(line).time.tolist() == [100]


def test_another_mode_suspends_a_life_only_if_its_repair_renewed_the_part(timeline):
    rows = [
        {"start": 0, "component": BELT, "mode": TORN},
        {"start": 10, "component": BELT, "mode": SLIPS, "restores": Restores.NOTHING},
        {"start": 20, "component": MOTOR, "mode": SLIPS},
        {"start": 30, "component": BELT, "mode": SLIPS},
        {"start": 100, "mode": TORN},
    ]
    lives = derive_lives(timeline(rows), scope(BELT, TORN))
    assert (lives.time.tolist(), lives.ending.tolist()) == ([30, 70], [Ending.RENEWAL, Ending.FAILURE])


logs = st.lists(
    st.fixed_dictionaries(
        {
            "asset": st.integers(0, 2),
            "start": st.integers(0, 300),
            "downtime": st.integers(0, 20),
            "kind": st.sampled_from(Kind),
        }
    ),
    max_size=30,
)


def hour_by_hour(rows, end):
    """The rules, applied one hour at a time to one asset."""
    lives, age = [], None
    for hour in range(end + 1):
        kinds = {row["kind"] for row in rows if row["start"] == hour}
        if kinds & {Kind.CORRECTIVE, Kind.REPLACEMENT, Kind.OVERHAUL}:
            if age:
                lives.append((age, Kind.CORRECTIVE in kinds))
            age = 0
        running = not any(row["start"] <= hour < row["start"] + row["downtime"] for row in rows)
        if age is not None and running and hour < end:
            age += 1
    return [*lives, (age, False)] if age else lives


@settings(max_examples=150, derandomize=True, deadline=None)
@given(logs)
def test_a_batch_in_any_order_agrees_with_walking_each_asset_hour_by_hour(timeline, rows):
    line = timeline(rows, periods=[(asset, 0, 400) for asset in range(3)], assets=3)
    batch = derive_lives(line).batch()
    for asset in range(3):
        own = batch.owner == asset
        expected = hour_by_hour([row for row in rows if row["asset"] == asset], 400)
        assert list(zip(batch.times[own], batch.failed[own], strict=True)) == expected
