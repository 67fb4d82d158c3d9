"""A table of text, held compactly, and its columns."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import DTypeLike, NDArray

from .unpack import EXACT

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Mask = NDArray[np.bool_]

# Control characters are removed on reading, so this one is free to divide the cells of a block.
DIVIDER = "\x00"
# Exports put an apostrophe before text that a spreadsheet would run, or write ="007" to keep leading zeros.
GUARDED = re.compile(r"""'('*[=+\-@\t\r\n].*)|="([^"]*)\"""", re.DOTALL)


@dataclass(frozen=True)
class Column:
    """Row i holds `values[codes[i]]`, so that work on text is done once for each distinct value."""

    codes: Integers
    values: list[str]
    exact: frozenset[str] = frozenset()
    """The values that a workbook held as numbers."""

    @classmethod
    def of(cls, cells: Iterable[str]) -> "Column":
        codes, values = pd.factorize(np.fromiter(cells, dtype=object))
        exact = frozenset(value[1:] for value in values if value[:1] == EXACT)
        return cls(codes, [clean(value) for value in values], exact)

    @classmethod
    def constant(cls, value: str, length: int) -> "Column":
        return cls(np.zeros(length, dtype=np.int64), [value])

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, row: int) -> str:
        return self.values[self.codes[row]]

    def apply(self, function: Callable[[str], Any], dtype: DTypeLike) -> NDArray[Any]:
        """`function` of each row's text."""
        return np.fromiter(map(function, self.values), dtype, len(self.values))[self.codes]

    def rewrite(self, function: Callable[[str], str]) -> "Column":
        return Column(self.codes, [function(value) for value in self.values])

    def take(self, rows: Integers | Mask | slice) -> "Column":
        return Column(self.codes[rows], self.values, self.exact)

    def filled(self) -> Mask:
        return self.apply(bool, bool)

    def counts(self) -> dict[str, int]:
        """The number of rows of each text, in order of first appearance."""
        counts: dict[str, int] = {}
        for value, count in zip(self.values, np.bincount(self.codes, minlength=len(self.values)), strict=True):
            if count:
                counts[value] = counts.get(value, 0) + int(count)
        return counts


def clean(cell: str) -> str:
    text = cell.strip()
    if text[:1] not in "\x01'=":
        return text
    guarded = GUARDED.fullmatch(text)
    return (guarded[1] or guarded[2] or "").strip() if guarded else text.removeprefix(EXACT)


@dataclass(frozen=True)
class Table:
    """Rows under a header. Dates of a workbook come as ISO text, its times and durations as H:MM:SS."""

    headers: list[str]
    header_row: int
    row_numbers: Integers
    """As a spreadsheet shows them."""
    blocks: list[list[str]]
    """For each column, its cells joined a block of rows at a time: a string a cell would take six times the memory."""
    overflow: dict[int, list[str]]
    """By position, the cells of rows that run past the last column, as when a separator stands unquoted in a text."""
    skipped: list[int]
    """The numbers of the rows taken for titles, totals and repeated headers."""
    separator: str = ""
    encoding: str = ""
    sheet: str = ""
    sheets: list[str] = field(default_factory=list)
    similar_sheets: list[str] = field(default_factory=list)
    """Other sheets that seem to hold the same kind of table."""
    dates_from_1904: bool = False

    def __len__(self) -> int:
        return len(self.row_numbers)

    def column(self, header: str) -> Column:
        return Column.of(self._cells(self.headers.index(header)))

    def sample(self, header: str, size: int = 300) -> list[str]:
        """The first cells of a column that hold something."""
        found: list[str] = []
        for block in self.blocks[self.headers.index(header)]:
            found += [text for cell in block.split(DIVIDER) if cell and (text := clean(cell))]
            if len(found) >= size:
                break
        return found[:size]

    def rows(self, positions: Sequence[int] | Integers | None = None) -> Iterator[tuple[int, list[str]]]:
        """The number and cells of each row, or of those at `positions`, in file order."""
        wanted = np.ones(len(self), dtype=bool) if positions is None else np.isin(np.arange(len(self)), positions)
        start = 0
        for blocks in zip(*self.blocks, strict=True):
            size = blocks[0].count(DIVIDER) + 1
            if len(offsets := np.flatnonzero(wanted[start : start + size])):
                columns = [block.split(DIVIDER) for block in blocks]
                for offset in offsets.tolist():
                    yield int(self.row_numbers[start + offset]), [clean(column[offset]) for column in columns]
            start += size

    def _cells(self, index: int) -> Iterator[str]:
        for block in self.blocks[index]:
            yield from block.split(DIVIDER)
