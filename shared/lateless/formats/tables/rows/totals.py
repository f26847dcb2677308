"""The rows of a table that are no tasks: those that only add up other rows, and notes below it."""

import math
import re
from collections.abc import Sequence
from typing import Any

from lateless.formats.findings import RowKind
from lateless.formats.tables.table import Table
from lateless.text.doubts import doubt
from lateless.time.durations import parse_duration

_MOST_WARNINGS = 5
_TOTAL = re.compile(
    r"(?:(?:grand |sub-? ?)?totals?|sum|(?:zwischen)?summe|gesamt|totaal|totale|итого|всего|合计|合計)"
    r"(?P<rest>[ :(].*)?",
    re.IGNORECASE,
)


def find_totals(
    table: Table, names: Sequence[Any], durations: Sequence[Any], unit_seconds: int
) -> tuple[dict[int, RowKind], list[str]]:
    """Their places, and a warning for each row that is left out or only looks like a total."""
    if not table.rows:  # a graph or a DataFrame
        return {}, []
    last = _last_before_notes(table)
    totals: dict[int, RowKind] = dict.fromkeys(range(last + 1, len(table.rows)), "note")
    warnings = (
        [f"From row {table.rows[last + 1]} on, the text is a note, and was left out."] if totals else []
    )
    links = table.of("after")
    labels = _labels(names, *table.cells[:2])
    sums, counted = _Sums(durations, unit_seconds), 0
    for place in sorted({*labels, *([last] if names[last] is None else [])} - totals.keys()):
        is_plain = labels.get(place, False)
        if not place or (links and links[place] is not None) or table.rows[place] in table.reading.keep_rows:
            continue
        # Amid the tasks, "sum" or "Total hours" may well be one of them.
        if place < last and not (is_plain and str(names[place]).lower() != "sum"):
            continue
        sums.add(counted, place)
        counted = place
        is_blank = names[place] is None or durations[place] is None
        if (is_plain and is_blank) or sums.match(place):
            totals[place] = "total"
            counted += 1
            sums.close_group()
            warnings.append(
                f"Row {table.rows[place]} is a total, and was left out; see --keep-rows {table.rows[place]}."
            )
        elif is_plain:
            row = table.rows[place]
            warnings.append(
                doubt(f"Row {row} is not the sum of the others, so it is a task; see --skip-rows {row}.")
            )
    if len(warnings) > _MOST_WARNINGS:
        warnings[_MOST_WARNINGS - 1 :] = [f"In all, {len(totals):,} rows were left out."]
    return totals, warnings


def may_be_total(cells: Sequence[str]) -> bool:
    """Or a note: at a glance, and erring towards yes."""
    return sum(map(bool, cells)) < 2 or any(_TOTAL.fullmatch(cell.strip()) for cell in cells)


def _last_before_notes(table: Table) -> int:
    """Notes are lone sentences in the first column, below the table's first blank row."""
    rows, (first, *others) = table.rows, table.cells
    place = last = len(rows) - 1
    while place and len(str(first[place]).split()) > 2 and all(cells[place] is None for cells in others):
        place -= 1
    is_apart = 0 < place < last and rows[place + 1] > rows[place] + 1 and rows[place] - rows[0] == place
    return place if is_apart and others else last


def _labels(*columns: Sequence[Any]) -> dict[int, bool]:
    """The rows named like a total: True for "Total:", False for "Total hours", which may be a task."""
    labels: dict[int, bool] = {}
    for cells in {id(cells): cells for cells in columns}.values():
        for place, cell in enumerate(cells):
            if type(cell) is str and (found := _TOTAL.fullmatch(cell)):
                labels[place] = labels.get(place, False) or not (found["rest"] or "").strip(" :")
    return labels


class _Sums:
    """Of the durations so far and since the last total; each also without text, as a sheet's SUM has it."""

    def __init__(self, durations: Sequence[Any], unit_seconds: int) -> None:
        self._durations, self._unit_seconds = durations, unit_seconds
        self._all = [0.0, 0.0]
        self._group = [0.0, 0.0]

    def add(self, first: int, end: int) -> None:
        values = self._durations[first:end]
        for way, some in enumerate((values, [value for value in values if not isinstance(value, str)])):
            seconds = sum(map(self._seconds, some))
            self._all[way] += seconds
            self._group[way] += seconds

    def match(self, place: int) -> bool:
        seconds = self._seconds(self._durations[place])
        return any(
            math.isclose(total, seconds, rel_tol=1e-3) for total in (*self._all, *self._group) if total
        )

    def close_group(self) -> None:
        self._group = [0.0, 0.0]

    def _seconds(self, value: Any) -> float:
        if isinstance(value, str):
            return parse_duration(value) or 0
        return value * self._unit_seconds if type(value) in (int, float) and abs(value) < 2**63 else 0
