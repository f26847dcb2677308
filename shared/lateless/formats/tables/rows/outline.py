"""Which rows are summaries of others: by an outline, by how they are set, or by their sums and dates."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

from lateless.formats.tables.cells.ids import IdLists, as_ids
from lateless.formats.tables.cells.kinds import yes_or_no
from lateless.formats.tables.columns.headers import BY_CELLS, Column
from lateless.formats.tables.columns.linking import LINKS
from lateless.formats.tables.parts.timing import Timing
from lateless.formats.tables.rows.extents import Extents
from lateless.formats.tables.rows.parents import Parents, as_levels, by_level, by_number, by_reference
from lateless.formats.tables.table import MOST_ROWS_JUDGED, Look, Table
from lateless.text.quoting import quoted

_MOST_ROWS_ADDED_UP = 1000
_OF_A_SHOP = {"allowed", "durations", "stages", "job"}
_LEVELS = r"level|indent|depth|\w*ebene|niveau|nivel|уровень"
_SUMMARY = re.compile(r"(?i)(?:phase|fase|summary|section|group|epic|wbs|work ?package|project|stage|этап)\b")
_WORD = re.compile(r"[^\W\d_]{3}|[^\0-\u2e7f]")


class Outline:
    """`parents` is empty without one. `is_stated` where a column gives them, and they are no guess."""

    def __init__(self, table: Table, timing: Timing, headings: set[int]) -> None:
        self._table, self._extents = table, Extents(timing, "end" in table.fields)
        self.is_stated = True
        parents = self._by_parent_column() or self._by_outline_column()
        is_judged = table.rows and len(table) <= MOST_ROWS_JUDGED and not table.is_export
        if not parents and is_judged and "outline" not in table.barred:
            parents = self._by_numbers()
            self.is_stated = bool(parents)
            marked = self._by_marks()
            if parents and set(marked) > set(parents):  # 1.11 may be meant as 1.1.1
                parents, self.is_stated = marked, False
            parents = parents or self._by_references() or marked or self._unmarked(headings)
            if parents[:3] == [None, None, 1] and self._is_whole_project(parents):
                parents, self.is_stated = [None, *(parent or 0 for parent in parents[1:])], False
            parents = parents and self._with_unmarked_phases(parents)
        if is_judged and "outline" not in table.barred:
            self._point_out_spans(parents)
        kept = table.reading.keep_rows if table.rows else ()
        self.parents = [
            None if place is None or (kept and table.rows[place] in kept) else place for place in parents
        ]

    def _with_unmarked_phases(self, parents: Parents) -> Parents:
        """An outline that is typed by hand often lacks the number or the style of a phase or two."""
        table, summaries = self._table, set(parents)
        spans = self._extents.spans
        # Where the other phases have no dates, a row that has them is a task.
        are_dated = spans and all(spans[place] for place in summaries if place is not None)
        if not are_dated or table.fields.keys() & set(LINKS) or len(table) > _MOST_ROWS_ADDED_UP:
            return parents
        for place in (
            place for place in range(len(table)) if parents[place] is None and place not in summaries
        ):
            below = range(place + 1, self._extents.last_within(place) + 1)
            if below and all(parents[other] is None and other not in summaries for other in below):
                parents[below.start : below.stop], self.is_stated = [place] * len(below), False
        return parents

    def _is_whole_project(self, parents: Parents) -> bool:
        """Its row is often set like those of its phases."""
        extents, others, summaries = self._extents, range(1, len(parents)), set(parents)
        if extents.spans:
            return extents.contains(0, others)
        tops, leaves = [p for p in others if parents[p] is None], [p for p in others if p not in summaries]
        return extents.sums_up(0, tops) or extents.sums_up(0, leaves)

    def _by_outline_column(self) -> Parents:
        table = self._table
        if not (column := table.column("outline")):
            return []
        parents = by_number(table.of("outline"))
        if not _has_any(parents) and (column.says(_LEVELS) or table.is_chosen("outline")):
            parents = by_level(as_levels(table.of("outline")))
        return parents if _has_any(parents) else []

    def _by_parent_column(self) -> Parents:
        """In a planning tool a parent is the summary, and in a graph it comes first."""
        table = self._table
        if not (column := table.column("parent")):
            return []
        is_summary = table.is_chosen("parent") or "status" in table.fields or not table.is_open("after")
        for names in (*table.fields.get("id", ()), *table.free()):
            parents = by_reference(table.cells[names.position], table.of("parent"))
            if parents and (is_summary or self._extents.bear_out(parents, lenient=True)):
                return parents
        del table.fields["parent"]
        lists = IdLists(as_ids(table.of("id")))
        named = [
            id for cell in table.profile(column).cells for id in lists.read(cell) if id not in ("0", "-1")
        ]
        if table.is_open("after") and named and all(map(lists.knows, named)):
            table.take("after", [column])
            table.doubt(
                f"The tasks in {table.name(column)} were read as those that come first. "
                f"If they are summaries, add {table.flag('parent', column)}."
            )
        return []

    def _by_numbers(self) -> Parents:
        """Unless the rows above 1.1 and 1.2 are shorter than those, and so are tasks in their own right."""
        table = self._table
        for column in table.free("id"):
            if not (parents := by_number(table.cells[column.position], strictly=True)):
                continue
            is_deep = any(str(cell).count(".") > 1 for cell in table.profile(column).cells)
            if is_deep or column.says("wbs|outline") or self._extents.bear_out(parents, lenient=True):
                table.take("outline", [column], BY_CELLS)
                return parents
            table.doubt(
                f"The column {table.name(column)} looks like an outline, but its upper rows do not cover "
                "those "
                f"below, so all are tasks. To make them summaries, add {table.flag('outline', column)}."
            )
        return []

    def _by_references(self) -> Parents:
        """A column that seemed to hold links may name each task's summary."""
        table, links = self._table, self._table.column("after")
        parents = by_reference(table.of("id"), table.of("after")) if links and links.rank == BY_CELLS else []
        if not (links and self._extents.bear_out(parents)):
            return []
        table.warnings[:] = [
            warning for warning in table.warnings if table.flag("meta", links) not in warning
        ]
        table.take("parent", table.fields.pop("after"))
        return parents

    def _by_marks(self) -> Parents:
        """Each way in which people set summaries off gives every row a level."""
        table, bear_out = self._table, self._extents.bear_out
        looks = [table.looks.get(row, Look()) for row in table.rows]
        if bear_out(parents := by_level([look.indent for look in looks]), lenient=True):
            return parents
        for levels in (
            [2 * look.indent - look.is_bold for look in looks],
            [not look.is_bold for look in looks],
        ):
            if bear_out(parents := by_level(levels), lenient=self._extents.head_every_group(parents)):
                return parents
        for column in table.free("id"):
            for marks, is_plain in self._marks_in(column, table.cells[column.position]):
                parents = by_level(marks)
                # Among many columns, one may well single out a long task by chance.
                is_throughout = is_plain or 2 * parents.count(None) <= len(parents)
                if is_throughout and bear_out(parents, lenient=is_plain):
                    return parents
        return []

    def _marks_in(self, column: Column, cells: Sequence[Any]) -> Iterator[tuple[Sequence[float], bool]]:
        """The levels that a column may give, and whether that is its plain meaning."""
        profile = self._table.profile(column)
        if profile.nearly_all("number") and not column.field:
            levels = as_levels(cells)
            if levels[0] == min(levels) <= 1 and all(b - a <= 1 and not b % 1 for a, b in pairwise(levels)):
                yield levels, column.says_only(_LEVELS) and bool(self._extents.spans)
        elif profile.is_yes_or_no and column.says("summary"):
            yield [not yes_or_no(cell) for cell in cells], True
        elif profile.mostly("text"):
            yield [not (isinstance(cell, str) and _SUMMARY.match(cell)) for cell in cells], False
            yield [not (isinstance(cell, str) and cell.isupper()) for cell in cells], False
        # A summary has its name further left, or has no number.
        if column.position < 3 and None in cells:
            yield [(cell is None) != (cells[0] is None) for cell in cells], False

    def _point_out_spans(self, parents: Parents) -> None:
        """Beside an outline or links, such a row is more often a long task, but it may be a summary."""
        table = self._table
        is_linked = bool(table.fields.keys() & set(LINKS))
        if not (parents or is_linked) or len(table) > _MOST_ROWS_ADDED_UP or not self._extents.spans:
            return
        summaries = set(parents)
        places = [p for p in range(len(table)) if p not in summaries and self._extents.last_within(p) > p]
        if places and not table.fields.keys() & _OF_A_SHOP:
            self._point_out(places, is_linked)

    def _point_out(self, places: Sequence[int], is_linked: bool) -> None:
        table = self._table
        rows = ",".join(str(table.rows[place]) for place in places[:20])
        # Leaving out a row would lose its links.
        advice = "" if is_linked else f" If such rows are summaries, add --skip-rows {rows}."
        table.doubt(
            f"Row {table.rows[places[0]]}, {quoted(table.label(places[0]))}, is as long as the rows below it "
            f"together, and was read as a task.{advice}"
        )

    def _unmarked(self, headings: set[int]) -> Parents:
        """Rows that only their figures give away. A few add up by chance, so most of the table must."""
        table, has_dates = self._table, bool(self._extents.spans)
        if headings:
            return by_level([place not in headings for place in range(len(table))])
        names = [str(cell) for column in table.free("id") for cell in table.profile(column).cells]
        is_worded = 2 * sum(bool(_WORD.search(name)) for name in names) >= min(len(table), 200)
        is_shop = table.fields.keys() & _OF_A_SHOP
        if is_shop or len(table) > _MOST_ROWS_ADDED_UP or not is_worded:
            return []
        ends = list(map(self._extents.last_within, range(len(table))))
        tops, place = [], 0
        while place < len(table):
            tops += [place] * (ends[place] > place)
            place = ends[place] + 1
        covered = sum(ends[top] - top + 1 for top in tops) / len(table)
        links = [table.of(field) for field in LINKS if field in table.fields]
        if not tops or (not has_dates and (covered < 1 or links)):
            return []
        if covered >= 0.7 and tops[0] <= 1 and (len(tops) > 1 or ends[tops[0]] - tops[0] > 2):
            # Within a summary, sums are met by chance too often. Dates are not.
            return _nested(ends, range(len(table)) if has_dates else tops)
        if not links:
            self._point_out(tops, False)
        return []


def _nested(ends: Sequence[int], summaries: Sequence[int]) -> Parents:
    parents: Parents = [None] * len(ends)
    for place in summaries:
        outer = parents[place]
        last = ends[place] if outer is None else min(ends[place], ends[outer])
        parents[place + 1 : last + 1] = [place] * (last - place)
    return parents


def _has_any(parents: Parents) -> bool:
    return parents.count(None) < len(parents)
