"""Printing results as Markdown tables, and remembering whether any missed its target."""

import sys
import time
from collections import defaultdict
from dataclasses import dataclass, field


def progress(text: str) -> None:
    print(f"{time.strftime('%H:%M:%S')} {text}", file=sys.stderr, flush=True)


@dataclass
class Report:
    """Tables by title. Each has a row for each thing measured, and a column for each database."""

    tables: dict[str, dict[str, dict[str, str]]] = field(default_factory=lambda: defaultdict(lambda: defaultdict(dict)))
    missed: int = 0

    def add(self, title: str, row: str, column: str, figure: str, holds: bool = True) -> None:
        self.missed += not holds
        self.tables[title][row][column] = figure if holds else f"{figure} **missed**"
        progress(f"{row}, {column}: {self.tables[title][row][column]}")

    def print(self) -> None:
        for title, rows in self.tables.items():
            columns = list(dict.fromkeys(column for cells in rows.values() for column in cells))
            print(f"\n## {title}\n\n| | {' | '.join(columns)} |\n|{'---|' * (len(columns) + 1)}")
            for row, cells in rows.items():
                print(f"| {row} | {' | '.join(cells.get(column, '') for column in columns)} |")
