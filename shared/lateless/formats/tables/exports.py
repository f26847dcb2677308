"""The schedules that lateless writes, as tables to read."""

from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime, timedelta, tzinfo
from typing import Any

from lateless.errors import InvalidProblem
from lateless.formats.tables.cells.kinds import as_number, whole
from lateless.formats.tables.cells.periods import Point
from lateless.formats.tables.parts.plan import Plan
from lateless.formats.tables.table import Line, Table
from lateless.time.dates import zone_named
from lateless.time.durations import SECONDS

_HEADERS = ("id", "processor", "start", "end", "lateness")
_FORMULA_SIGNS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")


def zone_in(summary: Iterable[Line]) -> tzinfo | None:
    """A sheet's dates have no zone, so the summary names it."""
    for _, cells in summary:
        if len(cells) > 1 and cells[0] == "time zone":
            with suppress(InvalidProblem):
                return zone_named(str(cells[1]))
    return None


def as_written(cell: Any, zone: tzinfo | None) -> Any:
    """With its zone, and without the apostrophe that keeps a spreadsheet from running text."""
    if isinstance(cell, datetime):
        return cell.replace(tzinfo=zone)
    if isinstance(cell, str) and cell.startswith("'"):
        text = cell[1:]
        return text if text.lstrip().startswith(_FORMULA_SIGNS) or text.startswith(("\t", "\r")) else cell
    return cell


def recognise_export(table: Table) -> None:
    """Gives the columns of our own export their fields. Those that follow are the tasks' meta."""
    headers = tuple(column.header for column in table.columns)
    if headers[: len(_HEADERS)] != _HEADERS:
        return
    table.is_export = True
    fields = {"id": "id", "processor": "owner", "start": "start", "end": "end", "due": "due"}
    table.columns = [
        column._replace(field=fields.get(column.header), rank=0, note="", likely=None)
        for column in table.columns
    ]
    table.barred |= {"after", "successors", "duration", "events"}
    table.explained |= {column.position for column in table.columns}
    zone = zone_in(line for side in table.sides if side.name == "Summary" for line in side.lines)
    for column in table.columns:
        table.replace(column, [as_written(cell, zone) for cell in table.cells[column.position]])
    table.doubt(
        "This is a schedule that lateless wrote. It holds no links, earliest starts or calendars, "
        "so each task only takes the time from its start to its end."
    )


def dues_from_lateness(plan: Plan) -> list[Any]:
    """A CSV export has no dues. With dates, it does not say what its lateness counts."""
    table, periods = plan.table, plan.timing.periods if plan.table.is_export else None
    lateness = table.cells[_HEADERS.index("lateness")] if periods else ()
    if not periods or all(cell is None for cell in lateness):
        return []
    unit = table.reading.overrides.get("unit")
    if periods.kind == "dates" and not unit:
        table.doubt("The lateness has no unit, so the dues are not known. Say what it counts with --unit.")
        return []
    size = SECONDS[unit or "seconds"]
    return [_due(end, late, size) for end, late in zip(periods.ends, map(as_number, lateness), strict=True)]


def _due(end: Point | None, lateness: float | None, unit_seconds: int) -> Any:
    if end is None or lateness is None:
        return None
    if not end.date:
        return whole(end.at - lateness)
    with suppress(OverflowError):
        return (end.date.moment - timedelta(seconds=round(lateness * unit_seconds, 3))).isoformat()
    return None
