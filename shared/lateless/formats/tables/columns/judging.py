"""Gives each field its column: the user's choice, else a header that the cells bear out, else the cells."""

from collections import defaultdict

from lateless.errors import InvalidProblem
from lateless.formats.tables.cells.kinds import as_number
from lateless.formats.tables.columns.arrows import find_arrows
from lateless.formats.tables.columns.chosen import SHARING, take_chosen
from lateless.formats.tables.columns.fitting import fits
from lateless.formats.tables.columns.headers import BY_CELLS, BY_WORDS, LISTS, Column, belong_together, folded
from lateless.formats.tables.columns.joining import join_columns, join_staggered
from lateless.formats.tables.columns.linking import find_ids_and_links
from lateless.formats.tables.columns.names import PER_PIECE
from lateless.formats.tables.columns.timing import find_durations
from lateless.formats.tables.table import Table
from lateless.text.quoting import listed

# Of two equal claims to one of these, neither can be preferred. For other fields the second gets a warning.
_NO_RIVALS = ("duration", "release", "due", "weight", *LISTS)


def judge_columns(table: Table) -> None:
    take_chosen(table)
    join_staggered(table)
    _take_demands(table)
    _take_by_headers(table)
    join_columns(table)
    find_durations(table)
    find_ids_and_links(table)
    find_arrows(table)
    _take_dependants(table)


def _take_demands(table: Table) -> None:
    """A column named after a resource holds how much of it each task uses."""
    ids = set(map(folded, table.resource_ids()))
    free = table.free() if ids else ()
    if columns := [column for column in free if folded(column.header) in ids]:
        table.take("uses", columns, BY_WORDS)


def _take_by_headers(table: Table) -> None:
    taken = {c.position for field, parts in table.fields.items() if field not in SHARING for c in parts}
    ignored = {column.position for column in table.fields.get("meta", ())}
    claims: dict[str, list[Column]] = defaultdict(list)
    for column in table.columns:
        field = column.field
        if not field or field == "id" or not table.is_open(field) or column.position in ignored:
            continue
        if (column.position not in taken or field in SHARING) and _is_borne_out(table, column):
            claims[field].append(column)
    if {"durations", "stages"} & table.fields.keys():
        claims.pop("duration", None)
    machines = claims.get("allowed", [])
    is_timed = "duration" in claims or "duration" in table.fields or {"start", "end"} <= claims.keys()
    if len(machines) > 1 and not is_timed:  # "Machine 1" and 2 then hold times
        del claims["allowed"]
    for field, columns in claims.items():
        first, *others = sorted(columns, key=lambda column: (not table.profile(column), column.rank))
        parts = [first, *(column for column in others if belong_together(first, column))]
        rivals = [
            column
            for column in others
            if column.rank == first.rank and column not in parts and table.profile(column)
            and table.cells[column.position] != table.cells[first.position]
        ]  # fmt: skip
        # Which of several columns of links is meant, the ids show.
        if (
            rivals
            and field in _NO_RIVALS
            and (first.rank < BY_WORDS or field == "duration")
            and field != "after"
        ):
            raise InvalidProblem(
                f"The columns {listed([first.header, rivals[0].header])} could both be {field}. "
                f"Choose with {table.flag(field, first)} or {table.flag(field, rivals[0])}.",
                field=field,
                row=table.header_row or None,
            )
        if any(table.profile(column) for column in parts):
            table.take(field, parts)


def _is_borne_out(table: Table, column: Column) -> bool:
    field, profile = str(column.field), table.profile(column)
    if field == "duration" and len(profile.cells) > 1 and all(as_number(cell) == 0 for cell in profile.cells):
        return not {"start", "end"} <= {other.field for other in table.columns}  # an export may leave it at 0
    if not profile or fits(field, profile):
        return True
    # Under a plain header, a bad cell is a slip to report. Cells without any digit are another matter.
    return column.rank == 0 and field in ("duration", "release", "due") and profile.has_digits


def _take_dependants(table: Table) -> None:
    """Some fields mean something only beside another."""
    has_links = "after" in table.fields or "successors" in table.fields
    if has_links and table.is_open("link_type"):
        typed = [c for c in table.free() if fits("link_type", table.profile(c))]
        if typed:
            table.take("link_type", typed[:1], BY_CELLS)
    duration = table.column("duration")
    conditions = {"link_type": has_links, "lag": has_links, "quantity": duration and duration.says(PER_PIECE)}
    for field, holds in conditions.items():
        if not holds and not table.is_chosen(field):
            table.fields.pop(field, None)
