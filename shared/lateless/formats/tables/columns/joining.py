"""Joins the columns that hold one field between them: "Predecessor 1" and 2, or "Due date" and "Due time"."""

from collections.abc import Iterable
from datetime import datetime, time
from typing import Any

from lateless.formats.tables.cells.ids import as_id
from lateless.formats.tables.columns.fitting import MOMENTS
from lateless.formats.tables.columns.headers import LISTS, is_hour_column
from lateless.formats.tables.table import Table
from lateless.problem.scalars import plain_scalar


def join_columns(table: Table) -> None:
    for field in (*LISTS, *MOMENTS, "resources"):
        join_field(table, field)


def join_field(table: Table, field: str) -> None:
    """The first column of the field takes in its fellows, which become blank."""
    parts = table.fields.get(field, ())
    if len(parts) < 2:
        return
    join = _date_and_hour if field in MOMENTS else _one_list
    ordered = sorted(parts, key=is_hour_column)
    values = list(map(join, zip(*(table.cells[column.position] for column in ordered), strict=True)))
    for column in parts:
        table.replace(column, values if column is parts[0] else [None] * len(values))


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
