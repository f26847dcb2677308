"""A problem's calendars as Project's: by the wall clock, with holidays as exceptions."""

import operator
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from functools import cache
from itertools import groupby

from lateless.formats.projects.working_days import (
    ALWAYS,
    DAY,
    Hours,
    WorkingDays,
    clock_time,
    combined,
    joined,
)
from lateless.formats.projects.writing.markup import Fields
from lateless.problem import Problem
from lateless.problem.document import Calendar, as_calendar
from lateless.problem.timeline import lay_out
from lateless.problem.times import survey
from lateless.time import calendar as timed
from lateless.time.ticks import GRAIN
from lateless.time.week import parse_week


class WrittenCalendars:
    """Exceptions are listed up to the moment `until`."""

    def __init__(self, problem: Problem, until: datetime) -> None:
        document, self._clock = problem.encoded.document, problem.encoded.clock
        self._timed = lay_out(document, survey(document)).calendars
        self._until = round(self._clock.offset_of(until) * (self._clock.unit_seconds or 1)) * GRAIN
        self.plan = self._working_days(as_calendar(document.calendar))
        self._uids = {self.plan: 1}
        self.elements = [("Calendar", _base(1, "Plan", self.plan))]
        self.within_plan = cache(lambda given: self.plan.merged(operator.and_, self._working_days(given)))

    def uid_of(self, calendar: WorkingDays, name: str) -> int:
        """As a base calendar, which gets `name` if it is new."""
        if calendar not in self._uids:
            self._uids[calendar] = uid = len(self.elements) + 1
            self.elements.append(("Calendar", _base(uid, name, calendar)))
        return self._uids[calendar]

    def uid_for_resource(self, calendar: WorkingDays, name: str) -> int:
        """Project wants each resource to have a calendar of its own, based on another."""
        base, uid = self.uid_of(calendar, f"Hours of {name}"), len(self.elements) + 1
        self.elements.append(
            ("Calendar", [("UID", uid), ("Name", name), ("IsBaseCalendar", 0), ("BaseCalendarUID", base)])
        )
        return uid

    def _working_days(self, given: Calendar) -> WorkingDays:
        if given not in self._timed:
            return ALWAYS
        pattern = timed.ALWAYS if given.week is None else parse_week(given.week).pattern
        stretches = [(opens // GRAIN, closes // GRAIN) for opens, closes in timed.stretches_of(pattern)]
        week = tuple(
            joined((max(opens - day, 0), min(closes - day, DAY)) for opens, closes in stretches)
            for day in range(0, 7 * DAY, DAY)
        )
        special: dict[date, Hours] = {}
        calendar = self._timed[given]
        edges = [*calendar.begins.clip(0, self._until).tolist(), self._until]
        for piece, number in enumerate(calendar.pattern.tolist()):
            # A day off or an extra shift is a piece in which nothing or everything is worked.
            if (own := calendar.patterns[number]) in (timed.NEVER, timed.ALWAYS) and own != pattern:
                for day, hours in self._days(edges[piece], edges[piece + 1]):
                    so_far = special.get(day, week[day.weekday()])
                    special[day] = combined(operator.or_ if own else operator.gt, so_far, hours)
        return WorkingDays(week, special)

    def _days(self, opens: int, closes: int) -> Iterator[tuple[date, Hours]]:
        size = GRAIN * (self._clock.unit_seconds or 1)
        first, last = (self._clock.date_at(edge / size).replace(tzinfo=None) for edge in (opens, closes))
        midnight = datetime.combine(first, time())
        while opens < closes and midnight < last:
            start, end = (round((edge - midnight).total_seconds()) for edge in (first, last))
            yield midnight.date(), joined([(max(start, 0), min(end, DAY))])
            midnight += timedelta(1)


def _base(uid: int, name: str, calendar: WorkingDays) -> Fields:
    week = [("WeekDay", [("DayType", day + 1), *_hours(calendar.week[day - 1])]) for day in range(7)]
    exceptions = []
    places = enumerate(calendar.special.items())
    for (_, hours), run in groupby(places, lambda each: (each[1][0].toordinal() - each[0], each[1][1])):
        days = [day for _, (day, _) in run]
        period = [("FromDate", f"{days[0]}T00:00:00"), ("ToDate", f"{days[-1]}T23:59:00")]
        fields = [("EnteredByOccurrences", 0), ("TimePeriod", period), ("Occurrences", 1), ("Type", 1)]
        exceptions.append(("Exception", [*fields, *_hours(hours)]))
    fields = [("UID", uid), ("Name", name), ("IsBaseCalendar", 1), ("BaseCalendarUID", -1)]
    return [*fields, ("WeekDays", week), ("Exceptions", exceptions)]


def _hours(hours: Hours) -> Fields:
    times = [
        ("WorkingTime", [("FromTime", f"{clock_time(start)}:00"), ("ToTime", f"{clock_time(end % DAY)}:00")])
        for start, end in hours
        if start // 60 < end // 60
    ]
    return [("DayWorking", int(bool(times))), ("WorkingTimes", times)]
