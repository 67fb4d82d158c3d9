"""ReLife's Weibull fit and optimal replacement age, one sample at a time. It runs in the peers' environment.

Reads `times`, `failed`, `offsets` and the costs `preventive` and `failure`. Saves `shape`, `scale` and `age` for each
sample (NaN where ReLife gives up), and the CPU seconds that the fits and the ages took.
"""

import contextlib
import sys
import time
import warnings
from itertools import pairwise

import numpy as np
from relife.lifetime_models import Weibull
from relife.policies import AgeReplacementPolicy


def main(question: str, answer: str) -> None:
    warnings.simplefilter("ignore")
    given = dict(np.load(question))
    samples = [(given["times"][start:end], given["failed"][start:end]) for start, end in pairwise(given["offsets"])]
    costs = {"cp": float(given["preventive"]), "cf": float(given["failure"])}
    Weibull().fit(*samples[0])  # whatever the first call loads is not part of the work

    start = time.process_time()
    laws = [Weibull().fit(times, failed) for times, failed in samples]
    fitted = time.process_time()
    ages = np.full(len(laws), np.nan)
    for index, law in enumerate(laws):
        with contextlib.suppress(RuntimeError, ValueError):
            ages[index] = AgeReplacementPolicy(law).compute_optimal_ar(**costs)
    finished = time.process_time()

    shape, rate = np.array([law.get_params() for law in laws]).T
    np.savez(answer, shape=shape, scale=1 / rate, age=ages, fit_seconds=fitted - start, age_seconds=finished - fitted)


if __name__ == "__main__":
    main(*sys.argv[1:])
