"""Finds what gives the durations where no header says so plainly, or says what could."""

import re
from collections.abc import Sequence
from itertools import islice, pairwise

from lateless.errors import InvalidProblem
from lateless.formats.tables.cells.periods import Periods, holds_dates
from lateless.formats.tables.columns.fitting import fits
from lateless.formats.tables.columns.headers import BY_CELLS, BY_WORDS, Column, is_numbering, misspelt_field
from lateless.formats.tables.columns.names import COUNTS, ESTIMATES, WORDS
from lateless.formats.tables.table import Table
from lateless.text.quoting import listed

_OF_PROGRESS = "done|completed|completion|worked"
_JUDGED = 200
_MOST_OFFERED = 3


def find_durations(table: Table) -> None:
    if {"duration", "durations", "stages"} & table.fields.keys():
        _complete_period(table)
        _take_routes(table, table.fields.get("stages", ()))
        return
    if table.is_open("duration") and (_by_estimates(table) or _by_routes(table) or _by_hint(table)):
        _complete_period(table)
        return
    _complete_period(table, is_needed=True)
    if "start" in table.fields and "end" in table.fields:
        _by_period(table)
    elif table.is_open("duration") and "remaining" in table.fields:
        table.take("duration", table.fields.pop("remaining"))
    elif not (table.is_open("duration") and _by_cells(table)) and table.reading.default_duration is None:
        raise _refusal(table)


def periods_of(table: Table, start: Column, end: Column, most: int | None = None) -> Periods:
    order = table.reading.overrides.get("date_order")
    for written, form in {"dmy": r"d+\Wm+\Wy+", "mdy": r"m+\Wd+\Wy+"}.items():
        order = order or (written if re.match(form, start.note) or re.match(form, end.note) else None)
    year = re.search(r"\d{4}", str(table.reading.overrides.get("start", "")))
    return Periods(
        table.cells[start.position][:most],
        table.cells[end.position][:most],
        order,
        int(year[0]) if year else None,
    )


def _spans(table: Table) -> list[Column]:
    return [column for column in table.well_filled() if fits("duration", table.profile(column))]


def _by_estimates(table: Table) -> bool:
    spans = _spans(table)
    found = [next((column for column in spans if column.says(words)), None) for words in ESTIMATES]
    columns = [column for column in found if column]
    if len(set(columns)) < len(ESTIMATES):
        return False
    table.take("duration", columns, BY_WORDS)
    table.doubt(
        "Each duration is (optimistic + 4 × likely + pessimistic) / 6. "
        f"For the likely one alone, add {table.flag('duration', columns[1])}."
    )
    return True


def _by_routes(table: Table) -> bool:
    """A job's row may list its steps side by side, each as a machine and a time."""
    times = [column for column in _spans(table) if (column.field or column.likely) == "duration"]
    if len(times) < 2 or not table.is_open("stages") or not _take_routes(table, times):
        return False
    table.take("stages", times, BY_WORDS)
    return True


def _take_routes(table: Table, times: Sequence[Column]) -> bool:
    machines = {c.position: c for c in table.free() if (c.field or c.likely) == "allowed"} if times else {}
    for side in (-1, 1):
        if times and all(column.position + side in machines for column in times):
            table.take("routes", [machines[column.position + side] for column in times], BY_WORDS)
            return True
    return False


def _by_hint(table: Table) -> bool:
    """One column such as "Repair hours" is the duration. Two may be machines or stages."""
    hinted = [
        column for column in _spans(table) if column.likely == "duration" and not column.says(_OF_PROGRESS)
    ]
    if len(hinted) != 1 or {"start", "end"} <= table.fields.keys():
        return False
    _take_guess(table, hinted[0], BY_WORDS)
    return True


def _by_cells(table: Table) -> bool:
    """Cells with a unit of time, unless they may be times of day."""
    spans = [column for column in table.well_filled() if table.profile(column).nearly_all("span")]
    if len(spans) != 1 or any(":" in str(cell) for cell in table.profile(spans[0]).cells):
        return False
    _take_guess(table, spans[0], BY_CELLS)
    return True


