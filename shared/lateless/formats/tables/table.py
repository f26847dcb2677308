"""A table with one task a row, as a problem document. Sheets, DataFrames and graphs all come this way."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import islice
from typing import Any

from lateless.errors import InvalidProblem
from lateless.formats.draft import Draft
from lateless.formats.options import Reading
from lateless.formats.tables.cells.ids import IdLists, as_ids, count_names, why_no_link
from lateless.formats.tables.columns import joined
from lateless.formats.tables.grid import Table
from lateless.formats.tables.headers import Column, is_numbering, likely_field
from lateless.formats.tables.numbers import TableNumbers
from lateless.formats.tables.outline import fold_summaries
from lateless.formats.tables.processors import read_allowed
from lateless.formats.tables.totals import find_totals
from lateless.limits import Limits
from lateless.problem.place import Place
from lateless.problem.scalars import plain_scalar
from lateless.text.quoting import listed, quoted, suggestion

_LINKS = ("after", "successors")
_LISTS = (*_LINKS, "allowed", "exclusions")
_MOST_HINTED = 50


def to_draft(table: Table, reading: Reading, limits: Limits, delimiter: str | None = None) -> Draft:
    table = joined(table)
    tasks = _Tasks(table, reading, limits, delimiter)
    totals, warnings = tasks.totals()
    if totals:
        tasks = _Tasks(table.without(totals), reading, limits, delimiter)
    draft = tasks.draft()
    return draft._replace(warnings=[*warnings, *draft.warnings])


class _Tasks:
    def __init__(self, table: Table, reading: Reading, limits: Limits, delimiter: str | None) -> None:
        self._table, self._reading, self._limits = table, reading, limits
        self._warnings: list[str] = []
        self._used = ["columns", "decimal", "serial_dates"]
        limits.require("arcs", sum(count_names(self._cells(field)) for field in _LISTS))
        self._id_column = self._choose_id_column()
        self._names = (
            table.cells[self._id_column.position] if self._id_column else range(1, len(table.cells[0]) + 1)
        )
        self._numbers = TableNumbers(table, reading, delimiter, self._fault)

    def totals(self) -> tuple[set[int], list[str]]:
        numbers = self._numbers
        return find_totals(self._table, self._names, numbers.values["duration"], numbers.unit_seconds)

    def draft(self) -> Draft:
        numbers, ids = self._numbers, as_ids(self._names)
        if None in ids:
            assert self._id_column
            raise self._fault(
                ids.index(None), "id", f" has no id in the column {quoted(self._id_column.header)}."
            )
        document: dict[str, Any] = dict(numbers.plan)
        columns = {"id": ids, **numbers.values, "meta": self._meta()}
        if any(map(self._cells, _LINKS)):
            columns["after"] = self._links(ids)
        if "allowed" in self._table.fields:
            columns["allowed"], processors, notes = read_allowed(self._table, self._reading, self._limits)
            self._warnings += notes
            if processors:
                document["processors"] = processors
                self._used.append("processors")
        if "exclusions" in self._table.fields:
            document["exclusions"] = self._groups(ids)
        document["tasks"] = [
            {field: value for field, value in zip(columns, values, strict=True) if value is not None}
            for values in zip(*columns.values(), strict=True)
        ]
        if self._table.rows:
            self._warnings += fold_summaries(self._table, document["tasks"], self._limits)
            self._require_durations(document["tasks"])
        return Draft(
            document, [*self._warnings, *numbers.warnings], self._table.rows, self._used, hints=self._hints()
        )

    def _require_durations(self, tasks: list[dict[str, Any]]) -> None:
        for position, task in enumerate(tasks):
            if "duration" not in task:
                advice = "Give it one (0 makes a milestone), or delete the row if it is only a heading."
                raise self._fault(position, "duration", f" has no duration. {advice}")

    def _links(self, ids: list[Any]) -> list[Any]:
        lists = IdLists(ids)
        after = [lists.read(cell) or None for cell in self._cells("after")] or [None] * len(ids)
        if lists.strangers and (reason := why_no_link(name := lists.strangers[0], lists)):
            position = next(place for place, names in enumerate(after) if names and name in names)
            raise self._fault(position, "after", f" comes after {quoted(name)}, {reason}")
        if successors := self._cells("successors"):
            places = {id: place for place, id in enumerate(ids)}
            for position, cell in enumerate(successors):
                for name in lists.read(cell):
                    if not lists.knows(name):
                        reason = why_no_link(name, lists) or f"which is not a task.{suggestion(name, ids)}"
                        raise self._fault(position, "after", f" comes before {quoted(name)}, {reason}")
                    earlier = after[places[name]] = after[places[name]] or []
                    earlier.append(ids[position])
        return after

    def _hints(self) -> dict[str, str]:
        """For each field without a column, the sentence that points out an unused column that may hold it."""
        hints: dict[str, str] = {}
        for column in self._table.columns[:_MOST_HINTED]:
            field = None if column.field else likely_field(column.header)
            if field and field not in self._table.fields:
                name = quoted(column.header)
                hints.setdefault(field, f" If {name} is meant as {field}, add --column {field}={name}.")
        return hints

    def _cells(self, field: str) -> Sequence[Any]:
        return self._table.cells[self._table.fields[field].position] if field in self._table.fields else ()

    def _fault(self, position: int, field: str, rest: str) -> InvalidProblem:
        id = as_ids([self._names[position]])[0]
        error = Place("task", id if isinstance(id, str | int) else None, position).fault(field, rest)
        error.row = self._table.rows[position] if self._table.rows else None
        return error

    def _choose_id_column(self) -> Column | None:
        """Of an "ID" and a "Name", the one that the links refer to."""
        table = self._table
        candidates = sorted(
            (column for column in table.columns if column.field == "id"), key=lambda c: c.rank
        )
        links = list(islice((c for field in _LINKS for c in self._cells(field) if c is not None), 200))
        if links:
            candidates += filter(is_numbering, table.columns)
        if len(candidates) > 1:
            return max(candidates, key=lambda column: self._fitness(column, links))
        if candidates:
            return candidates[0]
        for column in table.columns:
            if column.field is None and self._fitness(column, [])[1]:
                self._warnings.append(
                    f"The column {_name(column)} names the tasks; --column id=HEADER sets another."
                )
                return column
        if links:
            raise InvalidProblem(
                'No column names the tasks. Choose one with --column id="HEADER".', field="id"
            )
        self._warnings.append(
            "No column names the tasks, so they are numbered from 1; see --column id=HEADER."
        )
        return None

    def _fitness(self, column: Column, links: list[Any]) -> tuple[int, bool]:
        cells = self._table.cells[column.position]
        lists = IdLists(as_ids(cells))
        found = sum(lists.knows(id) for cell in links for id in lists.read(cell))
        return found, None not in cells[:-1] and len(set(map(str, cells))) == len(cells)

    def _meta(self) -> list[Any]:
        table = self._table
        taken = {column.position for field, column in table.fields.items() if field != "id"}
        others: dict[str, Sequence[Any]] = {}
        for column in table.columns:
            cells = table.cells[column.position]
            if (
                column.position not in taken
                and column is not self._id_column
                and any(c is not None for c in cells)
            ):
                name = column.header or f"column {column.position + 1}"
                others[f"{name} ({column.position + 1})" if name in others else name] = cells
        if not others:
            return [None] * len(self._names)
        if list(others) == ["meta"]:
            return list(others["meta"])
        self._warnings.append(
            f"These columns are not used for scheduling and travel as meta: {listed(list(others), 30)}."
            + "".join(self._hints().values())
        )
        return [
            {name: plain_scalar(cell) for name, cell in zip(others, cells, strict=True) if cell is not None}
            or None
            for cells in zip(*others.values(), strict=True)
        ]

    def _groups(self, ids: list[Any]) -> list[list[Any]]:
        groups, labels = defaultdict(list), IdLists(())
        for id, cell in zip(ids, self._cells("exclusions"), strict=True):
            for label in labels.read(cell):
                groups[str(label)].append(id)
        return list(groups.values())


def _name(column: Column) -> str:
    return quoted(column.header) if column.header else str(column.position + 1)
