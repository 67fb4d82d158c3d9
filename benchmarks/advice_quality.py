"""How good the advice is on simulated assets whose truth is known: `python -m benchmarks.advice_quality`.

Prints Markdown tables, and exits with 1 if a target is missed. *Excess* is the mean of true cost over the least
possible cost, less one. Advice is *harmful* if it costs over 5 % more than running to failure.
"""

import argparse
import sys
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from benchmarks.advice_truth import (
    COST_RATIOS,
    GRID_SHAPES,
    SHAPES,
    Assets,
    Records,
    failure_ages,
    log_uniform,
    point_estimate_intervals,
    simple_rule_intervals,
    watch,
)
from reliability.advice import Advice, advise
from reliability.arrays import Bools, Floats, Ints, offsets_of
from reliability.life import LifeBatch

SAMPLE_SIZES = (5, 10, 20)
CLASS_SIZE = 10
SIMILAR = "Similar: η scatters by 15 %, β by 5 %"
COMPARISON = (
    "Excess, point estimate",
    "Excess, Wearout",
    "Ratio",
    "Harmful, point estimate",
    "Harmful, Wearout",
    "Ratio",
)


@dataclass(frozen=True)
class Trial:
    """One entry an asset. Costs are true costs; the fields of the advice are NaN where it gives none."""

    least: Floats
    idle: Floats
    usual: Floats
    advised: Floats
    failure_rate: Floats
    chance: Floats
    stated_saving: Floats
    stated_failure_rate: Floats
    flagged: Bools

    def __getitem__(self, which: Bools) -> "Trial":
        return Trial(**{name: values[which] for name, values in vars(self).items()})

    @staticmethod
    def joined(trials: Sequence["Trial"]) -> "Trial":
        return Trial(**{name: np.concatenate([vars(trial)[name] for trial in trials]) for name in vars(trials[0])})

    def excess(self) -> tuple[float, float]:
        return float(np.mean(self.usual / self.least - 1)), float(np.mean(self.advised / self.least - 1))

    def harm(self) -> tuple[float, float]:
        return float(np.mean(self.usual > 1.05 * self.idle)), float(np.mean(self.advised > 1.05 * self.idle))

    def comparison(self) -> list[str]:
        pairs = (self.excess(), self.harm())
        return [cell for usual, ours in pairs for cell in (percent(usual), percent(ours), f"{ratio(usual, ours):.2f}")]


def ratio(usual: float, ours: float) -> float:
    return ours / usual if usual else float("nan")


def percent(share: float | np.floating) -> str:
    return f"{100 * share:.1f} %"


