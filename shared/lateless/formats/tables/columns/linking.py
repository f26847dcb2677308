"""Finds the column of ids and that of links by how they fit together."""

from collections import defaultdict
from collections.abc import Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import islice
from typing import Any, NamedTuple

from lateless.errors import InvalidProblem
from lateless.formats.tables.cells.ids import as_id, as_ids
from lateless.formats.tables.cells.kinds import SAMPLE, is_nothing
from lateless.formats.tables.cells.links import LinkLists, task_of
from lateless.formats.tables.columns.headers import BY_CELLS, BY_WORDS, Column, is_numbering
from lateless.formats.tables.columns.joining import join_field
from lateless.formats.tables.columns.names import COUNTS, DEMANDS, JOBS, STEPS
from lateless.formats.tables.table import MOST_ROWS_JUDGED, Table

LINKS = ("after", "successors")
_MOST_CANDIDATES = 6
# Columns of these fields may name the tasks as well.
_MAY_NAME = ("outline", "family", "step", "job")


class References(NamedTuple):
    """What the first cells of a column come to, read as lists of ids."""

    pairs: list[tuple[int, int]]  # a row's place, and that of the row which it names
    strangers: int
    has_lists: bool
    has_blanks: bool

    @property
    def could_be_links(self) -> bool:
        earlier = defaultdict(list)
        for place, named in self.pairs:
            earlier[place].append(named)
        try:
            TopologicalSorter(earlier).prepare()
        except CycleError:
            return False
        return len(self.pairs) > 9 * self.strangers

    @property
    def is_spread(self) -> bool:
        """Links reach down the table with their rows, where counts and flags stay small."""
        return bool(self.pairs) and 3 * max(named + 1 for _, named in self.pairs) > self.pairs[-1][0]

    @property
    def backward(self) -> float:
        return sum(named < place for place, named in self.pairs) / max(len(self.pairs), 1)


class Names:
    """A column's cells as ids, of the rows that are judged."""

    def __init__(self, cells: Sequence[Any]) -> None:
        ids = as_ids(cells[:MOST_ROWS_JUDGED])
        self._places = {
            id: place for place, id in reversed(list(enumerate(ids))) if isinstance(id, str | int)
        }
        self._lists = LinkLists(list(self._places))
        self._is_whole = len(cells) <= MOST_ROWS_JUDGED

    def references(self, cells: Sequence[Any]) -> References:
        pairs, strangers, has_lists, linked = [], 0, False, 0
        filled = (
            (place, cell) for place, cell in enumerate(cells[:MOST_ROWS_JUDGED]) if not is_nothing(cell)
        )
        for place, cell in islice(filled, SAMPLE):
            links = self._lists.read(cell[:2000] if isinstance(cell, str) else cell)
            known = [self._places[id] for id in map(task_of, links) if id in self._places]
            pairs += [(place, named) for named in known]
            strangers += len(links) - len(known)
            has_lists |= len(links) > 1 or self._lists.has_objects
            linked += bool(links)
        self._lists.has_objects = False
        # In a long table, a link may name a row beyond those that are judged.
        return References(
            pairs,
            strangers if self._is_whole or not pairs else 0,
            has_lists,
            linked < min(len(cells), SAMPLE) or None in cells[:MOST_ROWS_JUDGED],
        )


def find_ids_and_links(table: Table) -> None:
    candidates = [] if "id" in table.fields else _candidates(table)
    names: dict[int, Names] = {}

    def references(column: Column | None, links: Column) -> References:
        position = column.position if column else -1
        if position not in names:
            names[position] = Names(table.cells[position] if column else row_numbers(table))
        return names[position].references(table.cells[links.position])

    _settle_direction(table)
    if "id" in table.fields:
        candidates = table.fields["id"]
    elif not candidates:
        _require_numbered_links(table)
    headed = [table.fields[field][0] for field in LINKS if field in table.fields]
    chosen: Column | None = next(iter(candidates), None)
    is_plain = len(table) > MOST_ROWS_JUDGED and len(candidates) == 1 and candidates[0].field == "id"
    if headed and not is_plain:
        # The same header may be there twice, as links by name and by number.
        twins = [c for c in table.free() if c.field == headed[0].field and not table.is_chosen(str(c.field))]
        pairs: list[tuple[Column | None, Column]] = [
            (column, links) for links in (headed[0], *twins) for column in candidates
        ]
        if "id" not in table.fields:
            pairs.append((None, headed[0]))
        found = {pair: references(*pair) for pair in pairs}
        chosen, links = max(found, key=lambda pair: _merit(found[pair], pair[0] is None))
        if not found[chosen, links].pairs:
            chosen = next(iter(candidates), None)
            # Under a plain header, a name or two that fit no task are slips to report.
            is_slip = links.rank == 0 and len(table.profile(links).cells) < 3
            if links.rank >= 0 and found[chosen, links].strangers and not is_slip:
                table.pass_over(
                    str(links.field),
                    f"The column {table.name(links)} may hold links, but it names no task and is not used. "
                    "If it names them otherwise, say where with --column id=HEADER.",
                )
        elif links != headed[0]:
            table.take(str(links.field), [links])
        if chosen is None and candidates:
            table.doubt("No column holds the numbers that the links name, so they count the rows from 1.")
            return
    if not any(field in table.fields or field in table.barred for field in LINKS):
        chosen = _links_by_cells(table, candidates, references) or chosen
    if "id" not in table.fields:
        _take_ids(table, chosen)


def row_numbers(table: Table) -> Sequence[int]:
    """As a planning tool numbers them: headings and blank rows count."""
    return [row - table.header_row for row in table.rows] or range(1, len(table) + 1)


