"""Tables as text: cells parted by commas, semicolons, tabs or bars."""

import csv
import re
from collections import Counter, deque
from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from lateless.errors import InvalidProblem, UnreadableInput
from lateless.formats.decoding import decode_text, lines_of
from lateless.formats.draft import Draft
from lateless.formats.options import Reading
from lateless.formats.tables.columns.chosen import chosen_fields
from lateless.formats.tables.drafting import to_draft
from lateless.formats.tables.grid import filled, find_table, indent_of, tidy
from lateless.formats.tables.header_row import HEADER_WITHIN, OF_TASKS, best_header, has_figures
from lateless.formats.tables.rows.totals import may_be_total
from lateless.formats.tables.table import MOST_COLUMNS_JUDGED, MOST_ROWS_JUDGED, Line, Look
from lateless.limits import Limits
from lateless.text.quoting import quoted

_DELIMITERS = ",;\t|"
_NAMES = {"tab": "\t", "\\t": "\t", "comma": ",", "semicolon": ";", "space": " "}
_SAMPLE = 65_536
# Fewer are read in no time, and counted then.
_MANY_ROWS = 1000
_BAD_QUOTES = 'A cell begins with a quote but does not end with one. Within quotes, write a quote twice: "".'

# The default, 128 kB, is too little for the cell of a task that waits for 20,000 others.
csv.field_size_limit(max(csv.field_size_limit(), 2**26))


class Parted(NamedTuple):
    lines: Iterator[Line]
    delimiter: str
    warnings: list[str]
    looks: dict[int, Look]


def read(data: bytes, reading: Reading, limits: Limits) -> Draft:
    lines, delimiter, warnings, looks = parted(data, reading, limits)
    reading.findings.assumptions.append(f"The cells are parted by {quoted(delimiter)}; see --delimiter.")
    table = find_table(
        filled(lines, limits, is_ascii=data.isascii() and b"\0" not in data and not reading.encoding),
        reading,
        limits,
    )
    table.delimiter, table.looks = delimiter, looks
    draft = to_draft(table, limits)
    return draft._replace(warnings=[*warnings, *draft.warnings], used=[*draft.used, "encoding", "delimiter"])


def parted(data: bytes, reading: Reading, limits: Limits) -> Parted:
    text, warnings = decode_text(data, reading.encoding)
    chosen = chosen_fields(reading.columns)
    declared = re.match(r'"?sep=(.)"?[^\w\n]*\n', text, re.IGNORECASE)
    if declared:
        text = text[declared.end() - 1 :]
    delimiter = _checked(
        reading.delimiter or (declared and declared[1]) or _likeliest(text[:_SAMPLE], chosen)
    )
    _require_size(text, delimiter, reading, limits)
    if delimiter == "|":
        text = re.sub(r"(?m)^[ |:]*+-[ |:-]*+$", "", text)  # the rule below a Markdown table's header
    return Parted(_lines(text, delimiter), delimiter, warnings, _indents(text, delimiter))


def _indents(text: str, delimiter: str) -> dict[int, Look]:
    """Of each row's first words. The usual reading drops the spaces before a cell."""
    if text.count("\n") > MOST_ROWS_JUDGED or delimiter in " |" or not re.search("  |\xa0|\u3000", text):
        return {}
    text = re.sub(
        rf'(?:(?<=[\n{re.escape(delimiter)}])|\A) {{2,}}+(?!")', lambda run: "\xa0" * len(run[0]), text
    )
    with suppress(UnreadableInput):
        return {row: Look(indent_of(cells)) for row, cells in _lines(text, delimiter)}
    return {}


def _require_size(text: str, delimiter: str, reading: Reading, limits: Limits) -> None:
    """Refuses before any row is kept. The exact count comes once the table is read."""
    lines, delimiters = text.count("\n"), text.count(delimiter)
    limits.require("values", max(lines, delimiters))
    if lines >= max(limits.tasks, _MANY_ROWS):
        rows = (line for line in _lines(text, delimiter) if "".join(line[1]).strip())
        if reading.skip_rows:
            rows = (line for line in rows if line[0] not in reading.skip_rows)
        top = [(row, list(map(tidy, cells))) for row, cells in islice(rows, 2 * HEADER_WITHIN)]
        for count, (_, last) in deque(enumerate(islice(rows, limits.tasks + HEADER_WITHIN), len(top) + 1), 1):
            at = best_header(top, chosen_fields(reading.columns))[0]
            above = max(at + 1 + (not has_figures(top[at + 1][1])), reading.header_row or 0)
            below = not last[0].strip() or may_be_total(last)
            limits.require("tasks", count - int(above) - below)
    limits.require("values", lines + delimiters)


def _checked(delimiter: str) -> str:
    delimiter = _NAMES.get(delimiter.lower(), delimiter)
    if len(delimiter) != 1 or delimiter in '"\n\r\0':
        raise InvalidProblem(
            f"delimiter is {quoted(delimiter)}, but must be one character, or the word tab.",
            field="delimiter",
        )
    return delimiter


def _likeliest(sample: str, chosen: Mapping[str, str]) -> str:
    """The delimiter that brings out the best header, or else the most even rows."""

    def merit(delimiter: str) -> tuple[float, int, int]:
        top: list[Line] = []
        with suppress(UnreadableInput):
            for row, cells in islice(_lines(sample, delimiter), 2 * HEADER_WITHIN):
                if any(tidied := list(map(tidy, cells[:MOST_COLUMNS_JUDGED]))):
                    top.append((row, tidied))
        widths = Counter(len(cells) for _, cells in top if len(cells) > 1)
        worth = best_header(top, chosen)[1] if widths else 0
        return worth * (worth >= OF_TASKS), max(widths.values(), default=0), sample.count(delimiter)

    present = [delimiter for delimiter in _DELIMITERS if delimiter in sample]
    return max(present, key=merit) if len(present) > 1 else (*present, ",")[0]


def _lines(text: str, delimiter: str) -> Iterator[Line]:
    """Numbered as a spreadsheet numbers them: a line break within a cell starts no new row."""
    if '" ' in text and delimiter != " ":
        text = re.sub(rf'(?<!")" ++(?={re.escape(delimiter)}|\n|\Z)', '"', text)
    row = 0
    try:
        # Strict, or a quote that is never closed would swallow the rows below it.
        reader = csv.reader(lines_of(text), delimiter=delimiter, skipinitialspace=True, strict=True)
        for row, cells in enumerate(reader, 1):
            yield row, cells
    except csv.Error as error:
        fault = "A cell is too long." if "field limit" in str(error) else _BAD_QUOTES
        raise UnreadableInput(fault, row=row + 1) from None
