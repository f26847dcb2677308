"""Sheets of cells, of which one holds the tasks. Every kind of workbook comes this way."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import islice
from typing import NamedTuple

from lateless.errors import InvalidProblem
from lateless.formats.draft import Draft
from lateless.formats.findings import SheetUse
from lateless.formats.options import Reading
from lateless.formats.tables.grid import HEADER_WITHIN, Line, filled, find_table, header_score
from lateless.formats.tables.headers import chosen_columns
from lateless.formats.tables.table import to_draft
from lateless.limits import Limits
from lateless.text.quoting import listed, quoted, suggestion

_MOST_SHEETS_TRIED = 50


class Sheet(NamedTuple):
    name: str
    lines: Callable[[], Iterator[Line]]  # from the top at each call, with None or "" for a blank cell
    is_visible: bool = True
    warnings: Callable[[], Sequence[str]] = tuple  # asked only of the sheet with the tasks


def read_sheets(sheets: Sequence[Sheet], reading: Reading, limits: Limits) -> Draft:
    chosen, findings = chosen_columns(reading.columns), reading.findings
    findings.sheets = [SheetUse(sheet.name, None) for sheet in sheets]
    sheet, notes = (
        (_named(sheets, reading.sheet), []) if reading.sheet else _likeliest(sheets, chosen, limits)
    )
    findings.sheets[sheets.index(sheet)].role = "tasks"
    table = find_table(_widened(filled(sheet.lines(), limits), limits), chosen, limits, findings)
    draft = to_draft(table, reading, limits)
    return draft._replace(warnings=[*notes, *sheet.warnings(), *draft.warnings], used=[*draft.used, "sheet"])


def _named(sheets: Sequence[Sheet], name: str) -> Sheet:
    titles = [sheet.name for sheet in sheets]
    for names in ([title.casefold() for title in titles], [str(n + 1) for n in range(len(titles))]):
        if name.casefold() in names:
            return sheets[names.index(name.casefold())]
    hint = suggestion(name, titles, f" The sheets are {listed(titles)}.")
    raise InvalidProblem(f"There is no sheet {quoted(name)}.{hint}", field="sheet")


def _likeliest(sheets: Sequence[Sheet], chosen: Mapping[str, str], limits: Limits) -> tuple[Sheet, list[str]]:
    shown = [sheet for sheet in sheets if sheet.is_visible][:_MOST_SHEETS_TRIED] or sheets[:1]
    if not shown:
        raise InvalidProblem("The workbook has no sheet of cells, so there are no tasks.", field="tasks")
    if len(shown) == 1:
        return shown[0], []
    scores = []
    for sheet in shown:
        top = filled(islice(sheet.lines(), 4 * HEADER_WITHIN), limits)
        scores.append(min(max((header_score(cells, chosen) for _, cells in top), default=0), 3))
    first, *others = (sheet for sheet, score in zip(shown, scores, strict=True) if score == max(scores))
    titles = listed([sheet.name for sheet in others])
    return first, [
        f"The sheet {quoted(first.name)} was read, and not {titles}; see --sheet."
    ] if others else []


def _widened(lines: Iterator[Line], limits: Limits) -> Iterator[Line]:
    """A sheet's rows end where their cells do, so a longer one is no sign of shifted cells."""
    kept = list(islice(lines, limits.tasks + HEADER_WITHIN + 2))
    width = max(
        (max(n for n, cell in enumerate(cells, 1) if cell is not None) for _, cells in kept), default=0
    )
    limits.require("values", width * len(kept))
    return ((row, [*cells[:width], *[None] * (width - len(cells))]) for row, cells in kept)
