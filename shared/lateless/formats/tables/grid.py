"""Finds the table in the cells of a sheet: below its title, without blank rows."""

import unicodedata
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from itertools import chain, compress, islice, pairwise
from typing import Any, NamedTuple

from lateless.errors import InvalidProblem
from lateless.formats.findings import ColumnUse, Findings
from lateless.formats.tables.header_names import LABELS
from lateless.formats.tables.headers import Column, read_header, settle
from lateless.limits import Limits
from lateless.time.durations import is_unit_word

Line = tuple[int, Sequence[Any]]  # a row's number, and its cells

HEADER_WITHIN = 50
MOST_COLUMNS = 16_384
_BLANKS = {None, "-", "–", "—"}
_INVISIBLE = " \0\u200b\ufeff"


class Table(NamedTuple):
    """One task a row."""

    columns: Sequence[Column]
    fields: Mapping[str, Column]
    cells: Sequence[Sequence[Any]]  # a sequence for each column; None where a cell is blank
    rows: Sequence[int]

    def without(self, places: Container[int]) -> "Table":
        kept = [place not in places for place in range(len(self.rows))]
        cells = [list(compress(column, kept)) for column in self.cells]
        return self._replace(cells=cells, rows=list(compress(self.rows, kept)))


def tidy(cell: Any) -> Any:
    """None for a blank cell, and text without stray spaces."""
    if not isinstance(cell, str):
        return cell
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", cell).replace("\xa0", " ").replace("\u202f", " ")
    return cell.strip().strip(_INVISIBLE) or None


def filled(lines: Iterable[Line], limits: Limits) -> Iterator[Line]:
    """The lines that hold more than dashes, tidied."""
    values = 0
    for row, cells in lines:
        limits.require("values", values := values + len(cells))
        if len(cells) > MOST_COLUMNS:
            raise InvalidProblem(f"A table has at most {MOST_COLUMNS:,} columns.", row=row)
        if not _BLANKS.issuperset(tidied := list(map(tidy, cells))):
            yield row, tidied


def header_score(cells: Sequence[Any], chosen: Mapping[str, str]) -> int:
    """How much a line looks like the header: 0 for not at all."""
    fields = {column.field for column in read_header(cells[:200], chosen) if column.field}
    return len(fields) + ("duration" in fields)


def find_table(lines: Iterator[Line], chosen: Mapping[str, str], limits: Limits, findings: Findings) -> Table:
    top = list(islice(lines, HEADER_WITHIN))
    if not top:
        raise InvalidProblem("The table is empty: there are no tasks.", field="tasks")
    at = _header_place(top, chosen)
    header_row, header = top[at]
    columns = read_header(header, chosen)
    if at and top[at - 1][0] == header_row - 1:
        columns = _with_upper_line(columns, top[at - 1][1], chosen)
    if at + 1 < len(top) and (units := _units(top[at + 1][1], columns)):
        columns = [column._replace(note=column.unit or units.get(column.position, "")) for column in columns]
        at += 1
    findings.header_row = header_row
    findings.columns = lambda: [
        ColumnUse(
            column.position + 1,
            column.header,
            [str(c) for _, cells in top[at + 1 :] for c in cells[column.position :][:1] if c is not None][:3],
            column.field or "meta",
            ("option" if column.rank < 0 else "header") if column.field else None,
            column.unit,
            list(LABELS),
        )
        for column in columns
    ]
    fields = settle(columns, chosen, header_row)
    # One more than the limit, since the last row may be a total.
    # A report that is printed page by page repeats its header.
    below = (line for line in chain(top[at + 1 :], lines) if line[1] != header)
    body = list(islice(below, limits.tasks + 2))
    limits.require("tasks", len(body) - 1)
    if not body:
        raise InvalidProblem("There are no tasks below the header.", field="tasks", row=header_row)
    return Table(columns, fields, _by_column(body, len(header), limits), [row for row, _ in body])


def _header_place(top: list[Line], chosen: Mapping[str, str]) -> int:
    """The first line with a duration and another field; failing that, the likeliest."""
    scores = []
    for _, cells in top:
        score = min(header_score(cells, chosen), 3)
        is_sure = score == 3 and not _is_caption(cells, chosen)
        scores.append((score, is_sure, sum(isinstance(cell, str) for cell in cells)))
        if is_sure:
            break
    return scores.index(max(scores))


def _with_upper_line(columns: list[Column], cells: Sequence[Any], chosen: Mapping[str, str]) -> list[Column]:
    """In a header of two lines, a column without parts has its name in the upper one."""
    upper = {column.position: column for column in read_header(cells[:200], chosen) if column.field}
    return [column if column.header else upper.get(column.position, column) for column in columns]


def _is_caption(cells: Sequence[Any], chosen: Mapping[str, str]) -> bool:
    """Whether a value follows a field's name, as in the title "Deadline, 2027-03-01, Duration, 5 days"."""
    return any(
        column.field and following.header[:1].isdigit()
        for column, following in pairwise(read_header(cells[:200], chosen))
    )


def _units(cells: Sequence[Any], columns: Sequence[Column]) -> dict[int, str]:
    """The words of a line below the header that gives the duration's unit, such as "(min)", and no number."""
    words = {
        place: str(cell).strip("()[] .").lower() for place, cell in enumerate(cells) if cell not in _BLANKS
    }
    if any(sign.isdigit() for word in words.values() for sign in word):
        return {}
    durations = (column.position for column in columns if column.field == "duration")
    return words if any(is_unit_word(words.get(place, "")) for place in durations) else {}


def _by_column(body: list[Line], width: int, limits: Limits) -> list[Sequence[Any]]:
    limits.require("values", width * len(body))
    regular = sum(len(cells) == width for _, cells in body)
    for row, cells in body:
        # An extra cell is a sign of shifted cells even where it is blank, unless most rows have one.
        if len(cells) > width and (regular > len(body) // 2 or any(c is not None for c in cells[width:])):
            raise InvalidProblem(
                f"This row has {len(cells)} cells, but the header has {width}. "
                "Put quotes around a cell that holds the separator, or give the column a header.",
                row=row,
            )
    padded = (
        cells if len(cells) == width else [*cells[:width], *[None] * (width - len(cells))]
        for _, cells in body
    )
    return list(zip(*padded, strict=True))
