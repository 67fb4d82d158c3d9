"""`import_history` beside pandas, `analyse` beside ReLife, and both at a tenth of the size."""

import math
from itertools import pairwise

import numpy as np

from benchmarks.peers import run_peer
from benchmarks.plant.installation import Plant, Usage
from benchmarks.report import Report

TITLE = "Import and analysis"
MOST_MEGABYTES = 1024
PEER_SAMPLES = 200
TOLERANCE = 1e-3


def build(plant: Plant) -> tuple[Usage, Usage]:
    """Fill the plant, and return what its import and its analysis took."""
    plant.register()
    return plant.timed("import_history", plant.log), plant.timed("analyse")


def _memory(report: Report, plant: Plant, command: str, used: Usage) -> None:
    row = f"`{command}`, peak memory (under 1 GB)"
    report.add(TITLE, row, plant.database, f"{used.megabytes:.0f} MB", used.megabytes < MOST_MEGABYTES)


def against_pandas(report: Report, plant: Plant, used: Usage, target: str) -> None:
    """`target` is an empty database of the plant's kind."""
    peer = run_peer("pandas_to_sql.py", {"csv": str(plant.log), "target": target})
    ratio = used.clock / float(peer["clock"])
    figure = f"{ratio:.1f} × ({used.clock:.1f} s against {peer['clock']:.1f} s)"
    report.add(TITLE, "`import_history`, time over pandas' (8 × at most)", plant.database, figure, ratio <= 8)
    _memory(report, plant, "import_history", used)
    [(rows, cost)] = plant.sql("SELECT count(*), sum(cost) FROM history_intervention")
    agree = rows == peer["rows"] and math.isclose(cost, peer["cost"], rel_tol=1e-9)
    report.add(TITLE, "Rows, with the same total cost as pandas'", plant.database, f"{rows:,}", agree)


def against_relife(report: Report, plant: Plant, used: Usage) -> None:
    """ReLife fits some machines' lives and finds their optimal ages, and its time is scaled to all the machines."""
    plant.inside("save_lives", str(path := plant.folder / "lives.npz"), PEER_SAMPLES)
    ours = dict(np.load(path))
    # ReLife's search starts at 1, so each sample is given to it in units of its mean.
    units = np.array([ours["times"][start:end].mean() for start, end in pairwise(ours["offsets"])])
    times = ours["times"] / np.repeat(units, np.diff(ours["offsets"]))
    peer = run_peer("relife_loop.py", ours | {"times": times, "preventive": 1.0, "failure": 10.0})
    seconds = float(peer["fit_seconds"] + peer["age_seconds"]) / len(units) * plant.machines
    figure = f"{seconds / used.clock:.1f} × ({used.clock:.1f} s against {seconds:.0f} s)"
    report.add(
        TITLE, "`analyse`, speed over ReLife's (10 × at least)", plant.database, figure, seconds >= 10 * used.clock
    )
    _memory(report, plant, "analyse", used)
    gap = np.abs(np.concatenate([ours["shape"] / peer["shape"], ours["scale"] / units / peer["scale"]]) - 1).max()
    report.add(
        TITLE, "Largest relative difference from ReLife's β and η", plant.database, f"{gap:.0e}", gap < TOLERANCE
    )


def growth(report: Report, plant: Plant, whole: tuple[Usage, Usage], tenth: tuple[Usage, Usage]) -> None:
    for command, large, small in zip(("import_history", "analyse"), whole, tenth, strict=True):
        ratio = large.clock / small.clock
        row = f"`{command}`, time over that for a tenth of the data (about 10 ×)"
        report.add(TITLE, row, plant.database, f"{ratio:.1f} ×", ratio <= 12)
