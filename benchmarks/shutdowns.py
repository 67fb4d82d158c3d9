"""Plan 500 simulated tasks into 12 stops, and show the time taken and how far the answer can be from the best.

Run with `python -m benchmarks.shutdowns`.
"""

import time

import numpy as np

from reliability.scheduling import Stop, Task, plan_shutdowns


def simulated_year(seed: int, crew: int) -> tuple[list[Task], list[Stop]]:
    rng = np.random.default_rng(seed)
    stops = [Stop(float(rng.choice([8, 12, 24])), crew) for _ in range(12)]
    tasks = []
    for _ in range(500):
        hours, due, interval = rng.integers(1, 17) / 2, rng.uniform(0, 365), rng.uniform(60, 365)
        shifts = (15 + 30 * np.arange(12) - due) / interval
        cost = rng.uniform(2_000, 40_000)
        allowed = {stop: cost * shift**2 for stop, shift in enumerate(shifts) if abs(shift) < 0.5}
        tasks.append(Task(hours, int(rng.integers(1, 4)), hours * rng.uniform(200, 3_000), allowed))
    return tasks, stops


def main() -> None:
    print("crew  seed  moved  CPU s  wall s  proven  at most below the best")
    for crew in (5, 20):
        for seed in range(3):
            tasks, stops = simulated_year(seed, crew)
            cpu, wall = time.process_time(), time.perf_counter()
            plan = plan_shutdowns(tasks, stops)
            cpu, wall = time.process_time() - cpu, time.perf_counter() - wall
            moved, gap = sum(stop is not None for stop in plan.stops), 1 - plan.saving / plan.bound
            print(f"{crew:4}  {seed:4}  {moved:5}  {cpu:5.1f}  {wall:6.1f}  {plan.proven!s:6}  {gap:.3%}")


if __name__ == "__main__":
    main()
