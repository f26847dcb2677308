"""A table's columns of families and set-up times."""

from typing import Any

from lateless.formats.tables.cells.ids import as_ids
from lateless.formats.tables.columns.names import FAMILIES
from lateless.formats.tables.parts.plan import Plan


def read_setups(plan: Plan) -> None:
    """A family's set-up is needed on a change to it. Any other adds to its task's duration."""
    table, timing = plan.table, plan.timing
    if "family" in table.fields:
        plan.columns["family"] = as_ids(plan.cells("family"))
    if "setup" not in table.fields:
        return
    column = table.fields["setup"][0]
    setups = [
        None if place in plan.summaries else time for place, time in enumerate(timing.times.of("setup"))
    ]
    if "family" in table.fields and "setups" not in plan.document and (times := _by_family(plan, setups)):
        plan.limits.require("arcs", len(times) ** 2)
        matrix = [[0 if before == after else time for after, time in times.items()] for before in times]
        plan.document["setups"] = [{"families": list(times), "matrix": matrix, "first": list(times.values())}]
        table.assume(
            f"{table.name(column)} is needed first and on each change of "
            f"{table.name(table.fields['family'][0])}. "
            f"If every task needs it, add {table.flag('family')}."
        )
        return
    plan.own_setups = setups
    if "stages" not in table.fields and "durations" not in table.fields:
        for place, setup in enumerate(setups):
            if setup and timing.durations[place] is not None:
                timing.durations[place] = timing.sum(place, "setup", (1, timing.durations[place]), (1, setup))
    sentence = f"Each task's {table.name(column)} adds to its duration."
    if table.is_open("family") and (kinds := [other for other in table.free() if other.says(FAMILIES)]):
        table.explained.add(kinds[0].position)
        table.doubt(f"{sentence} If it is needed only on a change, add {table.flag('family', kinds[0])}.")
    elif "family" in table.fields:
        table.doubt(f"{sentence} It is not one for each family, so it is never saved.")
    else:
        table.assume(sentence)


def _by_family(plan: Plan, setups: list[Any]) -> dict[Any, Any]:
    """Empty unless all tasks of each family have the same."""
    times: dict[Any, Any] = {}
    for place, (family, setup) in enumerate(zip(plan.columns["family"], setups, strict=True)):
        if place in plan.summaries or (family is None and not setup):
            continue
        if not isinstance(family, str | int) or times.setdefault(family, setup or 0) != (setup or 0):
            return {}
    return times