def table(title: str, header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    print(f"\n## {title}\n")
    for row in (header, ["---"] * len(header), *rows):
        print("|", " | ".join(map(str, row)), "|")


def field(advice: Sequence[Advice], name: str) -> Floats:
    return np.array([getattr(one, name) for one in advice], dtype=np.float64)


def as_batch(records: Records) -> LifeBatch:
    return LifeBatch(records.times, records.failed, records.entries, offsets_of(np.bincount(records.owner)))


def run(assets: Assets, records: Records, classes: Ints | None = None) -> Trial:
    advice = advise(as_batch(records), assets.preventive, 1.0, classes=classes)
    advised, failure_rate = assets.rates(np.nan_to_num(field(advice, "interval"), nan=np.inf))
    return Trial(
        least=assets.rates(assets.best_intervals())[0],
        idle=assets.idle_cost(),
        usual=assets.rates(point_estimate_intervals(records, assets.preventive))[0],
        advised=advised,
        failure_rate=failure_rate,
        chance=field(advice, "chance_better"),
        stated_saving=field(advice, "saving_rate"),
        stated_failure_rate=field(advice, "failure_rate"),
        flagged=np.array([bool(one.pooling and one.pooling.odd) for one in advice]),
    )


def draw_assets(rng: np.random.Generator, count: int, copies: int = 1) -> Assets:
    shape, cost_ratio = (np.repeat(log_uniform(rng, span, count // copies), copies) for span in (SHAPES, COST_RATIOS))
    return Assets(shape, np.ones(len(shape)), 1 / cost_ratio)


def single_assets(rng: np.random.Generator, count: int, title: str, removal: float = np.inf) -> dict[str, Trial]:
    trials = {}
    for failures in SAMPLE_SIZES:
        assets = draw_assets(rng, count)
        trials[str(failures)] = run(assets, watch(rng, assets, failures, removal))
    trials["All"] = Trial.joined(list(trials.values()))
    table(title, ("Failures", *COMPARISON), [(name, *trial.comparison()) for name, trial in trials.items()])
    return trials


def other_rules(rng: np.random.Generator, count: int) -> None:
    """On the same samples, a plain Bayesian rule, and the rule that no other can beat on excess cost."""
    rules = (
        (-(np.log(GRID_SHAPES / 1.6) ** 2) / (2 * 0.7**2), 0.7),
        (np.where(np.clip(GRID_SHAPES, *SHAPES) == GRID_SHAPES, 0, -np.inf), 0.0),
    )
    rows = []
    for failures in SAMPLE_SIZES:
        assets = draw_assets(rng, count)
        records = watch(rng, assets, failures)
        ours, lives = run(assets, records), records.times.reshape(count, failures)
        costs = [assets.rates(simple_rule_intervals(lives, assets.preventive, *rule))[0] for rule in rules]
        trials = [ours, *(replace(ours, advised=cost) for cost in costs)]
        rows.append((failures, *(f"{ratio(*each.excess()):.2f}, {ratio(*each.harm()):.2f}" for each in trials)))
    header = ("Failures", "Wearout", "Plain rule", "Least possible excess")
    table("Other rules: excess and harm, as ratios to the point estimate", header, rows)


def honesty(trials: dict[str, Trial]) -> None:
    """Whether what the advice states comes true, among the assets that were given an interval."""
    planned = {name: trial[~np.isnan(trial.chance)] for name, trial in trials.items()}
    rows = []
    for low, high in ((0.66, 0.8), (0.8, 0.9), (0.9, 0.97), (0.97, 1.0)):
        part = planned["All"][(planned["All"].chance > low) & (planned["All"].chance <= high)]
        came_true = percent(np.mean(part.advised < part.idle))
        rows.append((f"{low} to {high}", len(part.chance), percent(part.chance.mean()), came_true))
    table("The chance of beating run-to-failure", ("Stated", "Assets", "Mean stated", "Truly better"), rows)
    totals = [
        (
            name,
            f"{np.sum(trial.idle - trial.advised) / trial.stated_saving.sum():.2f}",
            f"{trial.failure_rate.sum() / trial.stated_failure_rate.sum():.2f}",
        )
        for name, trial in planned.items()
    ]
    table("True totals over stated totals", ("Failures", "Saving", "Failure rate"), totals)


def classes(rng: np.random.Generator, count: int) -> Trial:
    """Classes of ten assets with five failures each; returns the trial on similar assets."""
    alike = draw_assets(rng, count, CLASS_SIZE)
    size = len(alike.shape)
    labels, odd = np.arange(size) // CLASS_SIZE, np.arange(size) % CLASS_SIZE == 0
    similar = Assets(alike.shape * rng.lognormal(0, 0.05, size), rng.lognormal(0, 0.15, size), alike.preventive)
    fleets = {
        "Identical": alike,
        SIMILAR: similar,
        "Unrelated": replace(draw_assets(rng, size), scale=rng.lognormal(0, 0.7, size)),
    }
    trials = {name: run(assets, watch(rng, assets, 5), labels) for name, assets in fleets.items()}
    hidden = {
        "a quarter of the life": replace(similar, scale=np.where(odd, 0.25, 1) * similar.scale),
        "β = 0.8": replace(similar, shape=np.where(odd, 0.8, similar.shape)),
    }
    for name, assets in hidden.items():
        records = watch(rng, assets, 5)
        trial = run(assets, records, labels)
        trials[f"One odd asset ({name})"] = trial[odd]
        trials[f"The same asset with no class ({name})"] = run(assets, records)[odd]
        trials[f"The other nine ({name})"] = trial[~odd]
    rows = [(name, *trial.comparison(), percent(trial.flagged.mean())) for name, trial in trials.items()]
    table("Ten assets of five failures in a class", ("Class", *COMPARISON, "Flagged odd"), rows)
    return trials[SIMILAR]


def repairable(rng: np.random.Generator, count: int, model: str, efficiency: float, shape: float) -> list[str]:
    """Periodic renewal from one record of 15 failures, judged on the mean failure count of 3,000 further records."""
    ages = np.sort(failure_ages(rng, model, efficiency, shape, (3000, 400)), axis=None)

    def expected(age: Floats) -> Floats:
        return np.searchsorted(ages, age) / 3000

    seen = failure_ages(rng, model, efficiency, shape, (count, 15))
    entries = np.pad(seen[:, :-1], ((0, 0), (1, 0)))
    records = Records(seen.ravel(), np.ones(seen.size, dtype=bool), entries.ravel(), np.repeat(np.arange(count), 15))
    preventive = log_uniform(rng, (0.5, 10.0), count)
    advice = advise(as_batch(records), preventive, 1.0, as_old=True, levels_off=model == "kijima2")

    planned = ~np.isnan(field(advice, "interval"))
    interval, chance, stated = (field(advice, name)[planned] for name in ("interval", "chance_better", "saving_rate"))
    preventive, due = preventive[planned], np.maximum(seen[planned, -1], interval)
    cost = (preventive + expected(interval)) / interval
    saving = (expected(due + interval) - expected(due)) / interval - cost
    candidates = np.geomspace(0.05, ages[len(ages) // 2], 400)
    least = ((preventive[:, None] + expected(candidates)) / candidates).min(axis=1)
    shares = (planned.mean(), np.mean(cost / least - 1), chance.mean(), np.mean(saving > 0))
    warned = np.array([any(note.code == "saving_uncertain" for note in one.notes) for one in advice])[planned]
    return [*map(percent, shares), f"{saving.sum() / stated.sum():.2f}", percent(warned.mean())]


def repairable_assets(rng: np.random.Generator, count: int) -> None:
    processes = {
        "As old, β 1": ("kijima1", 0.0, 1.0),
        "As old, β 1.5": ("kijima1", 0.0, 1.5),
        "As old, β 3": ("kijima1", 0.0, 3.0),
        "Kijima I, efficiency 0.5, β 2.5": ("kijima1", 0.5, 2.5),
        "Kijima I, efficiency 0.9, β 2.5": ("kijima1", 0.9, 2.5),
        "Kijima II, efficiency 0.1, β 2.5": ("kijima2", 0.1, 2.5),
        "Kijima II, efficiency 0.5, β 2.5": ("kijima2", 0.5, 2.5),
    }
    header = ("Repairs", "Advised", "Excess", "Stated chance", "Truly better", "Saving, true over stated", "Warned")
    rows = [(name, *repairable(rng, count, *process)) for name, process in processes.items()]
    table("Periodic renewal from 15 failures, Cp / Cm from 0.5 to 10", header, rows)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--assets", type=int, default=10_000, help="simulated assets a row")
    options = parser.parse_args()
    rng, count = np.random.default_rng(options.seed), options.assets

    complete = single_assets(rng, count, "Single assets")
    single_assets(rng, count // 2, "Single assets, about half the lives suspended", removal=1.2)
    honesty(complete)
    similar = classes(rng, count // 2)
    repairable_assets(rng, count // 10)
    other_rules(rng, count // 2)

    targets = [
        ("Excess cost, 5 to 20 failures", ratio(*complete["All"].excess()), 0.8),
        ("Harmful advice, 5 to 20 failures", ratio(*complete["All"].harm()), 0.5),
        ("Excess cost, similar assets in a class", ratio(*similar.excess()), 0.4),
    ]
    rows = [(name, f"{found:.2f}", limit, "met" if found <= limit else "MISSED") for name, found, limit in targets]
    table("Targets, as ratios to the point estimate", ("Measure", "Ratio", "At most", "Result"), rows)
    return int(not all(found <= limit for _, found, limit in targets))


if __name__ == "__main__":
    sys.exit(main())
