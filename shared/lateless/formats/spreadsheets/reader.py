"""Excel 97-2003 (.xls) and OpenDocument (.ods) workbooks, read by calamine."""

import io
import re
import zipfile
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from functools import partial
from pathlib import Path
from typing import Any

import msgspec

from lateless.errors import UnreadableInput
from lateless.formats.draft import Draft
from lateless.formats.helper_process import run_script
from lateless.formats.options import Reading
from lateless.formats.tables.table import Line
from lateless.formats.tables.workbook import Sheet, read_sheets
from lateless.limits import UNLIMITED, Limits
from lateless.text.doubts import doubt

_SCRIPT = Path(__file__).with_name("calamine_script.py")
_SECONDS = 60
_DAMAGED = "This workbook is damaged, or spans too many cells. Save it again, as .xlsx or CSV."
_TIMES: dict[str, Any] = {kind.__name__: kind.fromisoformat for kind in (date, datetime, time)}
_TIMES["timedelta"] = lambda seconds: timedelta(seconds=seconds)
# What calamine does not tell of an .ods file.
_UNTOLD = {
    rb'number-rows-spanned="(?!1")': "A cell that is merged down counts in its first row only. In .xlsx it "
    "counts in each.",
    rb'value-type="error"': "Cells with an error, such as #REF!, were read as blank.",
    rb'<table:table-row [^<>]{0,300}?visibility="(?:collapse|filter)"': "Hidden and filtered rows were read "
    "like the others.",
}


class _Page(msgspec.Struct):
    name: str
    is_visible: bool
    rows: list[tuple[int, list[Any]]]


class _Book(msgspec.Struct):
    pages: list[_Page] = []
    fault: str | None = None


def read(data: bytes, reading: Reading, limits: Limits) -> Draft:
    warnings = _untold(data, limits) if data.startswith(b"PK") else []
    # A few bytes can make calamine ask for any amount of memory, and Rust then ends the process.
    is_limited = limits is not UNLIMITED
    said = run_script(_SCRIPT, [str(limits.values * is_limited)], data, _SECONDS if is_limited else None)
    book = msgspec.msgpack.decode(said, type=_Book) if said else _Book(fault="damage")
    if book.fault == "values":
        raise limits.exceeded("values")
    if book.fault:
        is_locked = book.fault == "password"
        raise UnreadableInput("This workbook has a password. Save it without one." if is_locked else _DAMAGED)
    sheets = [Sheet(page.name, partial(_lines, page), page.is_visible, warnings.copy) for page in book.pages]
    return read_sheets(sheets, reading, limits)


def _untold(data: bytes, limits: Limits) -> list[str]:
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except Exception:  # zipfile raises errors of many kinds
        raise UnreadableInput(_DAMAGED) from None
    limits.require("unpacked_bytes", sum(part.file_size for part in archive.infolist()))
    try:
        part = archive.getinfo("content.xml")
        if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise zipfile.BadZipFile
        with archive.open(part) as stream:
            markup = stream.read(part.file_size)
    except Exception:
        raise UnreadableInput(_DAMAGED) from None
    return [doubt(warning) for pattern, warning in _UNTOLD.items() if re.search(pattern, markup)]


def _lines(page: _Page) -> Iterator[Line]:
    for row, cells in page.rows:
        yield row, [_TIMES[cell[0]](cell[1]) if type(cell) is list else cell for cell in cells]
