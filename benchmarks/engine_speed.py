"""The engine against ReLife, on the same samples in the same run: `python -m benchmarks.engine_speed`.

Times are CPU time a sample. ReLife works one sample at a time, so it is timed on the first few hundred unless
`--peer-samples` says otherwise. The two take turns, and each keeps its best time: a shared machine's speed drifts
from one second to the next. Exits with 1 if the answers disagree or a target is missed.
"""

import argparse
import sys
import tracemalloc
from functools import partial
from typing import Any

import numpy as np

from benchmarks.peers import cpu_timed, run_peer
from reliability.advice import advise, advise_from_law
from reliability.life import LifeBatch, Weibull, fit_weibull_batch

PREVENTIVE, FAILURE = 1.0, 10.0
TOLERANCE = 1e-3
TURNS = 4


def simulated_lives(count: int, lives: int, seed: int = 1) -> LifeBatch:
    """Censored lives that wear out, so that nearly every sample needs the whole search for an interval.

    Scales are near 1, where ReLife's search starts.
    """
    rng = np.random.default_rng(seed)
    scales = rng.uniform(0.5, 2, (count, 1))
    ends = scales * rng.weibull(rng.uniform(1.8, 4, (count, 1)), (count, lives))
    removals = scales * rng.uniform(0.3, 3, (count, lives))
    times = np.minimum(ends, removals).ravel()
    return LifeBatch(times, (ends < removals).ravel(), np.zeros(len(times)), np.arange(count + 1) * lives)


def verdict(text: str, holds: bool) -> bool:
    print(f"{text}: {'ok' if holds else 'MISSED'}")
    return holds


def against_relife(count: int, peer_count: int) -> list[bool]:
    batch = simulated_lives(count, 30)
    part = batch.take(np.arange(peer_count))
    question = {"times": part.times, "failed": part.failed, "offsets": part.offsets}
    advise(part, PREVENTIVE, FAILURE)  # builds the tables, once in a process's life
    turns: list[Any] = []
    for _ in range(TURNS):
        peer = run_peer("relife_loop.py", question | {"preventive": PREVENTIVE, "failure": FAILURE})
        fits, fit_seconds = cpu_timed(lambda: fit_weibull_batch(batch), repeats=5)
        advice, advice_seconds = cpu_timed(lambda: advise(batch, PREVENTIVE, FAILURE))
        turns.append([[fit_seconds, peer["fit_seconds"]], [advice_seconds, peer["fit_seconds"] + peer["age_seconds"]]])
    fitting, advising = np.min(turns, axis=0).tolist()

    results = []
    for work, (seconds, peer_seconds), target in (("Weibull fits", fitting, 500), ("recommendations", advising, 50)):
        ours, theirs = 1000 * seconds / count, 1000 * peer_seconds / peer_count
        text = f"{count} {work}: {ours:.4f} ms against {theirs:.2f} ms, {theirs / ours:.0f} × (target {target} ×)"
        results.append(verdict(text, theirs / ours >= target))

    shape, scale = fits.shape[:peer_count], fits.scale[:peer_count]
    gap = np.abs(np.concatenate([shape / peer["shape"], scale / peer["scale"]]) - 1).max()
    results.append(verdict(f"Largest relative difference in shape or scale, {gap:.1e}", bool(gap < TOLERANCE)))

    # ReLife takes its fit as exact, so its like is our advice from that fit as a given law.
    exact = [advise_from_law(Weibull(*law), PREVENTIVE, FAILURE).interval for law in zip(shape, scale, strict=True)]
    gaps = np.abs(np.array(exact, dtype=np.float64) / peer["age"] - 1)
    gaps = gaps[~np.isnan(gaps)]
    text = f"Largest relative difference in optimal age, {gaps.max():.1e}, over the {len(gaps)} that both give"
    results.append(verdict(text, bool(gaps.max() < TOLERANCE) and len(gaps) >= 0.95 * peer_count))

    ranges = np.array([one.near_optimal or (np.nan, np.nan) for one in advice[:peer_count]])
    inside = np.mean((ranges[:, 0] < peer["age"]) & (peer["age"] < ranges[:, 1]))
    results.append(verdict(f"ReLife's age lies in our near-optimal range for {inside:.1%}", bool(inside >= 0.95)))
    return results


def at_plant_size(count: int) -> None:
    batch = simulated_lives(count, 100)
    for name, classes in (
        ("alone", None),
        ("in classes of 10", np.arange(count) // 10),
        ("in classes of 2,000", np.arange(count) // 2000),
    ):
        work = partial(advise, batch, PREVENTIVE, FAILURE, classes=classes)
        _, seconds = cpu_timed(work)
        tracemalloc.start()
        work()
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        print(f"{count} recommendations of 100 lives, {name}: {seconds:.1f} s, {peak / 1e6:.0f} MB at the peak")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=10_000)
    parser.add_argument("--peer-samples", type=int, default=300)
    options = parser.parse_args()
    results = against_relife(options.samples, min(options.peer_samples, options.samples))
    at_plant_size(options.samples)
    return int(not all(results))


if __name__ == "__main__":
    sys.exit(main())
