"""A calendar as Project thinks of it: the hours of each weekday, and the dates that differ."""

import operator
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Mapping
from datetime import date, datetime, time, timedelta
from functools import cached_property, lru_cache
from itertools import accumulate, groupby, pairwise
from typing import Any

Hours = tuple[tuple[int, int], ...]  # stretches of a day in seconds, in order and apart
Week = tuple[Hours, ...]  # from Monday

DAY = 86_400
_DAY_NAMES = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_SECOND = timedelta(seconds=1)
_LAST_DAY = date(9000, 1, 1).toordinal()


class WorkingDays:
    def __init__(self, week: Week, special: Mapping[date, Hours] | None = None) -> None:
        self.week = week
        self.special = {
            day: hours for day, hours in sorted((special or {}).items()) if hours != week[day.weekday()]
        }

    def __eq__(self, other: object) -> bool:
        return self is other or (
            isinstance(other, WorkingDays) and (self.week, self.special) == (other.week, other.special)
        )

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def size(self) -> int:
        """Its days and stretches."""
        return sum(len(hours) + 1 for hours in (*self.week, *self.special.values()))

    def on(self, day: date) -> Hours:
        return self.special.get(day, self.week[day.weekday()])

    def merged(self, keep: Callable[[bool, bool], bool], other: "WorkingDays") -> "WorkingDays":
        """The time for which `keep` holds: `operator.or_` gives the union, and `and_` what is common."""
        week = tuple(combined(keep, *pair) for pair in zip(self.week, other.week, strict=True))
        days = self.special.keys() | other.special.keys()
        return WorkingDays(week, {day: combined(keep, self.on(day), other.on(day)) for day in days})

    def between(self, start: datetime, end: datetime) -> int:
        """In working seconds."""
        return self._until(_second_of(end)) - self._until(_second_of(start))

    def after(self, moment: datetime, seconds: int) -> datetime:
        """The first moment that lies so much working time after `moment`, or before it if negative."""
        wanted, today, reach = self._until(_second_of(moment)) + seconds, moment.toordinal() - 1, 8
        while True:
            days = range(max(today - reach, 0), min(today + reach, _LAST_DAY))
            after = bisect_left(days, wanted, key=lambda day: self._until(day * DAY))
            if 0 < after < len(days) or reach > _LAST_DAY:
                break
            reach *= 16
        day = days[max(after - 1, 0)]
        second = wanted - self._until(day * DAY)
        for start, end in self.on(date.fromordinal(day + 1)):
            if second <= end - start:
                return datetime.min + timedelta(day, start + max(second, 0))
            second -= end - start
        return datetime.min + timedelta(day)  # at an end of the calendar

    def resumed(self, moment: datetime) -> datetime:
        """`moment`, or the end of the time off in which it lies."""
        return max(self.after(moment, 1), datetime.min + _SECOND) - _SECOND

    def to_document(self) -> dict[str, Any]:
        """As the `calendar` of a problem document."""
        off: list[Any] = []
        free = [day for day, hours in self.special.items() if not hours]
        for _, run in groupby(enumerate(free), lambda pair: pair[1].toordinal() - pair[0]):
            days = [day.isoformat() for _, day in run]
            off.append(days[0] if len(days) == 1 else [days[0], days[-1]])
        extra: list[Any] = []
        for day, hours in self.special.items():
            if hours:
                usual = self.week[day.weekday()]
                off += _moments(day, combined(operator.gt, usual, hours))
                extra += _moments(day, combined(operator.gt, hours, usual))
        fields = {"week": _week_text(self.week), "off": off, "extra": extra}
        return {name: value for name, value in fields.items() if value}

    @cached_property
    def _hash(self) -> int:
        return hash((self.week, *self.special.items()))

    @cached_property
    def _sums(self) -> tuple[list[int], list[date], list[int]]:
        gains = (length(hours) - length(self.week[day.weekday()]) for day, hours in self.special.items())
        return [0, *accumulate(map(length, self.week))], list(self.special), [0, *accumulate(gains)]

    def _until(self, second: int) -> int:
        in_week, special, gained = self._sums
        days, second = divmod(second, DAY)
        day = date.fromordinal(days + 1)
        today = sum(min(end, second) - start for start, end in self.on(day) if start < second)
        return days // 7 * in_week[7] + in_week[days % 7] + gained[bisect_left(special, day)] + today


ALWAYS = WorkingDays((((0, DAY),),) * 7)
STANDARD = WorkingDays((((8 * 3600, 12 * 3600), (13 * 3600, 17 * 3600)),) * 5 + ((),) * 2)


def length(hours: Hours) -> int:
    return sum(end - start for start, end in hours)


def joined(stretches: Iterable[tuple[int, int]]) -> Hours:
    hours: list[tuple[int, int]] = []
    for start, end in sorted(stretches):
        if hours and start <= hours[-1][1]:
            hours[-1] = (hours[-1][0], max(end, hours[-1][1]))
        elif start < end:
            hours.append((start, end))
    return tuple(hours)


def clock_time(second: int) -> str:
    return f"{second // 3600:02}:{second // 60 % 60:02}"


@lru_cache(1024)
def combined(keep: Callable[[bool, bool], bool], one: Hours, other: Hours) -> Hours:
    edges = [[edge for stretch in hours for edge in stretch] for hours in (one, other)]
    pieces = pairwise(sorted({*edges[0], *edges[1]}))
    # A moment is worked if an odd number of edges lie up to it.
    return joined(
        piece for piece in pieces if keep(*(bisect_right(each, piece[0]) % 2 == 1 for each in edges))
    )


def _second_of(moment: datetime) -> int:
    return (moment - datetime.min) // _SECOND


def _moments(day: date, hours: Hours) -> list[list[str]]:
    midnight = datetime.combine(day, time())
    return [[(midnight + timedelta(seconds=edge)).isoformat() for edge in stretch] for stretch in hours]


def _week_text(week: Week) -> str:
    parts = []
    for hours, run in groupby(zip(_DAY_NAMES, week, strict=True), operator.itemgetter(1)):
        names = [name for name, _ in run]
        days = names[0] if len(names) == 1 else f"{names[0]}-{names[-1]}"
        times = ",".join(f"{clock_time(start)}-{clock_time(end)}" for start, end in hours)
        if hours:
            parts.append(days if hours == ALWAYS.week[0] else f"{days} {times}")
    return "; ".join(parts)