def _take_guess(table: Table, column: Column, rank: int) -> None:
    table.take("duration", [column], rank)
    table.warnings.append(
        f"The column {table.name(column)} gives the durations; --column duration=HEADER sets another."
    )


def _complete_period(table: Table, *, is_needed: bool = False) -> None:
    """Two columns of dates, one never before the other, are a start and an end."""
    if {"start", "end"} & table.barred or {"start", "end"} <= table.fields.keys():
        return
    free = table.well_filled("start", "end", *(("release", "due") if is_needed else ()))
    dated = [
        c
        for c in free
        if holds_dates(table.profile(c))
        # One row of dates above many names is the scale of a drawn chart.
        and (len(table.profile(c).cells) > 1 or len(table.profile(table.columns[0]).cells) < 4)
        and not c.says("creat\\w+|updated?|modified|actual|completed|closed|resolved")
    ]
    start, end = table.column("start"), table.column("end")
    if start or end:
        pairs = [(start or other, end or other) for other in dated if is_needed and other not in (start, end)]
    else:
        pairs = [pair for pair in pairwise(dated) if is_needed or not any(c.field or c.likely for c in pair)]
    pairs = [
        (first, last)
        for first, last in pairs
        if not last.says(WORDS["start"]) and not first.says(WORDS["end"])
    ]
    pairs.sort(key=lambda pair: not pair[0].says(WORDS["start"]))
    for first, last in islice(pairs, _MOST_OFFERED):
        # From its release to its due is the room that a task has, not its length.
        if first.field == "release" or first.position == last.position:
            continue
        periods = periods_of(table, first, last, _JUDGED)
        spans = [later.at - earlier.at for _, earlier, later in periods.pairs()]
        if periods.is_order_open or (
            spans and sum(span >= 0 for span in spans) >= 0.9 * len(spans) and max(spans) > 0
        ):
            for field, column in (("start", first), ("end", last)):
                if field not in table.fields:
                    table.take(field, [column], BY_CELLS)
            return


def _by_period(table: Table) -> None:
    """A column that counts the days from start to end is the duration, whatever its header."""
    if not table.is_open("duration"):
        return
    periods = periods_of(table, table.fields["start"][0], table.fields["end"][0], _JUDGED)
    for column in _spans(table) if len(periods.pairs()) > 2 else ():
        cells = table.cells[column.position]
        if len(set(map(str, cells[:_JUDGED]))) > 1 and periods.counting_of(cells):
            table.take("duration", [column], BY_CELLS)
            return


def _refusal(table: Table) -> InvalidProblem:
    headers = [column.header for column in table.columns if column.header]
    spans = [column for column in _spans(table) if _may_be_duration(table, column)]
    hinted = [c for c in spans if c.likely == "duration" or c.unit or misspelt_field(c.header) == "duration"]
    offered = hinted or spans
    if table.is_graph:
        others = f"; they have {listed(headers[1:])}" if headers[1:] else ""
        message = f"No node has the attribute duration{others}."
    elif headers:
        message = f"No column holds the duration among {listed(headers)}."
    else:
        message = "The table has no header row, so nothing says which column holds the duration."
    if empty := [c for c in table.columns if c.field == "duration" and not table.profile(c)]:
        message, offered = f"The column {table.name(empty[0])} is empty, so no task has a duration.", hinted
    if offered:
        flags = (table.flag("duration", column) for column in offered[:_MOST_OFFERED])
        message += f" Name it with {' or '.join(flags)}."
    else:
        message += " Add one, or a start and an end. To give every task the same, add --default-duration 1d."
    if len(offered) > 1 and headers and not table.is_graph:
        message += (
            f" If each column is the time on one machine, add {table.flag('durations', *offered)}."
            f" If they are stages that every task passes in turn, add {table.flag('stages', *offered)}."
        )
    return InvalidProblem(message, field="duration", row=table.header_row or None)


def _may_be_duration(table: Table, column: Column) -> bool:
    cells = list(map(str, table.profile(column).cells))
    counts_rows = column.position == 0 and cells in (
        [str(number) for number in range(first, first + len(cells))] for first in (0, 1, 2)
    )

    is_other = column.field == "id" or is_numbering(column) or column.says(COUNTS)
    return not is_other and not (counts_rows and len(table.columns) > 1)
