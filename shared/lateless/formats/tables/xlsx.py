"""Excel workbooks."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator, Mapping
from datetime import datetime, time
from functools import lru_cache
from itertools import islice, repeat
from typing import Any

import openpyxl
from openpyxl.styles.numbers import is_datetime
from openpyxl.utils.cell import range_boundaries
from openpyxl.utils.escape import unescape

from lateless.errors import InvalidProblem, LatelessError, UnreadableInput, UnsupportedFormat
from lateless.formats.draft import Draft
from lateless.formats.options import Reading
from lateless.formats.tables.grid import HEADER_WITHIN, Line, Table, filled, find_table, header_score
from lateless.formats.tables.headers import chosen_columns
from lateless.formats.tables.table import to_draft
from lateless.limits import Limits
from lateless.text.quoting import listed, quoted, suggestion
from lateless.time.durations import is_unit_word

_LAST_ROW = 1_048_576
_MOST_SHEETS_TRIED = 50
# openpyxl builds a large object for each element of these parts.
_HEAVY_PARTS = ("styles.xml", "workbook.xml", "[Content_Types].xml", ".rels")
_HEAVY_FACTOR = 50
_HIDDEN_ROW = rb'<(?:\w+:)?row [^<>]{0,300}?hidden="(?:1|true)"'
_UNCALCULATED = rb"</(?:\w+:)?f>\s*(?:</(?:\w+:)?c>|<(?:\w+:)?v\s*(?:/>|></))"


def read(data: bytes, reading: Reading, limits: Limits) -> Draft:
    chosen = chosen_columns(reading.columns)
    try:
        with warnings.catch_warnings(action="ignore"), zipfile.ZipFile(io.BytesIO(data)) as archive:
            _require_workbook(archive, limits)
            table, notes = _table(data, archive, reading.sheet, chosen, limits)
    except LatelessError:
        raise
    except Exception:  # damaged XML makes openpyxl raise errors of every kind
        raise UnreadableInput(
            "This is not an xlsx workbook, or it is damaged. Save it again, or as CSV."
        ) from None
    draft = to_draft(table, reading, limits)
    return draft._replace(warnings=[*notes, *draft.warnings], used=[*draft.used, "sheet"])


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


def _table(
    data: bytes, archive: zipfile.ZipFile, name: str | None, chosen: Mapping[str, str], limits: Limits
) -> tuple[Table, list[str]]:
    sheets = _open(data, values=True).worksheets
    sheet, notes = (_named(sheets, name), []) if name else _likeliest(sheets, chosen, limits)
    markup = archive.read(sheet._worksheet_path)
    formulas = _open(data, values=False)[sheet.title] if re.search(_UNCALCULATED, markup) else None
    merged = _merged_down(markup, limits)
    if re.search(_HIDDEN_ROW, markup):
        notes.append("Hidden and filtered rows were read like the others.")
    del markup
    return _widened(filled(_lines(sheet, formulas, merged), limits), chosen, limits), notes


def _open(data: bytes, *, values: bool) -> Any:
    return openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=values, keep_links=False)


def _named(sheets: list[Any], name: str) -> Any:
    titles = [sheet.title for sheet in sheets]
    for names in ([title.casefold() for title in titles], [str(n + 1) for n in range(len(titles))]):
        if name.casefold() in names:
            return sheets[names.index(name.casefold())]
    hint = suggestion(name, titles, f" The sheets are {listed(titles)}.")
    raise InvalidProblem(f"There is no sheet {quoted(name)}.{hint}", field="sheet")


def _likeliest(sheets: list[Any], chosen: Mapping[str, str], limits: Limits) -> tuple[Any, list[str]]:
    shown = [sheet for sheet in sheets if sheet.sheet_state == "visible"][:_MOST_SHEETS_TRIED] or sheets[:1]
    if len(shown) == 1:
        return shown[0], []
    scores = []
    for sheet in shown:
        top = filled(islice(_lines(sheet, None, {}), 4 * HEADER_WITHIN), limits)
        scores.append(min(max((header_score(cells, chosen) for _, cells in top), default=0), 3))
    first, *others = (sheet for sheet, score in zip(shown, scores, strict=True) if score == max(scores))
    titles = listed([sheet.title for sheet in others])
    return first, [
        f"The sheet {quoted(first.title)} was read, and not {titles}; see --sheet."
    ] if others else []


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


def _lines(sheet: Any, formulas: Any, merged: Mapping[int, list[int]]) -> Iterator[Line]:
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
            for place in merged.get(row, ()):
                values += [None] * (place + 1 - len(values))
                values[place] = above[place] if place < len(above) else None
        yield row, (above := values)


def _value(cell: Any) -> Any:
    value = cell.value
    if isinstance(value, str):
        return unescape(value) if "_x" in value else value
    if type(value) in (int, float) and (unit := _shown_unit(cell.number_format)):
        return f"{value} {unit}"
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


def _widened(lines: Iterator[Line], chosen: Mapping[str, str], limits: Limits) -> Table:
    """A sheet's rows end where their cells do, so a longer one is no sign of shifted cells."""
    kept = list(islice(lines, limits.tasks + HEADER_WITHIN + 2))
    width = max(
        (max(n for n, cell in enumerate(cells, 1) if cell is not None) for _, cells in kept), default=0
    )
    limits.require("values", width * len(kept))
    padded = ((row, [*cells[:width], *[None] * (width - len(cells))]) for row, cells in kept)
    return find_table(padded, chosen, limits)
