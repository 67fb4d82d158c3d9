"""A simulated bottling plant, with four years of history up to today. Nothing in it was measured."""

from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np
from django.utils import timezone

from maintenance_app.core.filters import start_of
from maintenance_app.history.models import Intervention, Kind
from maintenance_app.overview.demo.building import add_asset, store, work
from maintenance_app.planning.demo import ADOPTED_AGES, ADOPTED_DAYS_AGO, ROUTINE_WEEKS
from maintenance_app.plant.models import Asset, AssetClass, Cause, Component, FailureMode, Meter, Reading

NOTE = "Simulated: this history was drawn at random for the demo."
DAYS, DUTY, LABOUR_RATE, DOWNTIME_RATE = 4 * 365, 0.7, 1100, 30_000


@dataclass(frozen=True)
class Design:
    name: str
    shape: float
    scale: float
    parts: int
    stop_hours: float
    faults: tuple[tuple[str, str, str], ...]
    # Repairs leave it as old, and only an overhaul renews it.
    ages: bool = False


BEARING = ("Bearing", "Seizure", "Lack of lubricant")
SENSOR = ("Sensor", "False signal", "Fouling")
MOTOR = ("Motor", "Overheating", "Overload")
DESIGNS = {
    "BLW": Design(
        "Blow moulder",
        2.3,
        2400,
        52_000,
        6,
        (("Mould", "Crack", "Fatigue"), ("Heater", "Open circuit", "Wear"), BEARING),
    ),
    "FIL": Design(
        "Filler", 3.1, 1900, 38_000, 7, (("Filling valve", "Leak", "Wear"), ("Seal", "Leak", "Wear"), SENSOR)
    ),
    "CAP": Design("Capper", 2.6, 2600, 21_000, 4, (("Chuck", "Slipping", "Wear"), ("Spring", "Break", "Fatigue"))),
    "LAB": Design("Labeller", 1.0, 1500, 9000, 1.5, (SENSOR, ("Glue roller", "Clogging", "Fouling"), MOTOR)),
    "PAK": Design(
        "Shrink wrapper", 1.9, 3000, 26_000, 3, (("Sealing bar", "Poor weld", "Wear"), ("Chain", "Break", "Fatigue"))
    ),
    "PAL": Design("Palletiser", 0.75, 2600, 15_000, 2, (SENSOR, ("Gripper", "Jam", "Misadjustment"))),
    "CNV": Design("Conveyor", 2.8, 5200, 14_000, 3, (("Belt", "Tear", "Wear"), BEARING, MOTOR)),
    "PMP": Design("Process pump", 2.0, 7000, 30_000, 5, (("Mechanical seal", "Leak", "Wear"), BEARING)),
    "CMP": Design(
        "Air compressor",
        2.4,
        7500,
        600_000,
        8,
        (("Valve", "Leak", "Fatigue"), ("Cooler", "Clogging", "Fouling")),
        ages=True,
    ),
    "CHL": Design("Chiller", 1.5, 16_000, 90_000, 10, (("Compressor", "Trip", "Overload"), SENSOR)),
}
LINE = {"BLW": 1, "FIL": 1, "CAP": 1, "LAB": 1, "PAK": 1, "PAL": 1, "CNV": 5}
AREAS = {
    "L1": ("Bottling line 1", LINE),
    "L2": ("Bottling line 2", LINE),
    "L3": ("Bottling line 3", LINE | {"CNV": 3}),
    "UT": ("Utilities", {"PMP": 5, "CMP": 2, "CHL": 2}),
}


