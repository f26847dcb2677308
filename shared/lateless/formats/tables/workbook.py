"""Sheets of cells, of which one holds the tasks. Every kind of workbook comes this way."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import islice
from typing import NamedTuple

from lateless.errors import InvalidProblem
from lateless.formats.draft import Draft
from lateless.formats.findings import SheetUse
from lateless.formats.options import Reading
from lateless.formats.own_workbook import reader as own_workbook
from lateless.formats.tables.columns.chosen import chosen_fields
from lateless.formats.tables.drafting import to_draft
from lateless.formats.tables.grid import filled, find_table, indent_of
from lateless.formats.tables.header_row import HEADER_WITHIN, OF_TASKS, best_header
from lateless.formats.tables.sides.reading import is_side
from lateless.formats.tables.table import MOST_ROWS_JUDGED, Line, Look, Side
from lateless.limits import Limits
from lateless.text.quoting import listed, quoted, suggestion

_MOST_SHEETS_TRIED = 50


class Sheet(NamedTuple):
    name: str
    lines: Callable[[], Iterator[Line]]  # from the top at each call, with None or "" for a blank cell
    is_visible: bool = True
    warnings: Callable[[], Sequence[str]] = tuple  # asked only of the sheet with the tasks
    looks: Mapping[int, Look] = {}  # by row; filled by the time that its lines are read


def read_sheets(sheets: Sequence[Sheet], reading: Reading, limits: Limits) -> Draft:
    findings, lines = reading.findings, {sheet.name: sheet.lines for sheet in sheets}
    if own_workbook.is_own(lines):
        return own_workbook.read(lines, findings, limits)
    findings.sheets = [SheetUse(sheet.name, None) for sheet in sheets]
    shown = [sheet for sheet in sheets if sheet.is_visible][:_MOST_SHEETS_TRIED] or sheets[:1]
    if not shown:
        raise InvalidProblem("The workbook has no sheet of cells, so there are no tasks.", field="tasks")
    tops = {sheet.name: _top(sheet, limits) for sheet in shown} if len(sheets) > 1 else {}
    sheet = _named(sheets, reading.sheet) if reading.sheet else _likeliest(shown, tops, reading)
    findings.sheets[sheets.index(sheet)].role = "tasks"
    others = [other for other in shown if other is not sheet]
    try:
        table = find_table(_widened(filled(sheet.lines(), limits), limits), reading, limits)
        table.sheet, table.looks = sheet.name, sheet.looks or _indents(sheet)
        table.sides += [Side(other.name, _whole(other, tops[other.name], limits)) for other in others]
        draft = to_draft(table, limits)
    except InvalidProblem as error:
        if not reading.sheet and (names := [other.name for other in others if tops[other.name]]):
            error.args = (
                f"{error} This is the sheet {quoted(sheet.name)}; for {listed(names)}, see --sheet.",
            )
        raise
    return draft._replace(warnings=[*sheet.warnings(), *draft.warnings], used=[*draft.used, "sheet"])


def _top(sheet: Sheet, limits: Limits) -> list[Line]:
    return list(filled(islice(sheet.lines(), 4 * HEADER_WITHIN), limits))


def _indents(sheet: Sheet) -> dict[int, Look]:
    """For a reader that sees no styles, leading spaces are all there is."""
    return {row: Look(indent_of(cells)) for row, cells in islice(sheet.lines(), MOST_ROWS_JUDGED)}


def _whole(sheet: Sheet, top: list[Line], limits: Limits) -> list[Line]:
    """A sheet is worth reading to its end only if its name or its header speaks of what a plan can use."""
    words = [sheet.name, *(str(cell) for _, cells in top[:3] for cell in cells[:20] if isinstance(cell, str))]
    return list(filled(sheet.lines(), limits)) if top and any(map(is_side, words)) else top


def _named(sheets: Sequence[Sheet], name: str) -> Sheet:
    titles = [sheet.name for sheet in sheets]
    for names in ([title.casefold() for title in titles], [str(n + 1) for n in range(len(titles))]):
        if name.casefold() in names:
            return sheets[names.index(name.casefold())]
    hint = suggestion(name, titles, f" The sheets are {listed(titles)}.")
    raise InvalidProblem(f"There is no sheet {quoted(name)}.{hint}", field="sheet")


def _likeliest(sheets: Sequence[Sheet], tops: Mapping[str, list[Line]], reading: Reading) -> Sheet:
    """The first whose header fits its cells about as well as any other's."""
    if len(sheets) == 1:
        return sheets[0]
    chosen = chosen_fields(reading.columns)
    merits = [
        best_header(top, chosen)[1] / (1 + is_side(sheet.name)) if (top := tops[sheet.name]) else -9
        for sheet in sheets
    ]
    enough = min(max(0.75 * max(merits), OF_TASKS + 1), max(merits))
    return next(sheet for sheet, merit in zip(sheets, merits, strict=True) if merit >= enough)


def _widened(lines: Iterator[Line], limits: Limits) -> Iterator[Line]:
    """A sheet's rows end where their cells do, so a longer one is no sign of shifted cells."""
    kept = list(islice(lines, limits.tasks + HEADER_WITHIN + 2))
    width = max(
        (max(n for n, cell in enumerate(cells, 1) if cell is not None) for _, cells in kept), default=0
    )
    limits.require("values", width * len(kept))
    return ((row, [*cells[:width], *[None] * (width - len(cells))]) for row, cells in kept)
