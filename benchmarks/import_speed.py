"""`import_history` against `pandas.read_csv` and `to_sql`, on one simulated file: `python -m benchmarks.import_speed`.

It works on SQLite in a temporary folder, or on the empty PostgreSQL database given as `--database URL`. With
`--writers 20`, that many people log work throughout the import; they take processor time from it, so the speed is then
not judged. Exits with 1 if the answers disagree or a target is missed.
"""

import argparse
import math
import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path
from threading import Event

import django
import numpy as np
import pandas as pd
from django.core.management import call_command
from django.db import connection
from django.db.models import Count, Sum
from django.utils import timezone

from benchmarks.engine_speed import verdict
from benchmarks.peers import run_peer

MANAGE = Path(__file__).resolve().parents[1] / "manage.py"


def write_log(path: Path, rows: int) -> None:
    """Ten years in time order, a hundred rows an asset, with nearly every date, text and cost distinct."""
    rng = np.random.default_rng(1)
    starts = np.datetime64("2015-01-01T00:00") + np.sort(rng.integers(0, 10 * 525_600, rows))
    minutes = rng.integers(10, 900, rows)
    columns = {
        "Work order": 4_000_000 + np.arange(rows),
        "Asset": [f"EQ-{number:05}" for number in rng.integers(0, max(rows // 100, 1), rows)],
        "Start": starts,
        "End": starts + minutes,
        "Downtime (h)": np.round(minutes / 60, 2),
        "Kind": rng.choice(["corrective", "preventive", "inspection"], rows),
        "Component": [f"part {number}" for number in rng.integers(0, 300, rows)],
        "Description": [f"Replaced worn item after inspection, note {n}" for n in rng.integers(0, 10**7, rows)],
        "Cost": np.round(rng.gamma(2, 900, rows), 2),
    }
    pd.DataFrame(columns).to_csv(path, index=False)


def keep_logging(number: int, done: Event) -> list[float]:
    """How long each of one person's entries took to save."""
    from maintenance_app.history.models import Intervention
    from maintenance_app.history.services import save_intervention
    from maintenance_app.plant.models import Asset
    from maintenance_app.plant.services import save_asset

    asset, waits = save_asset(Asset(tag=f"WRITER-{number}"), None), []
    while not done.wait(1):
        start = time.perf_counter()
        save_intervention(Intervention(asset=asset, started_at=timezone.now()), None)
        waits.append(time.perf_counter() - start)
    connection.close()
    return waits


def compare(folder: Path, rows: int, database: str, writers: int) -> list[bool]:
    os.environ.pop("REDIS_URL", None)
    os.environ |= {"WEAROUT_HOME": str(folder), "DATABASE_URL": database}
    os.environ["DJANGO_SETTINGS_MODULE"] = "maintenance_app.settings"
    file = folder / "log.csv"
    # In another process, since a child's peak memory starts at that of its parent.
    with ProcessPoolExecutor(1) as pool:
        pool.submit(write_log, file, rows).result()
    peer = run_peer("pandas_to_sql.py", {"csv": str(file), "target": database or str(folder / "peer.sqlite3")})
    django.setup()
    call_command("migrate", verbosity=0)
    from maintenance_app.history.models import Intervention

    done, start = Event(), time.perf_counter()
    with ThreadPoolExecutor(max(writers, 1)) as threads:
        people = [threads.submit(keep_logging, number, done) for number in range(writers)]
        child = subprocess.Popen([sys.executable, MANAGE, "import_history", file], stdout=subprocess.DEVNULL)
        _pid, _status, used = os.wait4(child.pid, 0)
        clock = time.perf_counter() - start
        done.set()
    stored = Intervention.objects.exclude(import_id=None).aggregate(rows=Count("pk"), cost=Sum("cost", default=0))
    agree = stored["rows"] == peer["rows"] and math.isclose(stored["cost"], peer["cost"], rel_tol=1e-9)
    megabytes = used.ru_maxrss / (1024**2 if sys.platform == "darwin" else 1024)
    results = [
        verdict(f"{stored['rows']:,} rows on {connection.vendor}, with the peer's count and total cost", agree),
        verdict(f"Peak memory {megabytes:.0f} MB (target under 1,024)", megabytes < 1024),
    ]
    if writers:
        errors = [person.exception() for person in people if person.exception()]
        waits = [wait for person in people if not person.exception() for wait in person.result()]
        kept = Intervention.objects.filter(import_id=None).count()
        text = (
            f"{writers} writers: {len(waits)} entries, {len(errors)} errors, longest wait {max(waits, default=0):.1f} s"
        )
        return [*results, verdict(text, not errors and kept == len(waits))]
    cpu = used.ru_utime + used.ru_stime
    print(f"Processor time, servers apart: {cpu:.1f} s against {peer['cpu']:.1f} s, {cpu / peer['cpu']:.1f} ×")
    text = f"Elapsed time: {clock:.1f} s against {peer['clock']:.1f} s, {clock / peer['clock']:.1f} × (target 8)"
    return [*results, verdict(text, clock <= 8 * peer["clock"])]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=1_000_000)
    parser.add_argument("--database", default="", metavar="URL")
    parser.add_argument("--writers", type=int, default=0)
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(not all(compare(Path(scratch), given.rows, given.database, given.writers)))
