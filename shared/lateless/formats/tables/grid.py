"""Finds the table in the cells of a sheet: below its title, above any other table, without blank rows."""

import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, islice, zip_longest
from typing import Any

from lateless.errors import InvalidProblem
from lateless.formats.options import Reading
from lateless.formats.tables.cells.kinds import Profile, kind_of
from lateless.formats.tables.columns.chosen import chosen_fields
from lateless.formats.tables.columns.headers import Column, read_header
from lateless.formats.tables.header_row import (
    HEADER_WITHIN,
    OF_TASKS,
    best_header,
    block_of,
    has_figures,
    merit,
)
from lateless.formats.tables.table import MOST_COLUMNS_JUDGED, Line, Side, Table
from lateless.limits import Limits
from lateless.text.doubts import doubt
from lateless.time.durations import is_unit_word

MOST_COLUMNS = 16_384
_BLANKS = {None, "-", "–", "—"}
_INVISIBLE = " \0\u200b\u200e\u200f\ufeff"
_MOST_LINES_ACROSS = 30


def tidy(cell: Any) -> Any:
    """None for a blank cell, and text without stray spaces."""
    if not isinstance(cell, str):
        return cell
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", cell).replace("\xa0", " ").replace("\u202f", " ")
    return cell.strip().strip(_INVISIBLE) or None


def indent_of(cells: Sequence[Any]) -> int:
    """The spaces before the first words of a line. One may be a slip, or follow every comma."""
    texts = (cell for cell in cells[:6] if isinstance(cell, str) and any(map(str.isalpha, cell[:60])))
    spaces = max((len(text) - len(text.lstrip()) for text in texts), default=0)
    return spaces if spaces > 1 else 0


def filled(lines: Iterable[Line], limits: Limits, *, is_ascii: bool = False) -> Iterator[Line]:
    """The lines that hold more than dashes, tidied. That is quicker where all cells are printable ASCII."""
    values = 0
    for row, cells in lines:
        if (values := values + len(cells)) > limits.values:
            raise limits.exceeded("values")
        if len(cells) > MOST_COLUMNS:
            raise InvalidProblem(f"A table has at most {MOST_COLUMNS:,} columns.", row=row)
        tidied = [cell.strip() or None for cell in cells] if is_ascii else list(map(tidy, cells))
        if not _BLANKS.issuperset(tidied):
            yield row, tidied


def find_table(lines: Iterator[Line], reading: Reading, limits: Limits) -> Table:
    chosen, findings = chosen_fields(reading.columns), reading.findings
    if reading.skip_rows:
        lines = _without_skipped(lines, reading)
    if reading.header_row:
        lines = (line for line in lines if line[0] >= int(reading.header_row or 0))
    top = list(islice(lines, 2 * HEADER_WITHIN))
    if not top:
        raise InvalidProblem("The table is empty: there are no tasks.", field="tasks")
    warnings: list[str] = []
    at = _header_place(top, chosen, reading)
    block = [line for place, line in enumerate(top) if line[0] == top[0][0] + place]
    if (
        reading.header_row is None
        and len(top) < 2 * HEADER_WITHIN
        and (turned := _turned(block, chosen, limits))
    ):
        if len(block) < len(top):
            warnings.append(
                doubt(f"The rows from {top[len(block)][0]} on lie below the table, and were left out.")
            )
        top, at = turned, 0
        warnings.append("The tasks run across, so each column was read as a row; see --header-row.")
    header_row, header = top[at] if at >= 0 else (0, [])
    findings.header_row = header_row
    above = top[: max(at, 0)]
    columns, at = _header(top, at)
    # A report that is printed page by page repeats its header.
    below = (line for line in chain(top[at + 1 :], lines) if line[1] != header)
    # One more than the limit, since the last row may be a total.
    body = list(islice(below, limits.tasks + 2))
    limits.require("tasks", len(body) - 1)
    if not body:
        raise InvalidProblem("There are no tasks below the header.", field="tasks", row=header_row)
    sides = _cut_other_tables(body, columns)
    if not header_row:
        columns = read_header([None] * max(len(cells) for _, cells in body))
    table = Table(columns, _by_column(body, columns, limits), [row for row, _ in body], reading)
    table.header_row, table.sides = header_row, sides
    table.warnings += warnings + _on_lines_above(above, table)
    return table


