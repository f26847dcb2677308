"""A planned start and end: dates, times of day, or the numbers of weeks or other periods."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from itertools import starmap
from typing import Any, Literal, NamedTuple

import numpy as np

from lateless.errors import InvalidProblem
from lateless.formats.tables.cells.kinds import Profile, as_number, is_nothing
from lateless.problem.scalars import plain_scalar
from lateless.time.dates import Date, DateError, DateOrder, infer_order, parse_date
from lateless.time.durations import parse_duration

DAY = 86_400
SERIAL_EPOCH = datetime(1899, 12, 30)
USUAL_SERIALS = (36_526, 73_050)  # the years 2000 to 2099, as spreadsheets count days
_WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_ANY_YEAR = 2001


class Point(NamedTuple):
    at: float  # for a date, in seconds
    date: Date | None = None


class Periods:
    """None stands for a cell that is blank or cannot be read, and `faults` says why it cannot."""

    def __init__(
        self, starts: Sequence[Any], ends: Sequence[Any], order: DateOrder | None, year: int | None
    ) -> None:
        """`year` is that of the plan's start, for dates that have none."""
        profile = Profile([*starts[:100], *ends[:100]])

        self.kind: Literal["dates", "hours", "numbers"] = "numbers"
        if profile.mostly("date") or holds_dates(profile):
            self.kind = "dates"
        elif profile.mostly("span"):
            self.kind = "hours"
        starts, ends = (
            [None if is_nothing(c) else plain_scalar(c) for c in cells] for cells in (starts, ends)
        )
        distinct = {cell for cell in (*starts, *ends) if isinstance(cell, str | int | float)}
        self.faults: dict[Any, str] = {}
        self.order, self._year, self.has_years = order, year, True
        if order is None and self.kind == "dates":
            with suppress(InvalidProblem):
                self.order = infer_order(cell for cell in distinct if isinstance(cell, str))
        self._read(starts, ends, distinct)
        if self.order is None and self.is_order_open:
            self._try_orders(starts, ends, distinct)

    @property
    def is_order_open(self) -> bool:
        """Whether some date can be read only once day and month are told apart."""
        return any("date_order" in fault for fault in self.faults.values())

    def pairs(self) -> list[tuple[int, Point, Point]]:
        """The places that have both."""
        both = enumerate(zip(self.starts, self.ends, strict=True))
        return [(place, start, end) for place, (start, end) in both if start and end]

    def countings(self, start: Point, end: Point) -> dict[str, float]:
        """How long it is from one to the other, in each way that people count it."""
        length = end.at - start.at
        if self.kind == "numbers":
            return {"periods": length, "periods included": length + 1}
        if not (start.date and end.date and end.date.whole_day):
            return {"seconds": length, "minutes": length / 60, "hours": length / 3600, "days": length / DAY}
        first, last = (np.datetime64(date.moment.date()) for date in (start.date, end.date))
        return {
            "days included": length / DAY + 1,
            "days": length / DAY,
            "working days": int(np.busday_count(first, last + 1)),
            "working days excluded": int(np.busday_count(first, last)),
            "weeks": round((length / DAY + 1) / 7),
        }

    def counting_of(self, cells: Sequence[Any]) -> str | None:
        """The way of counting that gives most of a column's numbers, if one does."""
        rows = [(as_number(cells[place]), start, end) for place, start, end in self.pairs()[:200]]
        counted = [(number, self.countings(start, end)) for number, start, end in rows if number]
        hits: dict[str, int] = {}
        for number, countings in counted:
            for way, length in countings.items():
                hits[way] = hits.get(way, 0) + (abs(length - number) < 0.01)
        best = max(hits, key=hits.__getitem__, default=None)
        return best if best and hits[best] >= 0.7 * len(counted) else None

    def counts_about_days(self, cells: Sequence[Any]) -> bool:
        """Templates count with months of 30 days, or with numbers that were typed in."""
        rows = [
            (as_number(cells[place]), (end.at - start.at) / DAY) for place, start, end in self.pairs()[:200]
        ]
        near = [abs(number - days) <= 1 + days / 20 for number, days in rows if number and days > 2]
        return self.kind == "dates" and len(near) > 1 and sum(near) >= 0.7 * len(near)

    def _try_orders(self, starts: Sequence[Any], ends: Sequence[Any], distinct: set[Any]) -> None:
        """Day and month are told apart by their weekdays, or where only one order ends no task too early."""
        sound: list[DateOrder] = []
        orders: tuple[DateOrder, ...] = ("dmy", "mdy")
        for order in orders:
            self.order = order
            self._read(starts, ends, distinct)
            named = [(cell, point) for cell, point in zip(starts, self.starts, strict=True) if point]
            if all(start.at <= end.at for _, start, end in self.pairs()) and all(
                starmap(_fits_weekday, named)
            ):
                sound.append(order)
        self.order = sound[0] if len(sound) == 1 else None
        self._read(starts, ends, distinct)

    def _read(self, starts: Sequence[Any], ends: Sequence[Any], distinct: set[Any]) -> None:
        self.faults = {}
        points = {cell: self._point(cell) for cell in distinct}
        if points and not any(points.values()) and all("no year" in fault for fault in self.faults.values()):
            self.faults, self.has_years = {}, False
            points = self._without_years([cell for cell in (*starts, *ends) if isinstance(cell, str)])
        self.starts, self.ends = (
            [points[cell] if isinstance(cell, str | int | float) else None for cell in cells]
            for cells in (starts, ends)
        )

    def _without_years(self, cells: Sequence[Any]) -> dict[Any, Point | None]:
        """Excel saves a date as it shows it: 4-Mar. Months well before the first lie a year on."""
        year = self._year or _ANY_YEAR
        points = {cell: self._point(f"{cell} {year}") for cell in cells}
        first = next(filter(None, points.values()), Point(0)).at
        early = [cell for cell, point in points.items() if point and point.at < first - 90 * DAY]
        return points | {cell: self._point(f"{cell} {year + 1}") for cell in early}

    def _point(self, cell: Any) -> Point | None:
        number = as_number(cell)
        try:
            if self.kind == "numbers" and number is not None:
                return Point(number)
            if self.kind == "hours" and (seconds := _time_of_day(str(cell))) is not None:
                return Point(seconds)
            if self.kind == "dates" and (date := _serial(number) or parse_date(str(cell), self.order)):
                moment = date.moment if date.moment.tzinfo else date.moment.replace(tzinfo=UTC)
                return Point(moment.timestamp(), date)
            self.faults[cell] = f"but the others are {self.kind}."
        except DateError as error:
            self.faults[cell] = str(error)
        return None


def holds_dates(profile: Profile) -> bool:
    """Also as the numbers that remain of them where a spreadsheet's format is lost."""
    are_serials = bool(profile) and all(_serial(as_number(cell)) for cell in profile.cells)
    return are_serials or profile.nearly_all("date")


def _fits_weekday(cell: Any, point: Point) -> bool:
    name = str(cell)[:3].lower()
    return name not in _WEEKDAYS or not point.date or _WEEKDAYS[point.date.moment.weekday()] == name


def _serial(days: float | None) -> Date | None:
    if days is None or not USUAL_SERIALS[0] <= days < USUAL_SERIALS[1]:
        return None
    return Date(SERIAL_EPOCH + timedelta(seconds=round(days * DAY)), not days % 1)


def _time_of_day(text: str) -> float | None:
    if (seconds := parse_duration(text)) is not None:
        return seconds
    date = parse_date(f"2001-01-01 {text}", None)
    return (date.moment.replace(tzinfo=None) - datetime(2001, 1, 1)).total_seconds() if date else None
