"""A schedule as CSV."""

import csv
import io
from collections.abc import Sequence
from operator import attrgetter
from typing import Any

from lateless.formats.writers.meta_columns import MetaColumns
from lateless.problem import Problem
from lateless.result import Result, Row
from lateless.result.parts import row_fields

_FORMULA_SIGNS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")


def write(problem: Problem | None, result: Result, rows: Sequence[Row]) -> bytes:
    fields = row_fields(rows)
    meta, figures = MetaColumns(rows, fields), attrgetter(*fields[2:])
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow([*fields, *map(_inert, meta.headers)])
    writer.writerows(
        (
            _inert(row.id),
            _inert(row.processor),
            *figures(row),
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
