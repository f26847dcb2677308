"""What a reader notes about its way through a file, for `inspect`. It stands even if the file is refused."""

from collections.abc import Callable, Sequence
from typing import Literal

from msgspec import Struct

SheetRole = Literal["tasks", "people", "days off", "setups", "links", "plan"]
RowKind = Literal["title", "heading", "summary", "total", "note", "other table", "inactive", "skipped"]
_MOST_ROWS = 500


class SheetUse(Struct):
    """A sheet of a workbook. `role` is null for one that is not read."""

    name: str
    role: SheetRole | None


class ColumnUse(Struct):
    """A column of a table, or an attribute of a graph's nodes. `column=FIELD=#NUMBER` gives it a field."""

    number: int
    header: str
    samples: list[str]
    field: str
    by: Literal["option", "header", "cells"] | None
    unit: str | None
    choices: list[str]


class RowUse(Struct):
    """A row that is no work of its own."""

    row: int
    kind: RowKind
    text: str


class Findings:
    def __init__(self) -> None:
        self.format: str | None = None
        self.sheets: list[SheetUse] = []
        self.header_row: int | None = None
        self.columns: Callable[[], Sequence[ColumnUse]] = tuple  # called by `inspect` alone
        self.rows: list[RowUse] = []
        self.assumptions: list[str] = []  # those that are too safe for a warning

    def note_row(self, row: int, kind: RowKind, text: str) -> None:
        if len(self.rows) < _MOST_ROWS:
            self.rows.append(RowUse(row, kind, text))
