"""Run other packages beside Wearout, and time both sides the same way.

Peers live in a virtual environment of their own, made on first use: PyPI has another package called `reliability`,
and no peer may change the versions that Wearout runs on. A peer is a script in this folder. It is given two paths,
reads its arrays from the first, and saves its answers and its own CPU seconds to the second.
"""

import os
import subprocess
import sys
import tempfile
import time
import venv
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

FOLDER = Path(__file__).resolve().parent
ENVIRONMENT = FOLDER.parents[1] / ".venv-peers"
ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")

Result = TypeVar("Result")


def peer_python() -> Path:
    """The peers' interpreter, with `requirements.txt` of this folder installed."""
    python = ENVIRONMENT / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
    wanted, installed = FOLDER / "requirements.txt", ENVIRONMENT / "installed.txt"
    if not python.exists():
        venv.create(ENVIRONMENT, with_pip=True)
    if not installed.exists() or installed.read_text() != wanted.read_text():
        print(f"Installing the peers in {ENVIRONMENT}", file=sys.stderr)
        subprocess.run([python, "-m", "pip", "install", "--quiet", "--requirement", wanted], check=True)
        installed.write_text(wanted.read_text())
    return python


def run_peer(script: str, arrays: Mapping[str, Any]) -> dict[str, NDArray[Any]]:
    """Run a script of this folder on one thread, and return the arrays that it saved."""
    with tempfile.TemporaryDirectory() as folder:
        question, answer = Path(folder, "question.npz"), Path(folder, "answer.npz")
        np.savez(question, **arrays)
        # Isolated mode keeps this checkout, and so our own `reliability`, off the peer's path.
        subprocess.run(
            [peer_python(), "-I", FOLDER / script, question, answer], check=True, env=os.environ | ONE_THREAD
        )
        with np.load(answer) as saved:
            return dict(saved)


def cpu_timed(work: Callable[[], Result], repeats: int = 1) -> tuple[Result, float]:
    """What `work` returns, and its median CPU seconds over all the threads of this process."""
    seconds = []
    for _ in range(repeats):
        start = time.process_time()
        result = work()
        seconds.append(time.process_time() - start)
    return result, float(np.median(seconds))