class _History:
    """One machine's life, event by event."""

    def __init__(self, asset: Asset, design: Design, random: np.random.Generator) -> None:
        self.asset, self.design, self.random = asset, design, random
        self.scale = design.scale * random.lognormal(0, 0.08)
        self.faults = [
            {
                "component": Component.called(part),
                "failure_mode": FailureMode.called(mode),
                "cause": Cause.called(cause),
            }
            for part, mode, cause in design.faults
        ]

    def _entry(self, kind: str, start: datetime, hours: float, parts: float, text: str) -> Intervention:
        hours = max(round(hours * 4) / 4, 0.25)
        labour, parts = round(2 * hours * LABOUR_RATE), round(parts * self.random.uniform(0.85, 1.15), -1)
        return work(
            self.asset, kind, start.replace(second=0, microsecond=0), hours, description=text, labour_hours=2 * hours,
            labour_cost=labour, parts_cost=parts, cost=labour + parts,
        )  # fmt: skip

    def _breakdown(self, at: datetime) -> Intervention:
        weights = 0.5 ** np.arange(len(self.faults))
        fault = self.faults[self.random.choice(len(weights), p=weights / weights.sum())]
        hours = self.design.stop_hours * self.random.lognormal(-0.1, 0.45)
        parts = self.design.parts / 20 if self.design.ages else self.design.parts
        entry = self._entry(
            Kind.CORRECTIVE, at, hours, parts, f"{fault['component']}: {fault['failure_mode']}".capitalize()
        )
        for name, value in fault.items():
            setattr(entry, name, value)
        return entry

    def _renewal_age(self, at: datetime, now: datetime) -> float:
        adopted = now - timedelta(days=ADOPTED_DAYS_AGO)
        age = ADOPTED_AGES.get(self.asset.tag)
        return max(age, (adopted - at) / timedelta(hours=1) * DUTY) if age else np.inf

    def run(self, clock: datetime, now: datetime) -> list[Intervention]:
        rows: list[Intervention] = []
        age, shape = 0.0, self.design.shape
        while True:
            runs = self.scale * ((age / self.scale) ** shape + self.random.exponential()) ** (1 / shape) - age
            planned = self._renewal_age(clock, now)
            clock += timedelta(hours=min(runs, planned) / DUTY)
            if runs < planned:
                entry = self._breakdown(clock)
            else:
                entry = self._entry(Kind.REPLACEMENT, clock, 0.5, self.design.parts, "Wear parts replaced to plan")
            assert entry.ended_at
            if entry.ended_at > now:
                return rows
            rows.append(entry)
            clock, age = entry.ended_at, age + runs if self.design.ages else 0.0

    def routine(self, start: datetime, now: datetime) -> list[Intervention]:
        days = np.arange(self.random.integers(20, 110), (now - start).days - 1, 7.0 * ROUTINE_WEEKS)
        moments = (start + timedelta(days=day, hours=8) for day in days)
        return [self._entry(Kind.PREVENTIVE, at, 0.5, 1500, "Greasing, cleaning and checks") for at in moments]


def _add_hour_meter(asset: Asset, start: datetime) -> None:
    meter = Meter.objects.create(asset=asset, name="Running hours", hours_per_unit=1)
    days = [*range(0, DAYS - 3, 30), DAYS - 1]
    Reading.objects.bulk_create(
        Reading(meter=meter, read_at=start + timedelta(days=day), value=round(day * 24 * DUTY)) for day in days
    )
    Asset.objects.filter(pk=asset.pk).update(meter=meter)


def _add_slips(asset: Asset) -> None:
    """What the data-quality page is for: a name in the plural, a wrong end date, and a breakdown logged twice."""
    plural, late, twice = asset.interventions.filter(component=Component.called("Sensor")).order_by("-started_at")[:3]
    plural.component = Component.called("Sensors")
    late.ended_at = late.started_at + timedelta(days=1)
    twice.pk = None
    for entry in (plural, late, twice):
        entry.save()


def _add_class(design: Design) -> AssetClass:
    planned = design.parts + LABOUR_RATE + DOWNTIME_RATE // 2
    stopped = round(design.stop_hours * (2 * LABOUR_RATE + DOWNTIME_RATE))
    return AssetClass.objects.create(
        name=f"{design.name} (simulated)", description=NOTE, duty_factor=DUTY, labour_rate=LABOUR_RATE,
        downtime_rate=DOWNTIME_RATE, preventive_cost=planned, failure_cost=design.parts + stopped,
        repair_cost=design.parts // 20 + stopped, preventive_hours=0.5, failure_hours=design.stop_hours,
        overhaul_cost=planned if design.ages else None, service_life_years=20,
    )  # fmt: skip


def fill() -> None:
    now = timezone.now()
    commissioned = timezone.localdate() - timedelta(days=DAYS)
    start = start_of(commissioned)
    site = add_asset("SIM", "Bottling plant (simulated)", None, level=Asset.Level.SITE, description=NOTE)
    classes = {code: _add_class(design) for code, design in DESIGNS.items()}
    for area_tag, (area_name, machines) in AREAS.items():
        area = add_asset(area_tag, f"{area_name} (simulated)", site, level=Asset.Level.LINE, description=NOTE)
        for code, number in ((code, number + 1) for code, count in machines.items() for number in range(count)):
            design = DESIGNS[code]
            asset = add_asset(
                f"{area_tag}-{code}-{number}", f"{design.name} (simulated)", area, asset_class=classes[code],
                commissioned_on=commissioned, description=NOTE,
            )  # fmt: skip
            # A stream for each machine, so that a change to one leaves the others as they were.
            history = _History(asset, design, np.random.default_rng(list(asset.tag.encode())))
            store(asset, history.run(start, now) + history.routine(start, now), start, None)
            if design.ages:
                _add_hour_meter(asset, start)
    _add_slips(Asset.objects.get(tag="L3-LAB-1"))
