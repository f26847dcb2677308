"""A table's column of allowed machines, which may be all that names the processors."""

from typing import Any, NamedTuple

from lateless.errors import InvalidProblem
from lateless.formats.options import Reading
from lateless.formats.tables.cells.ids import IdLists, as_ids
from lateless.formats.tables.grid import Table
from lateless.limits import Limits
from lateless.problem.validation import MOST_PROCESSORS
from lateless.text.quoting import listed, quoted

_ANYWHERE = ("any", "all", "*")
_NUMBERS_KNOWN = 1000  # so that "0 1" is read as two processors


class Allowed(NamedTuple):
    lists: list[Any]  # for each task; None allows all
    processors: list[dict[str, Any]]  # empty where those that the user gave stand
    warnings: list[str]


def read_allowed(table: Table, reading: Reading, limits: Limits) -> Allowed:
    column, given = table.fields["allowed"], reading.overrides.get("processors")
    known = [p.id for p in given] if isinstance(given, tuple) else range(min(given or 0, _NUMBERS_KNOWN))
    reader = IdLists(known)
    lists = [
        None if isinstance(cell, str) and cell.lower() in _ANYWHERE else reader.read(cell) or None
        for cell in table.cells[column.position]
    ]
    names = as_ids(dict.fromkeys(str(name) for ids in lists for name in ids or ()))
    numbered = all(type(name) is int for name in names)
    if (
        not names
        or isinstance(given, tuple)
        or (given and numbered and 0 <= min(names) <= max(names) < given)
    ):
        return Allowed(lists, [], [])

    count, header = len(names) if given is None else given, quoted(column.header)
    for most in (limits, Limits(processors=MOST_PROCESSORS)):
        most.require("processors", count)
    warnings = []
    if given is None:
        names = sorted(names) if numbered else names
        warnings.append(f"The processors are those in the column {header}: {listed(names)}.")
    elif numbered and min(names) >= 1 and max(names) == count:
        names = list(range(1, count + 1))
    elif count < len(names) or (numbered and count > len(names)):
        raise InvalidProblem(
            f"There are {count} processors, but the column {header} names {listed(names)}. "
            "Leave out -m to use just those, or list them all, as in -m A,B,C.",
            field="allowed",
        )
    elif count > len(names):
        warnings.append(f"The column {header} names only {len(names)} of the {count} processors.")
        names += [f"extra {number}" for number in range(1, count - len(names) + 1)]
    return Allowed(lists, [{"id": name} for name in names], warnings)