def _without_skipped(lines: Iterator[Line], reading: Reading) -> Iterator[Line]:
    for row, cells in lines:
        if row in reading.skip_rows:
            reading.findings.note_row(row, "skipped", _text(cells))
        else:
            yield row, cells


def _text(cells: Sequence[Any]) -> str:
    return str(next((cell for cell in cells if cell is not None), ""))[:100]


def _header_place(top: list[Line], chosen: Mapping[str, str], reading: Reading) -> int:
    """-1 for a table without a header."""
    if reading.header_row is not None:
        if reading.header_row and top[0][0] != reading.header_row:
            raise InvalidProblem(
                "This row is empty, so it is no header.", field="header_row", row=reading.header_row
            )
        return 0 if reading.header_row else -1
    at, worth = best_header(top, chosen)
    if worth >= 1 or (worth >= 0.4 and not has_figures(top[at][1])):
        return at
    wide = next((place for place, (_, cells) in enumerate(top) if sum(c is not None for c in cells) > 1), 0)
    return -1 if has_figures(top[wide][1]) else wide


def _turned(top: list[Line], chosen: Mapping[str, str], limits: Limits) -> list[Line] | None:
    """The lines of a table whose first column names the fields, as textbooks print it."""
    if not 1 < len(top) <= _MOST_LINES_ACROSS:
        return None
    fields = {column.field for column in read_header([cells[0] for _, cells in top])}
    if "duration" not in fields or len(fields - {None}) < 2 or len({len(cells) for _, cells in top}) > 1:
        return None
    limits.require("values", len(top) * max(len(cells) for _, cells in top))
    lines = list(filled(enumerate(zip_longest(*(cells for _, cells in top)), 1), limits))
    worth = merit(lines[0][1], [cells for _, cells in lines[1:20]], chosen)
    return lines if len(lines) > 2 and worth >= OF_TASKS > best_header(top, chosen)[1] else None


def _header(top: list[Line], at: int) -> tuple[list[Column], int]:
    """Its columns, and the place of its last line."""
    if at < 0:
        return [], at
    row, cells = top[at]
    # In a header of two lines, a column without parts has its name in the upper one.
    if at and top[at - 1][0] == row - 1:
        upper = [c for c in read_header(top[at - 1][1][: min(len(cells), MOST_COLUMNS_JUDGED)]) if c.header]
        alone = {c.position: c for c in upper if cells[c.position] is None}
        names = {place: c.header for place, c in alone.items() if c.field or len(alone) > 1}
        cells = [names.get(place, cell) for place, cell in enumerate(cells)]
    columns = read_header(cells)
    following = top[at + 1][1] if at + 1 < len(top) else ()
    if units := _units(following, columns):
        return [
            column._replace(note=column.unit or units.get(column.position, "")) for column in columns
        ], at + 1
    # Merged cells show the upper line again, beside the days of a Gantt chart.
    for _, below in top[at + 1 :]:
        if (
            sum(isinstance(cell, str) and cell == other for cell, other in zip(cells, below, strict=False))
            < 2
        ):
            break
        at += 1
    return columns, at


def _units(cells: Sequence[Any], columns: Sequence[Column]) -> dict[int, str]:
    """The words of a line below the header that gives the duration's unit, such as "(min)", and no number."""
    words = {
        place: str(cell).strip("()[] .").lower() for place, cell in enumerate(cells) if cell not in _BLANKS
    }
    if any(sign.isdigit() for word in words.values() for sign in word):
        return {}
    durations = (column.position for column in columns if column.field == "duration")
    return words if any(is_unit_word(words.get(place, "")) for place in durations) else {}


