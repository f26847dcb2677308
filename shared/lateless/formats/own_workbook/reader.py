"""Reads such a workbook, also after rows, columns or cells were changed in it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from lateless.errors import InvalidProblem
from lateless.formats.draft import Draft
from lateless.formats.findings import Findings, SheetRole, SheetUse
from lateless.formats.own_workbook.cells import LISTS, MARK, PLAN_SHEET, Ids, from_cell
from lateless.limits import Limits
from lateless.text.doubts import doubt
from lateless.text.quoting import listed, quoted

Line = tuple[int, Sequence[Any]]
Sheets = Mapping[str, Callable[[], Iterator[Line]]]
_Row = tuple[int, dict[str, Any]]  # its number, and its cells by their headers

_ROLES: dict[str, SheetRole] = {"Tasks": "tasks", "Processors": "people", "Set-ups": "setups"}


def is_own(sheets: Sheets) -> bool:
    _, cells = next(sheets[PLAN_SHEET](), (0, ())) if PLAN_SHEET in sheets else (0, ())
    return list(cells[:1]) == [MARK]


def read(sheets: Sheets, findings: Findings, limits: Limits) -> Draft:
    titles = {PLAN_SHEET, *(title for title, _ in LISTS.values())}
    findings.sheets = [
        SheetUse(name, _ROLES.get(name, "plan") if name in titles else None) for name in sheets
    ]
    tables = {name: _rows(sheets[title](), limits) for name, (title, _) in LISTS.items() if title in sheets}
    holders = [
        _values("id", row, {}) for name in ("processors", "tasks") for row in _ids(tables.get(name, ()))
    ]
    ids = {str(holder["id"]): holder["id"] for holder in holders}
    document: dict[str, Any] = {}
    for number, cells in _rows(sheets[PLAN_SHEET](), limits):
        if MARK in cells and "value" in cells:
            _merge(document, _values(PLAN_SHEET, (number, {str(cells[MARK]): cells["value"]}), ids))
    fields = LISTS["tasks"][1].__struct_fields__
    headers = dict.fromkeys(header for _, cells in tables.get("tasks", ()) for header in cells)
    strangers = [header for header in headers if header.partition(".")[0].lower() not in fields]
    for _, cells in tables.get("tasks", ()):
        cells.update({f"meta.{header}": cells.pop(header) for header in strangers if header in cells})
    for name, rows in tables.items():
        document[name] = [_merge({}, _values(LISTS[name][0], row, ids)) for row in rows]
    warnings = [doubt(f"These columns name no field of a task, and are not used: {listed(strangers)}.")]
    return Draft(document, warnings if strangers else [], [number for number, _ in tables.get("tasks", ())])


def _ids(rows: Sequence[_Row]) -> Iterator[_Row]:
    return ((number, {"id": cells["id"]}) for number, cells in rows if "id" in cells)


def _rows(lines: Iterator[Line], limits: Limits) -> list[_Row]:
    header, rows, count = next(lines, (0, ()))[1], [], 0
    for number, cells in lines:
        limits.require("values", count := count + len(cells))
        named = zip(header, cells, strict=False)
        if filled := {str(name): cell for name, cell in named if name is not None and cell not in (None, "")}:
            rows.append((number, filled))
    return rows


def _values(title: str, row: _Row, ids: Ids) -> dict[str, Any]:
    values = {}
    for header, cell in row[1].items():
        field, dot, member = header.partition(".")
        column = field.lower() + dot + member
        try:
            values[column] = from_cell(cell, column, ids)
        except (ValueError, RecursionError):
            fault = f"{quoted(header)} holds {quoted(str(cell))}, which cannot be read"
            raise InvalidProblem(f"On the sheet {quoted(title)}, {fault}.", row=row[0]) from None
    return values


def _merge(holder: dict[str, Any], values: dict[str, Any]) -> dict[str, Any]:
    """A column such as `calendar.week` is a member of an object."""
    for column, value in values.items():
        field, dot, member = column.partition(".")
        if not dot:
            holder[field] = value
            continue
        if not isinstance(whole := holder.setdefault(field, {}), dict):
            # A calendar may be given as its week alone.
            whole = holder[field] = {"week" if field == "calendar" else field: whole}
        whole[member] = value
    return holder
