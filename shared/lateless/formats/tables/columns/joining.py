"""Joins the columns that hold one field between them: "Predecessor 1" and 2, or "Due date" and "Due time"."""

from collections.abc import Iterable, Sequence
from datetime import datetime, time
from itertools import pairwise, takewhile
from typing import Any

from lateless.formats.tables.cells.ids import as_id
from lateless.formats.tables.cells.kinds import Profile, as_number, yes_or_no
from lateless.formats.tables.columns.fitting import MOMENTS
from lateless.formats.tables.columns.headers import LISTS, is_hour_column
from lateless.formats.tables.table import MOST_ROWS_JUDGED, Look, Table
from lateless.problem.scalars import plain_scalar

_DEEPEST = 8


def join_columns(table: Table) -> None:
    for field in (*LISTS, *MOMENTS, "resources"):
        join_field(table, field)


def join_field(table: Table, field: str) -> None:
    """The first column of the field takes in its fellows, which become blank."""
    parts = table.fields.get(field, ())
    if len(parts) < 2:
        return
    if (
        field not in MOMENTS
        and field not in ("after", "successors")
        and all(_is_ticked(table.profile(c)) for c in parts)
    ):
        for column in parts:
            ticks = (yes_or_no(cell) or as_number(cell) == 1 for cell in table.cells[column.position])
            table.replace(column, [column.header if is_ticked else None for is_ticked in ticks])
    join = _date_and_hour if field in MOMENTS else _one_list
    ordered = sorted(parts, key=is_hour_column)
    values = list(map(join, zip(*(table.cells[column.position] for column in ordered), strict=True)))
    for column in parts:
        table.replace(column, values if column is parts[0] else [None] * len(values))


def _is_ticked(profile: Profile) -> bool:
    """A column for each machine or person may only say yes or no."""
    return all(yes_or_no(cell) is not None or as_number(cell) in (0, 1) for cell in profile.cells)


def join_staggered(table: Table) -> None:
    """Each level's names or numbers may stand one column further right. They become one, indented."""
    if not table.rows or len(table) > MOST_ROWS_JUDGED:
        return
    free = {column.position: column for column in table.free("id") if column.field in (None, "id", "outline")}
    for first in filter(free.__contains__, range(3)):
        run = list(takewhile(free.__contains__, range(first, first + _DEEPEST)))
        while len(run) > 1 and not (levels := _levels([table.cells[position] for position in run])):
            run.pop()
        if len(run) < 2:
            continue
        columns = [free[position] for position in run]
        names = [
            None if level is None else table.cells[run[level]][place] for place, level in enumerate(levels)
        ]
        chosen = [column.position for column in table.fields.get("id", ())]
        kept = max(
            columns, key=lambda column: (column.position in chosen, bool(column.field), bool(column.header))
        )
        for column in columns:
            table.replace(column, names if column is kept else [None] * len(names))
        table.looks = {row: Look(level or 0) for row, level in zip(table.rows, levels, strict=True)}
        return


def _levels(columns: Sequence[Sequence[Any]]) -> list[int | None]:
    """Which of the columns each row fills. Empty unless it is one at most, going right by one at a time."""
    filled = [
        [level for level, cell in enumerate(cells) if cell is not None]
        for cells in zip(*columns, strict=True)
    ]
    levels = [each[0] for each in filled if each]
    steps = [later - earlier for earlier, later in pairwise([-1, *levels])]
    is_outline = max(map(len, filled)) == 1 and max(steps) == 1 and len(levels) >= 0.8 * len(filled)
    is_worded = Profile(cell for cells in columns for cell in cells).mostly("text")
    is_numbered = all(
        str(as_id(cell)).count(".") >= level
        for level, cells in enumerate(columns)
        for cell in cells
        if cell is not None
    )
    return [each[0] if each else None for each in filled] if is_outline and (is_worded or is_numbered) else []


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
