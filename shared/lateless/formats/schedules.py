"""Reads back the schedule of a result that lateless wrote."""

import os
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from datetime import datetime, tzinfo
from pathlib import Path
from typing import Any

from lateless.errors import UnreadableInput
from lateless.formats.detection import detect
from lateless.formats.options import to_reading
from lateless.formats.reading import decode, located, unpacked
from lateless.limits import UNLIMITED, Limits
from lateless.problem.scalars import plain_scalar
from lateless.result import Result

_FIELDS = ("id", "processor", "start")
_NO_SCHEDULE = "This holds no schedule: a result has an id, a processor and a start for each task."
_NUMBER = re.compile(r"(-?\d{1,18}(\.\d+)?([eE][+-]?\d\d?)?)(?: [a-z]{1,3})?")


def read_schedule(source: Any, *, limits: Limits | None = None) -> list[dict[str, Any]]:
    """The `id`, `processor` and `start` of each row, as the problem's `baseline` takes them.

    `source` is a result as JSON, msgpack, CSV or xlsx (a path, an open file or its bytes), a `Result`,
    a result document or a job.
    """
    if isinstance(source, Result):
        return [{field: row[field] for field in _FIELDS} for row in source.schedule]
    if isinstance(source, Mapping):
        return _of_document(source)
    name, limits = None, limits or UNLIMITED
    if isinstance(source, str | os.PathLike):
        name, source = Path(source).name, Path(source).read_bytes()
    content = source.read() if hasattr(source, "read") else source
    with located(name, "row"):
        data = unpacked(content.encode() if isinstance(content, str) else bytes(content), limits)
        format = detect(data, name, None, None)
        if format in ("json", "msgpack"):
            return _of_document(decode(data, limits=limits))
        if format in ("csv", "tsv"):
            return _of_text(data, limits)
        if format == "xlsx":
            return _of_workbook(data, limits)
        raise UnreadableInput(_NO_SCHEDULE)


def _of_document(document: Any) -> list[dict[str, Any]]:
    with suppress(AttributeError, KeyError, TypeError):
        rows = (document.get("result") or document)["schedule"]
        return [{field: row[field] for field in _FIELDS} for row in rows]
    raise UnreadableInput(_NO_SCHEDULE)


def _of_text(data: bytes, limits: Limits) -> list[dict[str, Any]]:
    from lateless.formats.tables import csv

    return _of_lines(csv.parted(data, to_reading({}), limits).lines, None, limits)


def _of_workbook(data: bytes, limits: Limits) -> list[dict[str, Any]]:
    from lateless.formats.tables import exports, xlsx

    sheets = {sheet.name: sheet for sheet in xlsx.sheets_of(data, limits)}
    if not sheets:
        raise UnreadableInput(_NO_SCHEDULE)
    zone = exports.zone_in(sheets["Summary"].lines() if "Summary" in sheets else ())
    return _of_lines((sheets.get("Schedule") or next(iter(sheets.values()))).lines(), zone, limits)


def _of_lines(lines: Iterable[tuple[int, Any]], zone: tzinfo | None, limits: Limits) -> list[dict[str, Any]]:
    from lateless.formats.tables.cells.ids import as_ids
    from lateless.formats.tables.exports import as_written

    places: list[int] = []
    rows = []
    for row, cells in lines:
        if all(cell in (None, "") for cell in cells):
            continue
        if not places:
            headers = [str(cell).strip().lower() for cell in cells]
            if not set(_FIELDS) <= set(headers):
                raise UnreadableInput(_NO_SCHEDULE, row=row)
            places = list(map(headers.index, _FIELDS))
            continue
        values = [as_written(cells[place], zone) if place < len(cells) else None for place in places]
        for field, value in zip(_FIELDS[1:], values[1:], strict=True):
            if value in (None, ""):
                raise UnreadableInput(f"This row has no {field}.", row=row)
        rows.append(values)
        limits.require("tasks", len(rows))
    if not rows:
        raise UnreadableInput(_NO_SCHEDULE)
    ids, processors, starts = zip(*rows, strict=True)
    columns = as_ids(id or "" if id != 0 else id for id in ids), as_ids(processors), map(_moment, starts)
    return [dict(zip(_FIELDS, values, strict=True)) for values in zip(*columns, strict=True)]


def _moment(cell: Any) -> Any:
    """A sheet shows the result's unit after a number."""
    if isinstance(cell, str) and (found := _NUMBER.fullmatch(cell.replace(",", "."))):
        return float(found[1]) if found[2] or found[3] else int(found[1])
    return cell.isoformat() if isinstance(cell, datetime) else plain_scalar(cell)
