"""Tell a sheet's header from its titles, and its data from its totals."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

from .unpack import EXACT

Recogniser = Callable[[str], object]
"""Gives something true for a column title that the caller knows."""

HEAD_ROWS = 100
DATE = re.compile(r"(?<!\d)\d{1,4}([/.-])\d{1,2}\1\d{2,4}|\d{1,2}[ -][^\W\d]{3,9}\.?[ -]\d{2,4}")
FIGURE = re.compile(r"[^\w]*(?:[A-Z]{2,3} )?\d[\d\W]*(?:[^\W\d]{1,7}[\d\W]*){0,2}")
TOTAL = r"(?:(?:grand|sous|sub)[ -]?)?tota(?:l|ls|ux)\b(?![-_]?\d)|(?:somme|sum|cumul|moyenne|average)\b|\*+\s*$"
# One test, run on every row, for all that may be other than data: a total, a ruled line, a page footer.
ASIDE = re.compile(rf"\s*(?:{TOTAL}|[-=_+|]{{4,}}\s*$|page \d+\b)", re.IGNORECASE)


@dataclass(frozen=True)
class Header:
    index: int
    titles: list[str]
    recognised: int
    score: float


def find_header(head: list[list[str]], recognise: Recogniser) -> Header | None:
    """The first of the rows that look most like titles: known ones above all, then many words and no date."""
    best = None
    for index, row in enumerate(head):
        titles = [" ".join(cell.removeprefix(EXACT).split()) for cell in row]
        header = _as_header(index, titles, recognise)
        if header and (best is None or header.score > best.score):
            best = header
    if best is None:
        return None
    for upper in (best.index - 1, best.index):
        if upper >= 0 and upper + 1 < len(head) and (stacked := _stacked(head[upper], head[upper + 1])):
            header = _as_header(upper + 1, stacked, recognise)
            if header and header.recognised > best.recognised:
                return header
    return best


def _as_header(index: int, titles: list[str], recognise: Recogniser) -> Header | None:
    filled = {title for title in titles if title}
    words = [title for title in filled if not FIGURE.fullmatch(title) and len(title) < 100]
    if not words or len(words) < len(filled) / 2 or any(DATE.search(title[:100]) for title in filled):
        return None
    recognised = sum(bool(recognise(title)) for title in words)
    return Header(index, titles, recognised, 3 * recognised + len(words))


def _stacked(upper: list[str], lower: list[str]) -> list[str] | None:
    """Titles on two rows, where one above (“Start”) spans several below (“Date”, “Time”)."""
    pairs = [(top.strip(), bottom.strip()) for top, bottom in zip(upper, lower, strict=False)]
    if sum(bool(top) for top, _ in pairs) < 2 or not any(bottom and not top for top, bottom in pairs):
        return None
    if any(FIGURE.fullmatch(bottom) for _, bottom in pairs):
        return None
    titles, spanning = [], ""
    for top, bottom in pairs:
        spanning = top or spanning
        titles.append(f"{spanning} {bottom}".strip() if bottom and bottom != top else top)
    return titles


def table_width(header: Header, body: list[list[str]]) -> int:
    """The header's width, or more where every row runs on into columns that have no title."""
    lengths = Counter(len(row) for row in body if len(row) >= len(header.titles))
    return min(lengths) if lengths.total() > 2 else len(header.titles)


def is_aside(row: list[str]) -> bool:
    """Whether a row that starts like a total holds nothing else than figures. A machine may be called “Total 2”."""
    cells = [cell.strip() for cell in row if cell.strip()]
    others = [cell for cell in cells[1:] if not ASIDE.match(cell)]
    return all(FIGURE.fullmatch(cell[:100]) and not DATE.search(cell[:100]) for cell in others)
