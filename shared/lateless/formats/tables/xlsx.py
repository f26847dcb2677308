"""Excel workbooks."""

import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import datetime, time
from functools import cache, lru_cache, partial
from itertools import repeat
from typing import Any

import openpyxl
from openpyxl.styles.numbers import is_datetime
from openpyxl.utils.cell import range_boundaries
from openpyxl.utils.escape import unescape

from lateless.errors import LatelessError, UnreadableInput, UnsupportedFormat
from lateless.formats.draft import Draft
from lateless.formats.options import Reading
from lateless.formats.tables.cells.kinds import whole
from lateless.formats.tables.grid import indent_of
from lateless.formats.tables.table import MOST_ROWS_JUDGED, Line, Look
from lateless.formats.tables.workbook import Sheet, read_sheets
from lateless.limits import Limits
from lateless.text.doubts import doubt
from lateless.time.durations import is_unit_word

_LAST_ROW = 1_048_576
# openpyxl builds a large object for each element of these parts.
_HEAVY_PARTS = ("styles.xml", "workbook.xml", "[Content_Types].xml", ".rels")
_HEAVY_FACTOR = 50
_HIDDEN_ROW = rb'<(?:\w+:)?row [^<>]{0,300}?hidden="(?:1|true)"'
_UNCALCULATED = rb"</(?:\w+:)?f>\s*(?:</(?:\w+:)?c>|<(?:\w+:)?v\s*(?:/>|></))"


def read(data: bytes, reading: Reading, limits: Limits) -> Draft:
    with warnings.catch_warnings(action="ignore"):
        return read_sheets(sheets_of(data, limits), reading, limits)


def sheets_of(data: bytes, limits: Limits) -> list[Sheet]:
    with _damage_refused():
        archive = zipfile.ZipFile(io.BytesIO(data))
        _require_workbook(archive, limits)
        formulas = cache(partial(_open, data, values=False))
        return [_sheet(page, archive, formulas, limits) for page in _open(data, values=True).worksheets]


@contextmanager
def _damage_refused() -> Iterator[None]:
    try:
        yield
    except LatelessError:
        raise
    except Exception:  # damaged XML makes openpyxl raise errors of every kind
        raise UnreadableInput(
            "This is not an xlsx workbook, or it is damaged. Save it again, or as CSV."
        ) from None


def _require_workbook(archive: zipfile.ZipFile, limits: Limits) -> None:
    if not any(name.startswith("xl/") for name in archive.namelist()):
        raise UnsupportedFormat("This archive is not an xlsx workbook. Save the sheet as .xlsx or CSV.")
    # zipfile hands out no more of a part than its stated size, so that size can be trusted.
    limits.require("unpacked_bytes", sum(part.file_size for part in archive.infolist()))
    elements = 0
    for part in archive.infolist():
        if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise zipfile.BadZipFile
        factor = _HEAVY_FACTOR if part.filename.endswith(_HEAVY_PARTS) else 1
        with archive.open(part) as stream:
            while piece := stream.read(2**20):
                elements += factor * (piece.count(b"<") - piece.count(b"</"))
                limits.require("values", elements)


def _sheet(page: Any, archive: zipfile.ZipFile, formulas: Callable[[], Any], limits: Limits) -> Sheet:
    notes: list[str] = []
    looks: dict[int, Look] = {}

    @cache
    def from_markup() -> tuple[Any, dict[int, list[int]]]:
        markup = archive.read(page._worksheet_path)
        if re.search(_HIDDEN_ROW, markup):
            notes.append(doubt("Hidden and filtered rows were read like the others; see --skip-rows."))
        written = formulas()[page.title] if re.search(_UNCALCULATED, markup) else None
        return written, _merged_down(markup, limits)

    def lines() -> Iterator[Line]:
        with _damage_refused():
            yield from _lines(page, *from_markup(), looks)

    return Sheet(page.title, lines, page.sheet_state == "visible", lambda: notes, looks)


def _open(data: bytes, *, values: bool) -> Any:
    return openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=values, keep_links=False)


def _merged_down(markup: bytes, limits: Limits) -> dict[int, list[int]]:
    """For each row, the columns whose cell is merged with the one above, and so shows its value."""
    merged: dict[int, list[int]] = {}
    count = 0
    for found in re.finditer(rb'mergeCell ref="([A-Z]{1,3}\d{1,7}:[A-Z]{1,3}\d{1,7})"', markup):
        left, top, _, bottom = range_boundaries(found[1].decode())
        limits.require("values", count := count + 10 * max(bottom - top, 0))
        for row in range(top + 1, bottom + 1):
            merged.setdefault(row, []).append(left - 1)
    return merged


def _lines(
    sheet: Any, formulas: Any, merged: Mapping[int, list[int]], looks: dict[int, Look]
) -> Iterator[Line]:
    sheet.reset_dimensions()  # the size that a sheet states is often wrong
    if formulas:
        formulas.reset_dimensions()
    rows = zip(range(1, _LAST_ROW + 1), sheet.rows, formulas.values if formulas else repeat(()), strict=False)
    above: list[Any] = []
    for row, cells, written in rows:
        values = list(map(_value, cells))
        # A formula that was never calculated is not a blank. As text, it is refused where a number is needed.
        for place, formula in enumerate(written):
            if values[place] is None and formula is not None and cells[place].data_type == "n":
                values[place] = str(getattr(formula, "text", formula))
        if any(value is not None for value in values):
            if row <= MOST_ROWS_JUDGED:
                looks[row] = _look(cells)
            for place in merged.get(row, ()):
                values += [None] * (place + 1 - len(values))
                values[place] = above[place] if place < len(above) else None
        yield row, (above := values)


def _look(cells: Sequence[Any]) -> Look:
    worded = [
        cell for cell in cells[:6] if isinstance(cell.value, str) and any(map(str.isalpha, cell.value[:60]))
    ]
    indent = indent_of([cell.value for cell in worded]) + 3 * max(
        (c.alignment.indent for c in worded), default=0
    )
    return Look(int(indent), bool(worded and worded[0].font.b))


def _value(cell: Any) -> Any:
    value = cell.value
    if isinstance(value, str):
        return unescape(value) if "_x" in value else value
    if type(value) in (int, float) and (unit := _shown_unit(cell.number_format)):
        return f"{value} {unit}"
    if type(value) in (int, float) and cell.number_format.endswith("%"):
        return f"{whole(100 * value)}%"
    if not isinstance(value, datetime):
        return value
    shown_as = is_datetime(cell.number_format.lower())
    if shown_as == "time" and value.year == 1900:  # 24 hours or more, shown as h:mm
        return value - datetime(1899, 12, 31 if value.month < 3 else 30)
    return value.date() if shown_as == "date" and value.time() == time() else value


@lru_cache(256)
def _shown_unit(number_format: str) -> str | None:
    """The unit that a format such as 0" min" puts after a number."""
    found = re.fullmatch(r'(?:General|[#,]*0(?:\.[0#]+)?)(?:\\? )?" ?(\w+)\.?"', number_format)
    return found[1] if found and is_unit_word(found[1].lower()) else None
