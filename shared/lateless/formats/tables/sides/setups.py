"""A table of set-up times: a matrix of families, or a row for each change."""

from collections import defaultdict
from typing import Any

from lateless.formats.tables.cells.ids import as_id, as_ids, loose
from lateless.formats.tables.cells.kinds import as_number, is_nothing, whole
from lateless.formats.tables.columns.headers import BY_CELLS
from lateless.formats.tables.parts.plan import Plan
from lateless.formats.tables.sides.side import SideTable
from lateless.problem.scalars import plain_scalar

CALLED = r"set ?ups?|change ?overs?|rustzeit\w*"
_FIRST = ("first", "start", "initial", "none", "idle")

# By processor, then by the family before and after. None is any processor, or no family before.
Changes = dict[Any, dict[tuple[Any, Any], Any]]


def read_setups(side: SideTable, plan: Plan) -> None:
    if not (side.is_called(CALLED) or side.column(CALLED)):
        return
    table, changes = plan.table, _by_row(side, plan) or _as_matrix(side, plan)
    labels = {
        loose(str(name)): name
        for each in changes.values()
        for pair in each
        for name in pair
        if name is not None
    }
    if table.is_open("family"):
        for column in table.free("id"):
            cells = {loose(str(as_id(cell))) for cell in table.profile(column).cells}
            if labels and len(cells & labels.keys()) > len(cells) / 2 and table.is_open("family"):
                table.take("family", [column], BY_CELLS)
    if not labels or "family" not in table.fields:
        table.doubt(
            f"The set-ups in {side} are not used: "
            + (
                "no column holds their families."
                if labels
                else "it needs a matrix, or the columns From, To and Time."
            )
        )
        return
    side.role = "setups"
    spelled = {loose(str(name)): name for name in as_ids(table.of("family")) if name is not None}
    families = [spelled.get(key, name) for key, name in labels.items()]
    plan.limits.require("arcs", len(changes) * len(families) ** 2)
    for processor, each in changes.items():
        times = {
            (before and loose(str(before)), loose(str(after))): time for (before, after), time in each.items()
        }
        setup = {
            "families": families,
            "matrix": [[times.get((before, after), 0) for after in labels] for before in labels],
            "first": [times.get((None, after), 0) for after in labels],
        }
        plan.document.setdefault("setups", []).append(
            setup | ({} if processor is None else {"processors": [processor]})
        )


def _by_row(side: SideTable, plan: Plan) -> Changes:
    before, after = side.column("from|previous|before|von"), side.column("to|next|after|nach")
    machine = side.column("machines?|processor|line|resource", before, after)
    others = (column for column in side.columns if column not in (before, after, machine))
    time = next((column for column in others if side.profile(column).mostly("number", "span")), None)
    changes: Changes = defaultdict(dict)
    if before and after and time and before != after:
        for processor, first, then, cell in zip(
            *map(side.cells, (machine, before, after, time)), strict=True
        ):
            if then is not None:
                changes[as_id(processor)][_family(first), as_id(then)] = _span(cell, time.unit, plan)
    return changes


def _as_matrix(side: SideTable, plan: Plan) -> Changes:
    corner = next((c for c in side.columns if side.profile(c)), side.columns[0])
    tops = {
        place: as_id(cell)
        for place, cell in enumerate(side.header)
        if place > corner.position and cell is not None
    }
    lefts = side.cells(corner)
    if not {loose(str(name)) for name in tops.values()} & {loose(str(as_id(cell))) for cell in lefts}:
        return {}
    unit = corner.unit or side.unit
    return {
        None: {
            (_family(left), name): _span(cells[place], unit, plan)
            for left, (_, cells) in zip(lefts, side.lines, strict=True)
            for place, name in tops.items()
            if left is not None and place < len(cells)
        }
    }


def _family(cell: Any) -> Any:
    return None if cell is None or str(cell).lower().strip("()") in _FIRST else str(as_id(cell))


def _span(cell: Any, unit: str | None, plan: Plan) -> Any:
    """A bare number is in the unit of the durations."""
    if is_nothing(cell):
        return 0
    if (number := as_number(cell)) is None:
        return plain_scalar(cell)
    unit = unit or plan.timing.times.unit_of_work
    return f"{whole(number)} {unit}" if unit and number else whole(number)