def _merit(found: References, is_counted: bool) -> tuple[float, bool]:
    if is_counted and (found.strangers or not found.could_be_links):
        return -1, False
    return len(found.pairs) - is_counted / 2, found.could_be_links or not found.pairs


def _settle_direction(table: Table) -> None:
    """An export lists each link from both of its ends."""
    if "after" in table.fields and "successors" in table.fields and not table.is_chosen("successors"):
        del table.fields["successors"]


def _require_numbered_links(table: Table) -> None:
    for field in LINKS:
        if (column := table.column(field)) and column.rank <= 0 and not table.profile(column).has_digits:
            raise InvalidProblem("No column names the tasks. Choose one with --column id=HEADER.", field="id")


def _candidates(table: Table) -> list[Column]:
    """The columns that could name the tasks, the likeliest first."""
    if "id" in table.barred:
        return []
    free = table.free(*_MAY_NAME)
    headed = [column for column in free if column.field == "id"]
    if len(free) == 1 and headed:
        return headed
    timed = table.of("duration") or table.of("start") or [True] * min(len(table), MOST_ROWS_JUDGED)
    work = [place for place, cell in enumerate(timed[:MOST_ROWS_JUDGED]) if cell is not None]
    # The last row may be a total.
    last = work[-1:] if len(work) > 1 else []

    def order(column: Column) -> tuple[int, float] | None:
        cells, profile = table.cells[column.position], table.profile(column)
        named = [str(cells[place]) for place in work if cells[place] is not None]
        distinct = len(set(named)) / max(len(work) - sum(cells[place] is None for place in last), 1)
        if any(
            table.is_chosen(f) and table.fields[f][0].position == column.position for f in ("job", "step")
        ):
            return (0, -1) if distinct == 1 else (4, 0)
        if column.field == "id":
            is_whole = len(named) >= len(work) - 1
            tier = 0 if distinct == 1 else 2 if is_whole or distinct >= 0.5 else 4
            # Of names that repeat, those that repeat least are the tasks and the others their groups.
            return tier, column.rank if distinct == 1 else -distinct
        if (
            distinct < 0.5
            or profile.mostly("date", "span", "percent")
            or _has_fractions(column, profile.cells)
        ):
            return None
        if column.likely == "duration" and not profile.mostly("text"):
            return None
        is_name = profile.mostly("text") and not (column.field or column.likely not in (None, "id"))
        if distinct == 1 and (column.likely == "id" or column.says_only(STEPS)):
            return 1, 0
        return 3, (not is_name) - distinct + is_numbering(column) / 2

    ranked = [(rank, column) for column in free if (rank := order(column))]
    return [column for _, column in sorted(ranked)][:_MOST_CANDIDATES]


def _has_fractions(column: Column, cells: Sequence[Any]) -> bool:
    """1.2 may be an outline number, but 0.25 is a figure."""
    return any(str(as_id(cell)).startswith(("0.", "-")) for cell in cells) and column.field != "outline"


def _links_by_cells(table: Table, candidates: Sequence[Column], references: Any) -> Column | None:
    """Cells that are the ids of other rows are links, whatever their header. Gives the column of ids."""
    free = [column for column in table.free() if may_hold_links(table, column)]
    for ids in candidates:
        found = {column: references(ids, column) for column in free if column.position != ids.position}
        linking = [column for column in found if _are_links(table, column, found[column])]
        if not linking:
            continue
        best = max(linking, key=lambda column: (found[column].backward > 0.5, len(found[column].pairs)))
        is_forward = best.likely == "successors" or (found[best].backward == 0 and best.likely != "after")
        field = "successors" if is_forward else "after"
        # Without a header, or with numbered ones, a list runs on into the next columns.
        stem = best.header.rstrip("0123456789")
        table.take(
            field, [column for column in linking if column.header.rstrip("0123456789") == stem], BY_CELLS
        )
        join_field(table, field)
        table.doubt(
            f"The column {table.name(best)} names other tasks, and was read as those that come "
            f"{'later' if is_forward else 'first'}. If not, add "
            f"{table.flag('after' if is_forward else 'successors', best)} or {table.flag('meta', best)}."
        )
        return ids
    return None


def may_hold_links(table: Table, column: Column) -> bool:
    """Words that name tasks speak for themselves. Numbers do only under a header that means nothing else."""
    if table.profile(column).mostly("text"):
        return column.field not in ("id", "parent", "outline", "family")
    return column.field in (None, *LINKS) and column.likely in (None, "id", *LINKS)


def _are_links(table: Table, column: Column, found: References) -> bool:
    if not found.could_be_links:
        return False
    if column.likely in LINKS or not table.profile(column).nearly_all("number") or found.has_lists:
        return True
    # Small numbers equal some id by chance, so more must fit.
    is_other = column.says(COUNTS) or column.says(DEMANDS) or column.says(JOBS) or column.says(STEPS)
    # Zeros do not do for blanks: times of arrival such as 0, 1, 2 would make a perfect chain.
    has_blanks = any(map(is_nothing, table.cells[column.position][:MOST_ROWS_JUDGED]))
    return has_blanks and found.backward == 1 and found.is_spread and not found.strangers and not is_other


def _take_ids(table: Table, column: Column | None) -> None:
    if column is None:
        if "id" not in table.barred:
            table.warnings.append(
                "No column names the tasks, so they are numbered from 1; see --column id=HEADER."
            )
        return
    table.take("id", [column], None if column.field == "id" else BY_CELLS)
    is_linked = any(field in table.fields for field in LINKS)
    if (column.field != "id" or column.rank > BY_WORDS) and not is_linked:
        table.warnings.append(
            f"The column {table.name(column)} names the tasks; --column id=HEADER sets another."
        )
