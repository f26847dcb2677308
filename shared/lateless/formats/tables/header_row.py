"""Tells the header from titles, legends and tasks, by how a line fits the cells below it."""

import math
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

from lateless.formats.tables.cells.kinds import Kind, Profile, kind_of
from lateless.formats.tables.columns.chosen import columns_named
from lateless.formats.tables.columns.fitting import fits
from lateless.formats.tables.columns.headers import CHOSEN, Column, read_header
from lateless.formats.tables.table import MOST_COLUMNS_JUDGED, Line

HEADER_WITHIN = 50
# A header from this merit on heads tasks, and from the second on no other is looked for.
OF_TASKS, _SURE = 4.0, 5.0
_LINES_BELOW = 20
_WORTH = {"duration": 3.0, "id": 2.0, "after": 2.0, "start": 1.5, "end": 1.5, "durations": 3.0, "stages": 3.0}
_FIGURES: tuple[Kind, ...] = ("number", "span", "date", "percent")


def best_header(top: Sequence[Line], chosen: Mapping[str, str]) -> tuple[int, float]:
    """Its place among the lines, and its merit."""
    merits: list[float] = []
    for place, (_, cells) in enumerate(top[:HEADER_WITHIN]):
        below = block_of(top[place + 1 :][:_LINES_BELOW])
        # A line of labels above one of values is more often a part of the title.
        is_brief = len(below) == 1 and place + 3 < len(top)
        merits.append(min(merit(cells, below, chosen), OF_TASKS if is_brief else math.inf))
        # The line below may be the lower half of the header.
        if len(merits) > 1 and merits[-2] >= _SURE and _names_tasks(top[place - 1][1]):
            break
    return (merits.index(max(merits)), max(merits)) if merits else (0, 0)


def _names_tasks(cells: Sequence[Any]) -> bool:
    return any(column.field == "id" for column in read_header(cells[:MOST_COLUMNS_JUDGED]))


def block_of(lines: Sequence[Line]) -> list[Sequence[Any]]:
    """Down to what may be the header of another table."""
    below = [cells for _, cells in lines[:1]]
    for (above, upper), (row, cells) in pairwise(lines):
        if row > above + 1 and has_figures(upper) and not has_figures(cells) and all(cells[:2]):
            break
        below.append(cells)
    return below


def merit(cells: Sequence[Any], below: Sequence[Sequence[Any]], chosen: Mapping[str, str]) -> float:
    cells = cells[:MOST_COLUMNS_JUDGED]
    worth: dict[str, float] = {}
    words_over_figures = figures = 0.0
    for column in _claims(cells, chosen):
        if not column.header:
            continue
        profile = Profile(line[column.position] for line in below if column.position < len(line))
        if kind_of(cells[column.position]) != "text":
            figures += profile.mostly(*_FIGURES)
        elif profile.mostly(*_FIGURES):
            words_over_figures += profile.share(*_FIGURES)
        if field := column.field:
            is_fit = profile and (fits(field, profile) or column.rank == CHOSEN)
            worth[field] = max(worth.get(field, 0), _WORTH.get(field, 1.0) if is_fit else 0.4)
    # One cell is a title, unless it heads the figures of a column further right.
    is_lone = sum(cell is not None for cell in cells) < 2 and not (
        cells[0] is None and worth.get("duration", 0) > 1
    )
    if is_lone and any(len(line) > 1 and line[1] is not None for line in below):
        return 0
    # The days above a Gantt chart are figures too, but they follow several names.
    penalty = min(figures, 2) if sum(each >= 1 for each in worth.values()) < 2 else 0
    return sum(worth.values()) + min(words_over_figures, 3) / 2 - penalty


def _claims(cells: Sequence[Any], chosen: Mapping[str, str]) -> list[Column]:
    columns = read_header(cells)
    for field, text in chosen.items():
        if text and not text.startswith("#"):
            for column in columns_named(text, columns):
                if kind_of(column.header) == "text":
                    columns[column.position] = column._replace(field=field, rank=CHOSEN)
    return columns


def has_figures(cells: Sequence[Any]) -> bool:
    return any(cell is not None and kind_of(cell) != "text" for cell in cells[:MOST_COLUMNS_JUDGED])
