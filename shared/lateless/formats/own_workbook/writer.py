"""Writes a sheet for each of the document's lists, and one for its other fields."""

import io
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import xlsxwriter

from lateless.errors import LimitExceeded
from lateless.formats.own_workbook.cells import LISTS, MARK, PLAN_SHEET, Ids, fits_a_cell, to_cell
from lateless.problem import Problem

_MOST_ROWS = 1_048_575
_LONGEST_TEXT = 32_767
_MOST_COLUMNS_A_FIELD = 200
_ALWAYS = ("id", "duration", "due", "after", "allowed", "done")  # so that they are there to fill in


def write(problem: Problem) -> bytes:
    document = problem.to_dict()
    lists = {name: document.pop(name) for name in LISTS if isinstance(document.get(name), list)}
    ids = {str(item["id"]): item["id"] for name in ("processors", "tasks") for item in lists.get(name, ())}
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"constant_memory": len(lists["tasks"]) > 20_000}) as workbook:
        for name, items in lists.items():
            title, kind = LISTS[name]
            rows = _flat(items)
            used = dict.fromkeys(
                [*(_ALWAYS if name == "tasks" else ()), *(key for row in rows for key in row)]
            )
            order = [field for field in kind.__struct_fields__ if field != "meta"] + ["meta"]
            columns = sorted(used, key=lambda column: order.index(column.partition(".")[0]))
            _add_sheet(workbook, title, columns, [_cells(row, columns, ids) for row in rows])
        settings = [[name, to_cell(value, name, ids)] for name, value in _flat([document])[0].items()]
        _add_sheet(workbook, PLAN_SHEET, [MARK, "value"], settings)
    return data.getvalue()


def _flat(items: Sequence[dict[str, Any]]) -> list[dict[str, Any]]:
    """The members of an object get columns of their own, as `calendar.week` or `uses.crane`."""
    members: dict[str, set[Any]] = defaultdict(set)
    for item in items:
        for field, value in item.items():
            if isinstance(value, dict):
                members[field].update(value)
    spread = {
        field
        for field, names in members.items()
        if len(names) <= _MOST_COLUMNS_A_FIELD and all(isinstance(n, str) and fits_a_cell(n) for n in names)
    }

    def cells(item: dict[str, Any]) -> Iterator[tuple[str, Any]]:
        for field, value in item.items():
            if field in spread and isinstance(value, dict) and value:
                yield from ((f"{field}.{name}", member) for name, member in value.items())
            else:
                yield field, value

    return [dict(cells(item)) for item in items]


def _cells(row: dict[str, Any], columns: Sequence[str], ids: Ids) -> list[Any]:
    return [to_cell(row[column], column, ids) if column in row else None for column in columns]


def _add_sheet(workbook: Any, title: str, header: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
    if len(rows) > _MOST_ROWS:
        raise LimitExceeded(
            f"A sheet holds at most {_MOST_ROWS:,} rows. Write JSON instead.", limit="sheet_rows"
        )
    sheet, bold = workbook.add_worksheet(title), workbook.add_format({"bold": True})
    sheet.freeze_panes(1, 1)
    for column, name in enumerate(header):
        longest = max(len(str(cells[column] or "")) for cells in (header, *rows[:500]))
        sheet.set_column(column, column, min(max(longest, 8) + 2, 50))
        sheet.write_string(0, column, name, bold)
    for number, cells in enumerate(rows, 1):
        for column, cell in enumerate(cells):
            if isinstance(cell, str):
                if len(cell) > _LONGEST_TEXT:
                    place = f"{header[column]} in row {number + 1} of {title}"
                    raise LimitExceeded(
                        f"{place} is too long for a cell. Write JSON instead.", limit="cell_text"
                    )
                sheet.write_string(number, column, cell)
            elif cell is not None:
                sheet.write(number, column, cell)
