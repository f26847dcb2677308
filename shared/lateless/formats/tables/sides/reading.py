"""Reads each further table for what it holds, and says which are left out."""

from collections.abc import Iterator

from lateless.formats.tables.columns.chosen import chosen_fields
from lateless.formats.tables.columns.headers import Column
from lateless.formats.tables.header_row import OF_TASKS, best_header
from lateless.formats.tables.parts.links import Links
from lateless.formats.tables.parts.plan import Plan
from lateless.formats.tables.sides import days_off, links, people, setups
from lateless.formats.tables.sides.side import SideTable
from lateless.formats.tables.table import Table
from lateless.text.doubts import doubt
from lateless.text.quoting import listed, typed

_MOST_WARNED = 3


def is_side(name: str) -> bool:
    """Whether a sheet is called after something else than tasks."""
    return Column(0, name).says("|".join(part.CALLED for part in (people, days_off, setups, links)))


class Sides:
    def __init__(self, table: Table) -> None:
        self._table = table
        self._sides = [] if table.is_export else [SideTable(side) for side in table.sides if side.lines]
        self._chosen = chosen_fields(table.reading.columns)
        self._of_tasks = [side for side in self._sides if self._holds_tasks(side)]
        self._rosters = [roster for side in self._unread() if (roster := people.roster_in(side, table))]
        for roster in self._rosters:
            table.listed_resources += roster.resource_names()

    def read_links(self, known: Links) -> None:
        for side in self._sides:
            if not side.role and not any(column.field == "duration" for column in side.columns):
                links.read_links(side, known, self._table)

    def read_setups(self, plan: Plan) -> None:
        for side in self._unread():
            setups.read_setups(side, plan)

    def read_people(self, plan: Plan) -> None:
        for roster in self._rosters:
            roster.apply(plan)
        for side in self._unread():
            days_off.read_days_off(side, plan)

    def warnings(self) -> Iterator[str]:
        findings = self._table.reading.findings
        roles = {side.name: side.role for side in self._sides}
        for use in findings.sheets:
            use.role = use.role or roles.get(use.name)
        for side in self._sides:
            if not side.name:
                findings.note_row(side.first_row, "other table", str(next(filter(None, side.header), "")))
        rivals = [side for side in self._of_tasks if side.name and not side.role]
        if rivals and not self._table.reading.sheet:
            flags = " or ".join(f"--sheet {self._sheet_value(side)}" for side in rivals[:_MOST_WARNED])
            yield doubt(
                f"The sheet {listed([self._table.sheet])} was read, and not "
                f"{listed([s.name for s in rivals])}; "
                f"see {flags}."
            )
        for side in [side for side in self._sides if not side.name and not side.role][:_MOST_WARNED]:
            warning = f"From row {side.first_row} on there is another table, which was left out."
            if side in self._of_tasks:
                warning += f" To read it instead, add --header-row {side.first_row}."
            yield doubt(warning)
        if unread := [side.name for side in self._unread() if side.name]:
            yield f"These sheets were not read: {listed(unread)}."

    def _unread(self) -> list[SideTable]:
        return [side for side in self._sides if not side.role and side not in self._of_tasks]

    def _holds_tasks(self, side: SideTable) -> bool:
        return not is_side(side.name or "") and best_header(side.all_lines, self._chosen)[1] >= OF_TASKS

    def _sheet_value(self, side: SideTable) -> str:
        names = [use.name for use in self._table.reading.findings.sheets]
        return typed(str(side.name)) or str(names.index(str(side.name)) + 1)
