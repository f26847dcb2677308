"""A table with one task a row, as a problem document. Sheets, DataFrames and graphs all come this way."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from lateless.errors import InvalidProblem
from lateless.faults import Place
from lateless.formats.draft import Draft
from lateless.formats.grid import Table
from lateless.formats.headers import Column, likely_field
from lateless.formats.options import Reading
from lateless.formats.table_ids import IdLists, as_ids, count_names
from lateless.formats.table_numbers import TableNumbers
from lateless.formats.table_processors import read_allowed
from lateless.formats.table_totals import find_totals
from lateless.limits import Limits
from lateless.scalars import plain_scalar
from lateless.wording import listed, quoted

_LISTS = ("after", "allowed", "exclusions")


def to_draft(table: Table, reading: Reading, limits: Limits, delimiter: str | None = None) -> Draft:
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
        if "after" in self._table.fields:
            lists = IdLists(ids)
            columns["after"] = [lists.read(cell) or None for cell in self._cells("after")]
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
        return Draft(document, [*self._warnings, *numbers.warnings], self._table.rows, self._used)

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
        if len(candidates) > 1:
            links = [cell for cell in self._cells("after") if cell is not None][:200]
            return max(candidates, key=lambda column: self._fitness(column, links))
        if candidates:
            return candidates[0]
        for column in table.columns:
            if column.field is None and self._fitness(column, [])[1]:
                self._warnings.append(
                    f"The column {_name(column)} names the tasks; --column id=HEADER sets another."
                )
                return column
        if "after" in table.fields:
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
        slips = (
            f" If {quoted(name)} is the {field}, add --column {field}={quoted(name)}."
            for name in list(others)[:50]
            if (field := likely_field(name)) and field not in table.fields
        )
        self._warnings.append(
            f"These columns are not used for scheduling and travel as meta: {listed(list(others), 30)}."
            + next(slips, "")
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
