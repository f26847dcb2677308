"""Networks drawn on arrows, where a task runs from one numbered event to another."""

import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from lateless.formats.tables.cells.ids import as_id
from lateless.formats.tables.columns.headers import BY_CELLS
from lateless.formats.tables.columns.linking import LINKS
from lateless.formats.tables.columns.timing import periods_of
from lateless.formats.tables.table import MOST_ROWS_JUDGED, Table

_EVENTS = r"from|to|i|j|tail|head|nodes?|events?"
_PAIR = re.compile(r"\(?(\d{1,6}) ?(?:-+>?|–|→|,) ?(\d{1,6})\)?")


def find_arrows(table: Table) -> None:
    """In two columns, or in one as 1-2."""
    if table.fields.keys() & {*LINKS, "events"} or "events" in table.barred or len(table) > MOST_ROWS_JUDGED:
        return
    free = table.free("id", "start", "end")
    pairs = [pair for pair in pairwise(free) if all(column.says(_EVENTS) for column in pair)]
    if "duration" not in table.fields:
        pairs = []
    for columns in (*pairs, *([column] for column in free[:3])):
        if len(columns) > 1 and periods_of(table, columns[0], columns[1], 200).counting_of(
            table.of("duration")
        ):
            continue  # a start and an end
        if _is_network(_events([table.cells[column.position] for column in columns])):
            for field in ("start", "end") if len(columns) > 1 else ():
                if (held := table.column(field)) and held.position in [column.position for column in columns]:
                    del table.fields[field]
            table.take("events", columns, BY_CELLS)
            table.doubt(
                f"By {' and '.join(map(table.name, columns))}, each task runs from one event to another, and "
                f"waits for those that lead to its first. If not, add {table.flag('events')}."
            )
            return


def arrow_steps(table: Table) -> list[tuple[list[int], list[int]]]:
    """For each event, the places of the tasks that lead to it and of those that leave it."""
    events: dict[Any, tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
    for place, pair in enumerate(
        _events([table.cells[column.position] for column in table.fields["events"][:2]])
    ):
        if not pair:
            raise table.fault(place, "events", " does not name the two events between which it runs.")
        events[pair[1]][0].append(place)
        events[pair[0]][1].append(place)
    return [(into, out) for into, out in events.values() if into]


def _events(columns: Sequence[Sequence[Any]]) -> list[tuple[str, ...] | None]:
    if len(columns) > 1:
        return [
            None if None in pair else tuple(str(as_id(cell)) for cell in pair)
            for pair in zip(*columns, strict=True)
        ]
    found = (_PAIR.fullmatch(cell) if isinstance(cell, str) else None for cell in columns[0])
    return [each.groups() if each else None for each in found]


def _is_network(pairs: Sequence[tuple[str, ...] | None]) -> bool:
    """It has one first event, and every other that a task leaves is reached by some task."""
    arrows = [pair for pair in pairs if pair and pair[0] != pair[1] and max(map(len, pair)) < 7]
    tails, heads = ({pair[end] for pair in arrows} for end in (0, 1))
    return len(arrows) == len(pairs) > 2 and len(tails - heads) == 1 and len(tails) > 1
