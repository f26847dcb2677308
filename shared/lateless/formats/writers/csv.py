"""A schedule as CSV."""

import csv
import io
from collections.abc import Sequence
from typing import Any

from lateless.formats.writers.meta_columns import MetaColumns
from lateless.problem import Problem
from lateless.result import Result, Row

_HEADERS = ("id", "processor", "start", "end", "lateness")
_FORMULA_SIGNS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")


def write(problem: Problem | None, result: Result, rows: Sequence[Row]) -> bytes:
    meta = MetaColumns(rows, _HEADERS)
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow([*_HEADERS, *map(_inert, meta.headers)])
    writer.writerows(
        (
            _inert(row.id),
            _inert(row.processor),
            row.start,
            row.end,
            row.lateness,
            *map(_inert, meta.cells(row)),
        )
        for row in rows
    )
    return text.getvalue().encode()


def _inert(value: Any) -> Any:
    """A spreadsheet would run text that begins like a formula; after an apostrophe it stays text."""
    if isinstance(value, str) and (
        value.lstrip().startswith(_FORMULA_SIGNS) or value.startswith(("\t", "\r"))
    ):
        return f"'{value}"
    return value
