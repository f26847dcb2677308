"""Prints the cells of the workbook on standard input as msgpack. Run as a script, with the limit on cells."""

import io
import sys
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, time, timedelta
from typing import Any

import msgpack
import python_calamine as calamine

_BYTES_AT_LEAST = 2**29
_BYTES_PER_CELL = 48


def read_book(data: bytes, most_cells: int) -> dict[str, Any]:
    try:
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
    except calamine.PasswordError:
        return {"fault": "password"}
    pages, cells = [], 0
    for number, facts in enumerate(book.sheets_metadata):
        if facts.typ == calamine.SheetTypeEnum.WorkSheet:
            sheet = book.get_sheet_by_index(number)
            last_row, last_column = sheet.end or (0, 0)
            cells += (last_row + 1) * (last_column + 1)
            cells += sum(max(end[0] - start[0], 0) for start, end in sheet.merged_cell_ranges or ())
            if most_cells and cells > most_cells:
                return {"fault": "values"}
            is_visible = facts.visible == calamine.SheetVisibleEnum.Visible
            pages.append({"name": facts.name, "is_visible": is_visible, "rows": list(_rows(sheet))})
    return {"pages": pages}


def _rows(sheet: calamine.CalamineSheet) -> Iterator[tuple[int, list[Any]]]:
    rows = sheet.to_python(skip_empty_area=False)
    is_filled = [any(cell != "" for cell in row) for row in rows]
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
        for row in rows[top + 1 : bottom + 1]:
            if left < len(row):
                row[left] = rows[top][left]
    return ((number + 1, list(map(_cell, row))) for number, row in enumerate(rows) if is_filled[number])


def _cell(value: Any) -> Any:
    if isinstance(value, float) and value.is_integer() and abs(value) < 2**53:
        return int(value)
    if isinstance(value, timedelta):
        return "timedelta", value.total_seconds()
    if isinstance(value, date | time):
        return type(value).__name__, value.isoformat()
    return None if value == "" else value


def main(most_cells: int) -> None:
    data = sys.stdin.buffer.read()
    with suppress(ImportError, ValueError, OSError):  # Windows has no such limit, and macOS may refuse it
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        if most_cells:
            resource.setrlimit(resource.RLIMIT_AS, (_BYTES_AT_LEAST + _BYTES_PER_CELL * most_cells,) * 2)
    sys.stdout.buffer.write(msgpack.packb(read_book(data, most_cells)))


if __name__ == "__main__":
    main(int(sys.argv[1]))
