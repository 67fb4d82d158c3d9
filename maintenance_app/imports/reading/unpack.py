"""A program that writes a workbook's sheets as lines of JSON: `unpack.py WORKBOOK FOLDER MAX_ROWS MAX_CELLS`.

It runs in a process of its own. The workbook library lays a sheet out as a full grid, so a tiny file with one distant
cell can ask for gigabytes, and a failed allocation aborts whichever process opened it.
"""

import contextlib
import datetime as dt
import json
import re
import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

MEMORY_BYTES = 3 * 1024**3
TOO_LARGE, LOCKED = 3, 4
# Begins the text of a cell that held a fraction as a number: its point is a decimal point whatever the locale.
EXACT = "\x01"
CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\ufeff]")


def cell_text(cell: object) -> str:
    match cell:
        case str():
            return CONTROLS.sub("", cell)
        case bool():
            return str(cell).upper()
        case float():
            return str(int(cell)) if cell.is_integer() else f"{EXACT}{cell:.15g}"
        case dt.datetime():
            return (cell + dt.timedelta(milliseconds=500)).isoformat(" ", "seconds")
        case dt.time():
            return cell_text(dt.datetime.combine(dt.date.min, cell) - dt.datetime.combine(dt.date.min, dt.time()))
        case dt.timedelta():
            minutes, seconds = divmod(round(abs(cell.total_seconds())), 60)
            return f"{'-' * (cell.days < 0)}{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return str(cell)


def sheet_rows(sheet: CalamineSheet) -> Iterator[list[str]]:
    """Rows from the sheet's first. A cell merged down several rows is repeated on each, as a reader sees it."""
    if sheet.start is None:
        return
    merges = defaultdict(list)
    for (top, left), (bottom, _right) in sheet.merged_cell_ranges or []:
        merges[top].append((left - sheet.start[1], bottom))
    carried: dict[int, tuple[str, int]] = {}
    for number, cells in enumerate(sheet.iter_rows()):
        row = [cell_text(cell) for cell in cells]
        carried = {column: merge for column, merge in carried.items() if merge[1] >= number}
        if any(row):
            for column, (text, _bottom) in carried.items():
                row[column] = text
        for column, bottom in merges.get(number, ()):
            if 0 <= column < len(row):
                carried[column] = row[column], bottom
        yield row


def main(path: str, folder: Path, max_rows: int, max_cells: int) -> int:
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        with contextlib.suppress(ValueError):  # already lower, or not supported
            resource.setrlimit(resource.RLIMIT_AS, (MEMORY_BYTES, MEMORY_BYTES))
    try:
        # Given a path, the library would go by the name's ending, which is often wrong.
        with open(path, "rb") as file:
            workbook = CalamineWorkbook.from_filelike(file)
    except PasswordError:
        return LOCKED
    sheets = [sheet for sheet in workbook.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    names = [sheet.name for sheet in sorted(sheets, key=lambda sheet: sheet.visible != SheetVisibleEnum.Visible)]
    for number, name in enumerate(names):
        sheet = workbook.get_sheet_by_name(name)
        max_cells -= sheet.height * sheet.width
        if sheet.height > max_rows or max_cells < 0:
            return TOO_LARGE
        with (folder / str(number)).open("w", encoding="utf-8") as out:
            out.writelines(json.dumps(row, ensure_ascii=False) + "\n" for row in sheet_rows(sheet))
    print(json.dumps(names))
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], Path(sys.argv[2]), int(sys.argv[3]), int(sys.argv[4])))
