"""The columns that say where a task may run, which may be all that names the processors."""

import re
from collections.abc import Sequence
from typing import Any

from lateless.errors import InvalidProblem
from lateless.formats.tables.cells.ids import IdLists, as_id, as_ids, loose
from lateless.formats.tables.parts.plan import Plan
from lateless.limits import Limits
from lateless.problem.validation import MOST_PROCESSORS
from lateless.text.quoting import listed, quoted

_ANYWHERE = ("any", "all", "*")
_NOBODY = ("tbd", "tba", "tbc", "unassigned", "?", "anyone", "everyone", "all team", "whole team")
_NUMBERS_KNOWN = 1000  # so that "0 1" is read as two processors
_PEOPLE = re.compile(r" and | ?(?:[/+]|&&?) ?")


def read_processors(plan: Plan) -> None:
    table = plan.table
    if "durations" in table.fields or "stages" in table.fields:
        _from_headers(plan)
    if "owner" in table.fields and not table.is_chosen("owner"):
        _judge_owners(plan)
    if "owner" in table.fields and (plan.given == "unlimited" or "allowed" in table.fields):
        table.fields.setdefault("resources", table.fields.pop("owner"))
    for field in ("allowed", "owner"):
        if field in table.fields:
            plan.columns["allowed"] = name_lists(plan, field)
            _from_names(plan, field)


def name_lists(plan: Plan, field: str) -> list[Any]:
    """For each task the names in its cell, spelled as they first were. None stands for anyone."""
    given = plan.given
    count = given if isinstance(given, int) else 0
    known = (
        [processor.id for processor in given]
        if isinstance(given, tuple)
        else range(min(count, _NUMBERS_KNOWN))
    )
    reader = IdLists(known)
    spellings: dict[str, Any] = {}
    read: dict[str, Any] = {}

    def names(cell: Any) -> list[Any] | None:
        if isinstance(cell, str) and cell.lower() in (*_ANYWHERE, *_NOBODY):
            return None
        found = reader.read(cell)
        if field != "allowed":
            found = [
                part for name in found for part in ([name] if reader.knows(name) else _PEOPLE.split(name))
            ]
            found = [spellings.setdefault(loose(str(name)), name) for name in found if name != ""]
        return list(dict.fromkeys(found)) or None

    return [
        (read[cell] if cell in read else read.setdefault(cell, names(cell)))
        if type(cell) is str
        else names(cell)
        for cell in plan.cells(field)
    ]


def _judge_owners(plan: Plan) -> None:
    """An owner binds a task only where the processors are those people."""
    table, given = plan.table, plan.given
    column, lists = table.fields["owner"][0], name_lists(plan, "owner")
    names = list(dict.fromkeys(str(name) for each in lists for name in each or ()))
    opening = f"The column {table.name(column)} says who does each task, and is not used"
    if not names or table.is_chosen("resources"):
        table.fields.pop("owner")
    elif {"allowed", "durations", "stages"} & table.fields.keys():
        advice = f"To keep each person to one task at a time, add {table.flag('resources', column)}."
        table.pass_over("owner", f"{opening}. {advice}")
    elif isinstance(given, int):
        is_plain = len(names) <= 30 and all(re.fullmatch(r"\w[\w .'-]{0,40}", name) for name in names)
        flag = f'-m "{",".join(names)}"' if is_plain and names[0][0].isalpha() else None
        advice = f"To use it, give {flag or table.flag('resources', column)}."
        table.pass_over("owner", f"{opening}, since the processors are only counted. {advice}")
    elif isinstance(given, tuple) and not set(names) & {str(processor.id) for processor in given}:
        advice = f"To keep each person to one task at a time, add {table.flag('resources', column)}."
        table.pass_over("owner", f"{opening}, since it names none of the processors. {advice}")
    elif given != "unlimited" and any(len(each or ()) > 1 for each in lists):
        table.doubt(
            f"Where {table.name(column)} names several, one of them does the task. "
            f"If all are needed, add {table.flag('resources', column)}."
        )


def _from_headers(plan: Plan) -> None:
    table, given = plan.table, plan.given
    columns = table.fields.get("durations") or table.fields["stages"]
    names = [column.header or str(column.position + 1) for column in columns]
    if "routes" in table.fields:
        cells = (cell for column in table.fields["routes"] for cell in table.cells[column.position])
        names = sorted({str(as_id(cell)) for cell in cells if cell is not None})
    if isinstance(given, tuple):
        return
    if given not in (None, len(names)):
        raise InvalidProblem(
            f"The table's processors are {listed(names)}, so there are not {given}. Leave out -m.",
            field="processors",
        )
    plan.set_processors(names)


def _from_names(plan: Plan, field: str) -> None:
    table, given = plan.table, plan.given
    names: Sequence[Any] = as_ids(
        dict.fromkeys(str(name) for ids in plan.columns["allowed"] for name in ids or ())
    )
    numbered = all(type(name) is int for name in names)
    if not names or isinstance(given, tuple | str) or "processors" in plan.document:
        return
    if given and numbered and 0 <= min(names) <= max(names) < given:
        return
    count, header = len(names) if given is None else given, quoted(table.fields[field][0].header)
    for most in (plan.limits, Limits(processors=MOST_PROCESSORS)):
        most.require("processors", count)
    if given is None:
        names = sorted(names) if numbered else names
        table.warnings.append(f"The processors are those in the column {header}: {listed(names)}.")
    elif numbered and min(names) >= 1 and max(names) == count:
        names = range(1, count + 1)
    elif count < len(names) or (numbered and count > len(names)):
        raise InvalidProblem(
            f"There are {count} processors, but the column {header} names {listed(names)}. "
            "Leave out -m to use just those, or list them all, as in -m A,B,C. To pass over the column, "
            f"add {table.flag(field)}.",
            field="allowed",
        )
    elif count > len(names):
        table.warnings.append(f"The column {header} names only {len(names)} of the {count} processors.")
        names = [*names, *(f"extra {number}" for number in range(1, count - len(names) + 1))]
    plan.set_processors(list(names))
