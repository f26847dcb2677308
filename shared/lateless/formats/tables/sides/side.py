"""A table beside that of the tasks, with its header found."""

from collections.abc import Sequence
from typing import Any

from lateless.errors import InvalidProblem
from lateless.formats.findings import SheetRole
from lateless.formats.tables.cells.kinds import Profile
from lateless.formats.tables.columns.headers import Column, read_header
from lateless.formats.tables.table import MOST_COLUMNS_JUDGED, Side
from lateless.text.quoting import quoted


class SideTable:
    def __init__(self, side: Side) -> None:
        self.name, self.first_row = side.name, side.lines[0][0]
        self.all_lines = side.lines
        counts = [sum(cell is not None for cell in cells) for _, cells in side.lines[:10]]
        # A title is one cell, and the corner of a matrix is blank.
        at = next(place for place, count in enumerate(counts) if count >= min(max(counts), 2))
        self.header = side.lines[at][1]
        self.columns = read_header(self.header[:MOST_COLUMNS_JUDGED])
        self.lines = side.lines[at + 1 :]
        self.unit = read_header([side.name])[0].unit  # as in "Set-ups (min)"
        self.role: SheetRole | None = None

    def __str__(self) -> str:
        return f"the sheet {quoted(self.name)}" if self.name else f"the table from row {self.first_row}"

    def is_called(self, words: str) -> bool:
        return Column(0, self.name or "").says(words)

    def column(self, words: str, *but: Column | None) -> Column | None:
        return next((column for column in self.columns if column.says(words) and column not in but), None)

    def cells(self, column: Column | None) -> Sequence[Any]:
        place = column.position if column else -1
        return [cells[place] if 0 <= place < len(cells) else None for _, cells in self.lines]

    def profile(self, column: Column) -> Profile:
        return Profile(self.cells(column))

    def fault(self, place: int, field: str, rest: str) -> InvalidProblem:
        return InvalidProblem(f"In {self}, row {self.lines[place][0]} {rest}", field=field)
