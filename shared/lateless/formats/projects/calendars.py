"""A file's calendars, each with what it takes from its base."""

import operator
from collections.abc import Callable, Iterable, Iterator, Mapping
from datetime import date, timedelta

from lateless.errors import InvalidProblem
from lateless.formats.projects.markup import Element
from lateless.formats.projects.recurrence import falls_on, rank
from lateless.formats.projects.working_days import DAY, STANDARD, Hours, Week, WorkingDays, joined
from lateless.limits import Limits
from lateless.text.quoting import quoted

_VALUES_PER_DAY = 25
_MOST_STRETCHES = 24  # Project allows 5 in a day
_MOST_BASES = 20  # Project allows 1


class Calendars:
    """Nothing before `since` is kept. A few lines can name many days, so these count against the limits."""

    def __init__(self, project: Element, since: date, limits: Limits) -> None:
        self._elements = {element.whole("UID"): element for element in project.all("Calendars", "Calendar")}
        self._since, self._limits, self._values = since, limits, 0
        self._week_start = project.whole("WeekStartDay")
        self._layers: dict[int, tuple[Week, Mapping[date, Hours], Mapping[date, Hours]]] = {}
        self._read: dict[int, WorkingDays] = {}
        self._combinations: dict[tuple[object, WorkingDays, WorkingDays], WorkingDays] = {}
        self._distinct = {STANDARD: STANDARD}
        self.names: dict[WorkingDays, str] = {}
        uid = project.whole("CalendarUID", next(iter(self._elements), 0))
        self.is_assumed = uid not in self._elements
        self.project = self.get(uid) or STANDARD

    def get(self, uid: int) -> WorkingDays | None:
        if uid in self._elements and uid not in self._read:
            week, work_weeks, exceptions = self._layers_of(uid, 0)
            name = self._elements[uid].text("Name") or str(uid)
            if not any(week):
                message = f"The calendar {quoted(name)} is in use, but its week has no working time."
                raise InvalidProblem(message, field="calendar", row=self._elements[uid].line)
            self._read[uid] = self._kept(WorkingDays(week, {**work_weeks, **exceptions}))
            self.names.setdefault(self._read[uid], name)
        return self._read.get(uid)

    def either(self, calendars: Iterable[WorkingDays]) -> WorkingDays:
        return self._combined(operator.or_, calendars)

    def common(self, calendars: Iterable[WorkingDays]) -> WorkingDays:
        return self._combined(operator.and_, calendars)

    def _combined(self, keep: Callable[[bool, bool], bool], calendars: Iterable[WorkingDays]) -> WorkingDays:
        whole, *others = dict.fromkeys(calendars)
        for other in others:
            if (key := (keep, whole, other)) not in self._combinations:
                self._count(whole.size + other.size)
                self._combinations[key] = self._kept(whole.merged(keep, other))
            whole = self._combinations[key]
        return whole

    def _kept(self, calendar: WorkingDays) -> WorkingDays:
        """Equal calendars become one object, which makes comparing them quick."""
        return self._distinct.setdefault(calendar, calendar)

    def _count(self, days: int) -> None:
        self._values += _VALUES_PER_DAY * days
        self._limits.require("values", self._values)

    def _layers_of(self, uid: int, depth: int) -> tuple[Week, Mapping[date, Hours], Mapping[date, Hours]]:
        """The usual week, the days of other work weeks, and the exceptions. Each outweighs the one before."""
        if uid not in self._elements:
            return STANDARD.week, {}, {}
        if uid not in self._layers:
            element = self._elements[uid]
            if depth > _MOST_BASES:
                element.refuse("BaseCalendarUID", "a calendar that is not based on this one")
            base = element.whole("BaseCalendarUID", -1)
            is_base = base == uid or element.flag("IsBaseCalendar")
            week, work_weeks, exceptions = self._layers_of(-1 if is_base else base, depth + 1)
            self._count(len(work_weeks) + len(exceptions))
            own = _weekdays(element)
            self._layers[uid] = (
                tuple(own.get(day, hours) for day, hours in enumerate(week)),
                {**work_weeks, **dict(self._work_weeks(element))},
                {**exceptions, **dict(self._exceptions(element))},
            )
        return self._layers[uid]

    def _work_weeks(self, calendar: Element) -> Iterator[tuple[date, Hours]]:
        for work_week in calendar.all("WorkWeeks", "WorkWeek"):
            own = _weekdays(work_week)
            yield from ((day, own[day.weekday()]) for day in self._days(work_week) if day.weekday() in own)

    def _exceptions(self, calendar: Element) -> Iterator[tuple[date, Hours]]:
        # Project 2003 lists them among the weekdays. Later versions repeat them there, some only in part.
        old = [day for day in calendar.all("WeekDays", "WeekDay") if day.whole("DayType") == 0]
        for exception in sorted(calendar.all("Exceptions", "Exception"), key=rank) or old:
            if period := _period(exception):
                days = filter(falls_on(exception, period[0], self._week_start), self._days(exception))
                yield from dict.fromkeys(days, _hours(exception)).items()

    def _days(self, element: Element) -> list[date]:
        if not (period := _period(element)):
            return []
        first = max(period[0], self._since)
        self._count(max(count := (period[1] - first).days + 1, 0))
        return [first + timedelta(number) for number in range(count)]


def _period(element: Element) -> tuple[date, date] | None:
    for period in element.all("TimePeriod"):
        if first := period.date("FromDate"):
            return first.date(), (period.date("ToDate") or first).date()
    return None


def _weekdays(element: Element) -> dict[int, Hours]:
    days = element.all("WeekDays", "WeekDay") or element.all("WeekDay")
    return {(day.whole("DayType") - 2) % 7: _hours(day) for day in days if 1 <= day.whole("DayType") <= 7}


def _hours(day: Element) -> Hours:
    times = day.all("WorkingTimes", "WorkingTime")
    if not day.flag("DayWorking", bool(times)):
        return ()
    if len(times) > _MOST_STRETCHES:
        raise InvalidProblem(f"A day has more than {_MOST_STRETCHES} working times.", row=day.line)
    stretches = []
    for time in times:
        start, end = time.time_of_day("FromTime"), time.time_of_day("ToTime")
        stretches.append((start, end if start < end < DAY - 60 else DAY))  # midnight is 00:00 or 23:59
    return joined(stretches) or STANDARD.week[0]
