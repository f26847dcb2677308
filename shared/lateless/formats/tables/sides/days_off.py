"""A table of days off, for the whole plan or for one person or machine each."""

from datetime import datetime
from typing import Any

from lateless.formats.tables.cells.ids import as_id, loose
from lateless.formats.tables.cells.kinds import kind_of
from lateless.formats.tables.parts.plan import Plan
from lateless.formats.tables.sides.side import SideTable
from lateless.problem.scalars import plain_scalar
from lateless.text.quoting import listed

CALLED = r"off|holidays?|leave|vacations?|absences?|downtimes?|feiertage|urlaub"
_WHO = r"who|person|people|owner|member|machine|processor|resource|employee|worker"
_EVERYONE = ("all", "everyone", "everybody", "*")


def read_days_off(side: SideTable, plan: Plan) -> None:
    if not side.is_called(CALLED):
        return
    table, document = plan.table, plan.document
    if any(cell is not None and kind_of(cell) == "date" for cell in side.header):
        side.lines = [(side.first_row, side.header), *side.lines]  # a bare list of dates
    dated = [column for column in side.columns if side.profile(column).nearly_all("date")][:2]
    if not dated or not plan.timing.has_start:
        reason = (
            "the plan has no dates. Say when it starts, as in --start 2027-03-01."
            if dated
            else "it has no column of dates."
        )
        table.doubt(f"The days off in {side} are not used, since {reason}")
        return
    side.role = "days off"
    if isinstance(plan.given, tuple) and "processors" not in document:
        plan.set_processors([processor.id for processor in plan.given])
    holders: dict[str, list[dict[str, Any]]] = {}
    for each in (
        *(document["processors"] if isinstance(document.get("processors"), list) else ()),
        *document.get("resources", ()),
    ):
        holders.setdefault(loose(str(each["id"])), []).append(each)
    # "Name" may as well be that of the holiday.
    named = (
        c for c in side.columns if any(loose(str(as_id(cell))) in holders for cell in side.profile(c).cells)
    )
    who, strangers = side.column(_WHO) or next(named, None), []
    for name, first, last in zip(side.cells(who), side.cells(dated[0]), side.cells(dated[-1]), strict=True):
        if first is None:
            continue
        entry = _day(first) if last in (None, first) else [plain_scalar(first), plain_scalar(last)]
        key = "all" if name is None else loose(str(as_id(name)))
        if key not in holders and key not in _EVERYONE:
            strangers.append(name)
        for holder in holders.get(key, [document] if key in _EVERYONE else ()):
            if not isinstance(calendar := holder.get("calendar"), dict):
                calendar = holder["calendar"] = {"week": calendar} if calendar else {}
            calendar.setdefault("off", []).append(entry)
    if strangers:
        table.doubt(
            f"The days off of {listed(list(dict.fromkeys(strangers)))} in {side} are not used: no "
            "processor has that name."
        )


def _day(cell: Any) -> Any:
    """A date alone is a whole day off, though its cell may hold an hour that the sheet does not show."""
    return plain_scalar(cell.date() if isinstance(cell, datetime) else cell)
