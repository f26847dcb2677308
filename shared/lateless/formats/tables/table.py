"""The cells of a table by column, and what is known about them so far."""

import re
from collections.abc import Container, Mapping, Sequence
from functools import cached_property
from itertools import compress
from typing import Any, NamedTuple

from lateless.errors import InvalidProblem
from lateless.formats.options import Reading
from lateless.formats.tables.cells.ids import as_ids
from lateless.formats.tables.cells.kinds import Profile
from lateless.formats.tables.columns.headers import CHOSEN, Column, folded, is_title
from lateless.problem.place import Place
from lateless.text.doubts import doubt
from lateless.text.quoting import quoted, typed

Line = tuple[int, Sequence[Any]]  # a row's number, and its cells

# Past these, a table is an export whose headers say enough, and guessing from cells would only cost time.
MOST_COLUMNS_JUDGED = 100
MOST_ROWS_JUDGED = 20_000


class Look(NamedTuple):
    """How a row's name is set."""

    indent: int = 0
    is_bold: bool = False


class Side(NamedTuple):
    """Another table of the file: a further sheet, or rows above or below the tasks."""

    name: str | None  # of its sheet
    lines: Sequence[Line]


class Table:
    """One task a row. A graph's nodes and a DataFrame have no `rows`."""

    def __init__(
        self, columns: Sequence[Column], cells: Sequence[Sequence[Any]], rows: Sequence[int], reading: Reading
    ) -> None:
        self.columns = list(columns)  # with the field that each header claims
        self.cells = list(cells)  # a sequence for each column; None where a cell is blank
        self.rows, self.reading = rows, reading
        self.header_row = 0
        self.delimiter: str | None = None
        self.looks: Mapping[int, Look] = {}  # by the row's number
        self.sheet: str | None = None
        self.sides: list[Side] = []
        self.is_export = False  # a schedule that lateless wrote
        self.is_graph = False  # its columns are the attributes of nodes
        self.listed_resources: list[str] = []  # by another table
        self.fields: dict[str, list[Column]] = {}  # the columns that are read
        self.barred: set[str] = set()  # fields to which the user gave no column
        self.explained: set[int] = set()  # unused columns that need no further warning
        self.warnings: list[str] = []
        self._profiles: dict[int, Profile] = {}

    def __len__(self) -> int:
        return len(self.cells[0])

    def column(self, field: str) -> Column | None:
        return self.fields[field][0] if field in self.fields else None

    def of(self, field: str) -> Sequence[Any]:
        return self.cells[self.fields[field][0].position] if field in self.fields else ()

    def profile(self, column: Column) -> Profile:
        if column.position not in self._profiles:
            self._profiles[column.position] = Profile(self.cells[column.position])
        return self._profiles[column.position]

    def replace(self, column: Column, cells: Sequence[Any]) -> None:
        self.cells[column.position] = cells
        self._profiles.pop(column.position, None)

    def take(self, field: str, columns: Sequence[Column], rank: int | None = None) -> None:
        self.fields[field] = [c._replace(field=field, rank=c.rank if rank is None else rank) for c in columns]

    def is_open(self, field: str) -> bool:
        """Whether a column may still be found for it."""
        return field not in self.fields and field not in self.barred

    def is_chosen(self, field: str) -> bool:
        return field in self.fields and self.fields[field][0].rank == CHOSEN

    def free(self, *also: str) -> list[Column]:
        """The filled columns that hold no field, or one of `also`."""
        taken = {c.position for field, parts in self.fields.items() if field not in also for c in parts}
        columns = self.columns[:MOST_COLUMNS_JUDGED]
        return [column for column in columns if column.position not in taken and self.profile(column)]

    def well_filled(self, *also: str) -> list[Column]:
        """The free columns without the sparse ones, such as a legend or the days of a Gantt chart."""
        fullest = max(len(self.profile(column).cells) for column in self.columns[1:20] or self.columns)
        return [column for column in self.free(*also) if 3 * len(self.profile(column).cells) >= fullest]

    def resource_ids(self) -> list[str]:
        """Of those that are declared, so that a column may be named after one."""
        overrides = self.reading.overrides
        given = (*overrides.get("resources", ()), *overrides.get("resource", ()))
        return [*self.listed_resources, *(str(resource.id) for resource in given)]

    def pass_over(self, field: str, warning: str) -> None:
        """Leaves a field's column unused."""
        self.explained.update(column.position for column in self.fields.pop(field))
        self.doubt(warning)

    def doubt(self, warning: str) -> None:
        self.warnings.append(doubt(warning))

    def assume(self, sentence: str) -> None:
        if sentence not in self.reading.findings.assumptions:
            self.reading.findings.assumptions.append(sentence)

    def drop(self, places: Container[int]) -> None:
        kept = [place not in places for place in range(len(self))]
        self.cells = [list(compress(column, kept)) for column in self.cells]
        self.rows = list(compress(self.rows, kept))
        self._profiles.clear()

    def name(self, column: Column) -> str:
        """For a message."""
        return quoted(column.header) if column.header else str(column.position + 1)

    def flag(self, field: str, *columns: Column) -> str:
        """As it is typed. A header that a shell or the option would take apart goes by its number."""
        plain = all(
            typed(column.header)
            and not re.search("[,#]", column.header)
            and self._headers.count(folded(column.header)) == 1
            for column in columns
        )
        if not plain:
            return f"--column {field}=" + ",".join(f"#{column.position + 1}" for column in columns)
        headers = ",".join(column.header for column in columns)
        return f'--column {field}="{headers}"' if columns else f"--column {field}="

    def label(self, place: int) -> str:
        """What a row is called."""
        titles = (self.cells[c.position][place] for c in self.columns[:20] if is_title(c.header))
        cells = (*titles, *self.of("id")[place : place + 1], *(column[place] for column in self.cells[:20]))
        return str(next((cell for cell in cells if cell is not None), ""))[:100]

    def fault(self, place: int, field: str, rest: str) -> InvalidProblem:
        id = as_ids([names[place] if (names := self.of("id")) else place + 1])[0]
        error = Place("task", id if isinstance(id, str | int) else None, place).fault(field, rest)
        error.row = self.rows[place] if self.rows else None
        return error

    @cached_property
    def _headers(self) -> list[str]:
        return [folded(column.header[:200]) for column in self.columns]
