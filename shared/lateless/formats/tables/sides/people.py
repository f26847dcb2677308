"""A table of people, machines or resources, with their hours, speed and capacity."""

from typing import Any

from lateless.formats.tables.cells.ids import as_id, loose
from lateless.formats.tables.cells.kinds import as_number, is_nothing, whole
from lateless.formats.tables.columns.headers import Column
from lateless.formats.tables.parts.plan import Plan
from lateless.formats.tables.sides.days_off import CALLED as DAYS_OFF
from lateless.formats.tables.sides.side import SideTable
from lateless.formats.tables.table import Table
from lateless.problem.scalars import plain_scalar
from lateless.text.quoting import listed
from lateless.time.week import WeekError, parse_week

CALLED = r"people|persons?|team|staff|machines?|processors?|resources?|crews?|workers?|employees?"
WHO = rf"who|names?|owner|member|{CALLED}"
_DETAILS = {
    "speed": r"speed",
    "capacity": r"capacity|count|units|quantity|how many",
    "available_from": r"available from|available on|from|starts?",
    "week": r"hours|week|calendar|shifts?|works",
    "holidays": r"holidays",
}
_MAY_MATTER = r"availab\w+|hours|shifts?|skills?|capacity|speed|efficiency|fte|%|off|leave|vacation"


class Roster:
    def __init__(self, side: SideTable, names: Column) -> None:
        self._side = side
        self._columns: dict[str, Column] = {}
        for detail, words in _DETAILS.items():
            fitting = (c for c in side.columns if c.says(words) and c not in (names, *self._columns.values()))
            if column := next((column for column in fitting if self._fits(detail, column)), None):
                self._columns[detail] = column
        self._unused = [
            c
            for c in side.columns
            if c.says(_MAY_MATTER) and c not in (names, *self._columns.values()) and side.profile(c)
        ]
        cells = {detail: side.cells(column) for detail, column in self._columns.items()}
        self._entries = {
            str(as_id(name)): {
                detail: whole(number)
                if (number := as_number(each[place])) is not None
                else plain_scalar(each[place])
                for detail, each in cells.items()
                if not is_nothing(each[place])
            }
            for place, name in enumerate(side.cells(names))
            if name is not None
        }

    def resource_names(self) -> list[str]:
        return [name for name, entry in self._entries.items() if "capacity" in entry]

    def apply(self, plan: Plan) -> None:
        document, side = plan.document, self._side
        if isinstance(plan.given, tuple) and "processors" not in document:
            plan.set_processors([processor.id for processor in plan.given])
        resources = {loose(str(each["id"])): each for each in document.get("resources", ())}
        is_listed = isinstance(document.get("processors"), list)
        processors = {loose(str(each["id"])): each for each in document["processors"]} if is_listed else {}
        in_use = {loose(name) for amounts in plan.columns.get("uses", ()) for name in amounts or ()}
        # Whoever is not named by a task is a processor too, unless the tasks go by resources alone.
        may_add = plan.given is None and side.name and "resources" not in plan.table.fields
        may_add = may_add and not {"durations", "stages"} & plan.table.fields.keys()
        added, is_used = [], False
        for name, entry in self._entries.items():
            key = loose(name)
            if key in in_use and key not in resources:
                resources[key] = {"id": name}
            elif may_add and key not in processors and key not in resources and "capacity" not in entry:
                added.append(processors.setdefault(key, {"id": name}))
            for holder, details in (
                (processors.get(key), ("speed", "available_from")),
                (resources.get(key), ("capacity",)),
            ):
                if holder is not None:
                    is_used = True
                    holder |= {detail: entry[detail] for detail in details if detail in entry}
                    if calendar := {
                        detail: entry[detail] for detail in ("week", "holidays") if detail in entry
                    }:
                        holder["calendar"] = calendar
            if key in processors and key not in resources and entry.get("capacity", 1) != 1:
                plan.table.doubt(f"{listed([name])} is one processor, whatever its capacity in {side}.")
        if added:
            document["processors"] = list(processors.values())
            plan.table.warnings[:] = [
                w for w in plan.table.warnings if not w.startswith("Only links and resources")
            ]
            plan.table.warnings.append(
                f"The processors are those in {side}: {listed([p['id'] for p in processors.values()])}."
            )
        if resources:
            document["resources"] = list(resources.values())
        if is_used:
            side.role = "people"
            if self._unused:
                plan.table.doubt(
                    f"In {side}, {listed([c.header for c in self._unused])} could change the plan, and is "
                    "not used."
                )
        elif self._columns:
            plan.table.doubt(
                f"The hours, speeds or capacities in {side} are not used, since it names no processor."
            )

    def _fits(self, detail: str, column: Column) -> bool:
        profile = self._side.profile(column)
        if detail in ("speed", "capacity"):
            return (
                profile.nearly_all("number")
                and not column.unit
                and not column.says("per|daily|weekly|hours|%")
            )
        if detail == "available_from":
            return (profile.nearly_all("date") and column.says("available")) or profile.nearly_all("span")
        return profile.nearly_all("text") and (detail != "week" or all(map(_is_week, profile.cells)))


def _is_week(cell: Any) -> bool:
    try:
        parse_week(str(cell))
    except WeekError:
        return False
    return True


def roster_in(side: SideTable, table: Table) -> Roster | None:
    """A sheet that is called so, or any table whose names are the tasks' people."""
    if side.is_called(DAYS_OFF) or (side.name and not side.is_called(CALLED)):
        return None
    people = [column for column in table.columns if column.field in ("owner", "allowed", "resources")]
    known = loose(" ".join(str(cell) for column in people for cell in table.profile(column).cells)[:20_000])
    columns = [column for column in side.columns if column.says(f"{WHO}|id") and side.profile(column)]

    def overlap(column: Column) -> tuple[bool, bool]:
        is_known = any(
            loose(str(as_id(cell))) in known for cell in side.profile(column).cells[:20] if len(str(cell)) > 1
        )
        return is_known, side.profile(column).mostly("text")

    names = max(columns, key=overlap, default=None)
    return Roster(side, names) if names and (side.name or overlap(names)[0]) else None
