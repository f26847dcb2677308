"""Durations from a planned start and end."""

from datetime import datetime, timedelta
from typing import Any

import numpy as np

from lateless.formats.tables.cells.kinds import whole
from lateless.formats.tables.cells.periods import DAY, Periods, Point
from lateless.formats.tables.table import Table
from lateless.problem import Problem
from lateless.time.durations import SECONDS
from lateless.time.ticks import GRAIN

_CALENDAR = ("calendar", "holidays", "off", "day_length", "timezone")


def unit_of(table: Table, periods: Periods) -> str | None:
    """The largest that the lengths are usually whole in."""
    if periods.kind == "numbers":
        return None if "unit" in table.reading.overrides else table.fields["end"][0].unit
    pairs = periods.pairs()
    if periods.kind == "dates" and all(_is_day(end) and not start.at % DAY for _, start, end in pairs):
        return "days"
    lengths = [end.at - start.at for _, start, end in pairs]
    return next(
        (unit for unit in ("hours", "minutes") if not any(n % SECONDS[unit] for n in lengths)), "seconds"
    )


def includes_end(table: Table, periods: Periods) -> bool:
    """A last day counts. So does a last week or month, and a number where tasks follow on from the next."""
    if table.reading.end_day or periods.kind != "numbers":
        return table.reading.end_day != "excluded"
    pairs = periods.pairs()
    if any(start.at < 1 or start.at % 1 or end.at % 1 for _, start, end in pairs):
        return False
    if table.fields["end"][0].says("weeks?|months?|periods?|sprints?|quarters?|days?"):
        return True
    ends = {end.at for _, _, end in pairs}
    following = sum((start.at - 1 in ends) - (start.at in ends) for _, start, _ in pairs)
    return following > 0 or any(start.at == end.at for _, start, end in pairs)


def lengths_of(table: Table, periods: Periods, unit: str | None) -> list[Any]:
    """As numbers in `unit`. None for a row that lacks one of the two, and -1 for one that ends too early."""
    pairs, is_included = periods.pairs(), includes_end(table, periods)
    last = 1 if periods.kind == "numbers" else DAY
    starts = np.array([start.at for _, start, _ in pairs])
    ends = np.array([end.at + last * (is_included and (last == 1 or _is_day(end))) for _, _, end in pairs])
    if periods.kind == "hours":
        ends += DAY * (ends < starts)  # over midnight
    size = SECONDS[unit] if unit in SECONDS and periods.kind != "numbers" else 1
    if pairs and periods.kind == "dates" and table.reading.overrides.keys() & set(_CALENDAR[:3]):
        starts, ends, size = _in_working_time(table, starts, ends, earliest(periods), unit)
    lengths: list[Any] = [None] * len(periods.starts)
    for (place, start, end), length in zip(pairs, ((ends - starts) / size).tolist(), strict=True):
        lengths[place] = -1 if end.at < start.at and periods.kind != "hours" else whole(length)
    return lengths


def earliest(periods: Periods) -> Point:
    return min(filter(None, periods.starts), key=lambda point: point.at)


def as_text(point: Point) -> str:
    assert point.date
    moment = point.date.moment
    return (moment.date() if point.date.whole_day else moment).isoformat()


def _is_day(point: Point) -> bool:
    return bool(point.date and point.date.whole_day)


def _in_working_time(
    table: Table, starts: Any, ends: Any, first: Point, unit: str | None
) -> tuple[Any, Any, int]:
    """The calendar is read as the problem will read it, by a problem that spans the same dates."""
    # Without a zone, the dates and the calendar are both on the wall clock.
    options = {name: value for name, value in table.reading.overrides.items() if name in _CALENDAR[:4]}
    assert first.date
    origin = first.date.moment.replace(tzinfo=None)
    room = (datetime.max - origin).total_seconds() - 9 * DAY
    last = origin + timedelta(seconds=max(min(float(ends.max()) - first.at, room), 0))
    task = {"id": 0, "duration": 0, "release": last.isoformat()}
    clock = Problem([task], 1, start=origin.isoformat(), unit=unit, **options).encoded.clock
    if clock.calendar:
        starts, ends = (
            clock.calendar.worked(np.rint((moments - first.at) * GRAIN).astype(np.int64)) / GRAIN
            for moments in (starts, ends)
        )
    return starts, ends, clock.unit_seconds or 1
