"""Joins the columns that hold one field between them: "Predecessor 1" and 2, or "Due date" and "Due time"."""

from collections.abc import Iterable
from datetime import datetime, time
from typing import Any

from lateless.formats.tables.cells.ids import as_id
from lateless.formats.tables.grid import Table
from lateless.formats.tables.headers import belong_together, is_hour_column
from lateless.problem.scalars import plain_scalar


def joined(table: Table) -> Table:
    """The first column of each field takes in its fellows, which become blank."""
    cells = list(table.cells)
    for field, first in table.fields.items():
        parts = [first, *(c for c in table.columns if c is not first and belong_together(first, c))]
        if len(parts) == 1:
            continue
        join = _date_and_hour if field in ("release", "due") else _one_list
        values = list(
            map(join, zip(*(cells[c.position] for c in sorted(parts, key=is_hour_column)), strict=True))
        )
        for column in parts:
            cells[column.position] = values if column is first else [None] * len(values)
    return table._replace(cells=cells)


def _one_list(cells: tuple[Any, ...]) -> str | None:
    lists = ([cell] if isinstance(cell, str) or not isinstance(cell, Iterable) else cell for cell in cells)
    return "\n".join(str(as_id(name)) for names in lists for name in names if name is not None) or None


def _date_and_hour(cells: tuple[Any, ...]) -> Any:
    day, *hours = cells
    if all(hour is None for hour in hours):
        return day
    if isinstance(day, datetime) and day.time() == time():
        day = day.date()
    return " at ".join(str(plain_scalar(cell)) for cell in (day, *hours) if cell is not None)
