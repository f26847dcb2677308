"""Sorts the rows into tasks, summaries, and those that are left out."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from lateless.formats.findings import RowKind
from lateless.formats.tables.cells.ids import as_ids
from lateless.formats.tables.cells.kinds import is_nothing, kind_of
from lateless.formats.tables.cells.links import LinkLists, task_of
from lateless.formats.tables.columns.linking import LINKS, row_numbers
from lateless.formats.tables.parts.timing import Timing
from lateless.formats.tables.rows.outline import Outline
from lateless.formats.tables.rows.parents import Parents
from lateless.formats.tables.rows.repeats import further_links, steps_of_slurm
from lateless.formats.tables.rows.totals import find_totals
from lateless.formats.tables.table import Look, Table
from lateless.text.doubts import doubt
from lateless.text.quoting import listed

_HEADING = re.compile(
    r"(?:phase|fase|stage|section|sprint|week|part|milestone|wp|этап)\W*(?:\d|[IVX]+\b|:)", re.I
)
# A row with one of these is meant as a task.
_OF_A_TASK = (*LINKS, "release", "due", "weight", "allowed", "exclusions")


class Rows(NamedTuple):
    """Of the rows that are left in the table. Both lists are empty where there is no outline."""

    parents: Parents
    sections: list[Any]  # the name of each row's heading or summary
    were_dropped: bool


def sort_rows(table: Table, timing: Timing) -> Rows:
    if not table.rows and "parent" not in table.fields and "outline" not in table.fields:
        return Rows([], [], False)
    names, durations = table.of("id") or range(1, len(table) + 1), timing.durations
    dropped: dict[int, RowKind] = {}
    if not table.is_export:
        dropped, warnings = find_totals(table, names, durations, timing.unit_seconds)
        table.warnings += warnings
        dropped |= steps_of_slurm(table) | further_links(table)
    bare = _bare_rows(table, timing, dropped) if table.rows and (None in durations or None in names) else []
    dropped |= _legend(table, set(bare))
    bare = [place for place in bare if place not in dropped]
    nameless = {place for place in bare if _is_nameless(table, place)}
    # Rows above the first task are the rest of the header.
    first = next((place for place, duration in enumerate(durations) if duration is not None), 0)
    worded = {place for place in nameless if place > first and _has_text(table, place, 10)}
    headings = _headings(table, [place for place in bare if place not in nameless or _has_text(table, place)])
    outline = Outline(table, timing, headings)
    summaries = {parent for parent in outline.parents if parent is not None}
    linked = _linked(table, headings | (set(bare) & summaries))
    for place in bare:
        if place in summaries and outline.is_stated and place not in nameless:
            continue
        if place not in linked and (place in headings or (place in summaries and _has_text(table, place))):
            dropped[place] = "heading"
        elif place in nameless:
            dropped[place] = "note"
    links = [table.of(field) for field in LINKS if field in table.fields]
    for place in filter(lambda place: names[place] is None, summaries):
        if all(cells[place] is None for cells in links):
            dropped[place] = "heading"
    if table.reading.keep_rows:
        dropped = {
            place: kind for place, kind in dropped.items() if table.rows[place] not in table.reading.keep_rows
        }
    if len(dropped) == len(table):
        dropped = {}
    sections = [None if parent is None else table.label(parent) for parent in outline.parents]
    # A row whose subtasks are all left out is the work itself.
    above = {
        place: _kept_above(place, outline.parents, dropped)
        for place in range(len(outline.parents))
        if place not in dropped
    }
    _report(
        table, dropped, sorted({parent for parent in above.values() if parent is not None}), worded, outline
    )
    if not dropped:
        return Rows(outline.parents, sections, False)
    kept = {place: new for new, place in enumerate(p for p in range(len(table)) if p not in dropped)}
    table.drop(dropped)
    if not outline.parents:
        return Rows([], [], True)
    parents = [None if parent is None else kept[parent] for parent in above.values()]
    return Rows(parents, [sections[place] for place in kept], True)


def _bare_rows(table: Table, timing: Timing, dropped: dict[int, RowKind]) -> list[int]:
    """Those without a duration or anything else that only a task has."""
    fields = [table.of(field) for field in _OF_A_TASK if field in table.fields]
    dates = [table.of(field) for field in ("start", "end") if timing.is_from_dates]
    names = table.of("id")
    return [
        place
        for place, duration in enumerate(timing.durations)
        if duration is None or (not duration and names and names[place] is None)
        if place not in dropped
        and all(is_nothing(cells[place]) for cells in fields)
        and not any(cells[place] is not None and kind_of(cells[place]) != "text" for cells in dates)
        and not timing.is_milestone(place)
    ]


def _legend(table: Table, bare: set[int]) -> dict[int, RowKind]:
    """The rows below the table's only blank ones, if none of them has a duration."""
    rows, first = table.rows, len(table)
    while first - 1 in bare:
        first -= 1
    while 0 < first < len(table) and rows[first] == rows[first - 1] + 1:
        first += 1
    is_apart = 0 < first < len(table) and rows[first - 1] + 1 == rows[0] + first
    places = set(range(first, len(table)))
    if not is_apart or table.reading.default_duration is not None or _linked(table, places):
        return {}
    if not all(_is_nameless(table, place) for place in places):
        table.doubt(
            f"From row {rows[first]} on, no row has a duration, so they were left out; see "
            "--default-duration."
        )
    return dict.fromkeys(places, "note")


