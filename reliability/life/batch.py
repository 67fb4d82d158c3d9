"""Many samples of lives, of uneven sizes, in flat arrays. One sample is a batch of one."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from reliability.arrays import Bools, Floats, Ints


@dataclass(frozen=True)
class LifeBatch:
    """Sample i holds rows `offsets[i]` to `offsets[i + 1]`, and may be empty.

    A row was watched from the age `entries` (0 if from new) to the age `times`, where it `failed` or was suspended.
    """

    times: Floats
    failed: Bools
    entries: Floats
    offsets: Ints

    def __len__(self) -> int:
        return len(self.offsets) - 1

    @cached_property
    def owner(self) -> Ints:
        """The sample that each row belongs to."""
        return np.repeat(np.arange(len(self)), np.diff(self.offsets))

    @cached_property
    def failure_counts(self) -> Ints:
        return np.bincount(self.owner[self.failed], minlength=len(self))

    def total(self, values: ArrayLike) -> Floats:
        """The sum over each sample of a value given for each row."""
        return np.bincount(self.owner, weights=np.asarray(values), minlength=len(self)).astype(np.float64)