def _cut_other_tables(body: list[Line], columns: Sequence[Column]) -> list[Side]:
    """After a blank row, a line of words where the table has figures heads another table."""
    if body[-1][0] - body[0][0] < len(body):
        return []
    first = block_of(body[:20])
    figures = [
        place
        for place in range(min(len(columns), MOST_COLUMNS_JUDGED))
        if Profile(cells[place] for cells in first if place < len(cells)).mostly("number", "span", "date")
    ]
    starts = [
        place
        for place in range(1, len(body) - 1)
        if body[place][0] > body[place - 1][0] + 1
        or sum(cell is not None for cell in body[place - 1][1][:9]) == 1
        if _heads_a_table(body[place][1], figures, columns)
    ]
    sides = [
        Side(None, body[start:end]) for start, end in zip(starts, [*starts[1:], len(body)], strict=False)
    ]
    del body[starts[0] if starts else len(body) :]
    return sides


def _heads_a_table(cells: Sequence[Any], figures: Sequence[int], columns: Sequence[Column]) -> bool:
    words = [cells[place] for place in figures if place < len(cells) and cells[place] is not None]
    if any(kind_of(word) != "text" for word in words) or has_figures(cells):
        return False
    claims = [column for column in read_header(cells[:MOST_COLUMNS_JUDGED]) if column.field]
    is_wide = sum(cell is not None for cell in cells) > 1
    return is_wide and bool(words) and len(set(words)) + len(claims) > 2 - (len(columns) < 4)


def _on_lines_above(above: Sequence[Line], table: Table) -> list[str]:
    """They are a title, unless they look like tasks or like a table of their own."""
    chosen = chosen_fields(table.reading.columns)
    at, worth = best_header(above, chosen)
    is_table = worth >= 2.5 and len(above) - at > 2 - (worth >= OF_TASKS) and not has_figures(above[at][1])
    labels = read_header([_text(cells) for _, cells in above[at + 1 :]])  # as in "Start date: 1 March"
    is_table = is_table and not any(label.field in ("start", "end", "due", "owner") for label in labels)
    is_table = is_table and any(column.field == "id" for column in read_header(above[at][1]))
    for row, cells in above[: at if is_table else None]:
        table.reading.findings.note_row(row, "title", _text(cells))
    if is_table:
        table.sides.insert(0, Side(None, above[at:]))
        return []
    filled_columns = (cells[:5] for cells in table.cells[:MOST_COLUMNS_JUDGED])
    kinds = [
        (place, kind_of(cells[-1]))
        for place, cells in enumerate(filled_columns)
        if cells.count(None) < 3 and cells[-1]
    ]
    alike = [
        row
        for row, cells in above
        if has_figures(cells)
        and all(
            place < len(cells) and cells[place] is not None and kind_of(cells[place]) == k
            for place, k in kinds
        )
        and not read_header(cells[:1])[0].field
        and not str(cells[0]).endswith(":")
    ]
    if len(alike) < 2:
        return []
    return [
        doubt(
            f"From row {alike[0]} on, {len(alike)} rows above the header look like tasks, and were left out."
        )
    ]


def _by_column(body: list[Line], columns: Sequence[Column], limits: Limits) -> list[Sequence[Any]]:
    width = len(columns)
    limits.require("values", width * len(body))
    given = [cells for _, cells in body]
    regular = list(map(len, given)).count(width)
    if regular == len(body):
        return [[cells[position] for cells in given] for position in range(width)]
    lines = []
    for row, cells in body:
        extra = [cell for cell in cells[width:] if cell is not None]
        if extra and columns[-1].field in ("after", "successors"):
            # A list in the last column needs no quotes to be understood.
            cells = [*cells[: width - 1], "\n".join(map(str, filter(None, cells[width - 1 :])))]
        # An extra cell is a sign of shifted cells even where it is blank, unless most rows have one.
        elif extra or (len(cells) > width and regular > len(body) // 2):
            raise InvalidProblem(
                f"This row has {len(cells)} cells, but the header has {width}. "
                "Put quotes around a cell that holds the separator, or give the column a header.",
                row=row,
            )
        lines.append(cells if len(cells) == width else [*cells[:width], *[None] * (width - len(cells))])
    return list(zip(*lines, strict=True))