def _has_text(table: Table, place: int, width: int = 4) -> bool:
    """Beyond the first columns lie a Gantt chart's cells and remarks."""
    return any(cells[place] is not None and kind_of(cells[place]) == "text" for cells in table.cells[:width])


def _is_nameless(table: Table, place: int) -> bool:
    """Such as the numbered but empty rows of a template."""
    name = table.of("id")[place] if "id" in table.fields else None
    if name is None:
        return "id" in table.fields or not _has_text(table, place)
    worded = (column for column in table.free("id") if table.profile(column).mostly("text"))
    return bool(columns := list(worded)) and all(table.cells[c.position][place] is None for c in columns)


def _headings(table: Table, bare: list[int]) -> set[int]:
    """A task whose duration was forgotten looks much the same, so a heading needs a further sign."""
    last = len(table) - 1
    bare, ends_bare = [place for place in bare if place < last], bare[-2:] == [last - 1, last]
    names = table.of("id")

    def is_set_off(place: int) -> bool:
        label, look = table.label(place), table.looks.get(table.rows[place], Look())
        below = table.looks.get(table.rows[place + 1], Look())
        is_apart = place > 0 and table.rows[place] > table.rows[place - 1] + 1 == table.rows[place + 1] - 2
        is_loud = label.isupper() and len(label) > 3 and not table.label(place + 1).isupper()
        is_styled = look.is_bold > below.is_bold or look.indent < below.indent
        is_alone = (
            place == 0
            and len(table.well_filled(*table.fields)) > 3
            and sum(c[0] is not None for c in table.cells) == 1
        )
        is_unnamed = bool(names) and names[place] is None
        return (
            is_apart
            or is_loud
            or is_styled
            or is_unnamed
            or is_alone
            or label.endswith(":")
            or bool(_HEADING.match(label))
        )

    set_off = set(filter(is_set_off, bare))
    is_regular = len(bare) > 1 + (bare[:1] != [0]) and bare[0] <= 1 and 2 * len(bare) < len(table)
    headings = set(bare) if is_regular and table.reading.default_duration is None else set_off
    # The last row heads nothing, but may end a run of a template's unused ones.
    return headings | {last} if ends_bare and last - 1 in headings else headings


def _linked(table: Table, places: set[int]) -> set[int]:
    """Those of the rows that a link names."""
    if not places:
        return set()
    ids = as_ids(table.of("id") or row_numbers(table))
    lists = LinkLists(ids)
    named = {task_of(link) for field in LINKS for cell in table.of(field) for link in lists.read(cell)}
    return {place for place in places if ids[place] in named}


def _kept_above(place: int, parents: Parents, dropped: dict[int, RowKind]) -> int | None:
    parent = parents[place]
    while parent in dropped:
        parent = parents[parent]
    return parent


def _report(
    table: Table,
    dropped: dict[int, RowKind],
    summaries: Sequence[int],
    unexplained: set[int],
    outline: Outline,
) -> None:
    kinds: dict[int, RowKind] = dropped | dict.fromkeys(summaries, "summary")
    for place, kind in kinds.items() if table.rows else ():
        table.reading.findings.note_row(table.rows[place], kind, table.label(place))
    if headings := sorted(place for place, kind in dropped.items() if kind == "heading"):
        table.doubt(
            f"These rows are headings, and were left out: {listed(list(map(table.label, headings)))}. "
            f"If they are tasks, give each a duration."
        )
    notes = sorted(place for place, kind in dropped.items() if kind == "note" and place in unexplained)
    if notes:
        rows = ", ".join(str(table.rows[place]) for place in notes[:10]) + ", …" * (len(notes) > 10)
        table.doubt(f"These rows have no name and no duration, and were left out: {rows}.")
    if summaries:
        names = listed([table.label(place) for place in summaries])
        warning = f"These summary tasks take no time of their own, and end with their subtasks: {names}."
        field = "parent" if "parent" in table.fields else "outline"
        advice = f" If they are work of their own, add {table.flag(field)}."
        table.warnings.append(
            warning if outline.is_stated and field == "outline" else doubt(warning + advice)
        )
