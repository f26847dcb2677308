"""The project and its tasks.

Project works out the dates anew when it opens a file. So a task that no link holds in its place gets
the constraint "start no earlier than".
"""

import operator
from collections.abc import Sequence
from datetime import datetime, timedelta
from functools import cache, reduce

from lateless.errors import InvalidProblem, LimitExceeded, UnsupportedFormat
from lateless.formats.projects.entries import ACTUAL_FINISH, ACTUAL_START, SUMMARY, UID
from lateless.formats.projects.links import LAG_SECONDS, LINK_TYPES
from lateless.formats.projects.working_days import WorkingDays, length
from lateless.formats.projects.writing.calendars import WrittenCalendars
from lateless.formats.projects.writing.items import Item, local_date, meta_of, outlined_items
from lateless.formats.projects.writing.markup import Fields, project_markup, span
from lateless.formats.projects.writing.staff import Member, Staff
from lateless.problem import Problem
from lateless.problem.document import Link
from lateless.result import Result, Row
from lateless.time.durations import Lengths

_YEARS = range(1984, 2150)
_MOST_TASKS = 100_000
_HOURS, _ELAPSED_HOURS, _DAYS = 5, 6, 7  # of DurationFormat and LagFormat
_START_FROM = 4
_OWN_KEYS = (UID, SUMMARY, ACTUAL_START, ACTUAL_FINISH)


def write(problem: Problem | None, result: Result, rows: Sequence[Row]) -> bytes:
    if problem is None or len(rows) < len(result.schedule):
        raise UnsupportedFormat(
            "Project XML holds the whole plan, so it takes the problem and all processors."
        )
    if not problem.encoded.clock.start:
        message = "Project XML needs dates, and this plan has none. Give it a start and a unit."
        raise InvalidProblem(message, field="start")
    if len(rows) > _MOST_TASKS:
        message = f"Project XML is written for at most {_MOST_TASKS:,} tasks. Write CSV instead."
        raise LimitExceeded(message, limit="project_tasks")
    return project_markup(_Writer(problem, rows).project())


class _Writer:
    def __init__(self, problem: Problem, rows: Sequence[Row]) -> None:
        self._clock = clock = problem.encoded.clock
        self._items = outlined_items(problem, rows)
        self._start, self._now = local_date(clock, 0), local_date(clock, problem.encoded.now)
        self._end = max(item.end for item in self._items.values())
        if self._start.year not in _YEARS or self._end.year not in _YEARS:
            raise InvalidProblem(
                "Project knows only the years 1984 to 2149, and this plan leaves them.", field="start"
            )
        self._calendars = WrittenCalendars(problem, self._end + timedelta(366))
        self._plan = self._calendars.plan
        self._day = (clock.frame.lengths if clock.frame else Lengths()).days
        self._common = cache(lambda *each: reduce(lambda one, other: one.merged(operator.and_, other), each))
        self._staff = Staff(problem, self._calendars)

    def project(self) -> Fields:
        tasks = [("Task", self._task(item, number)) for number, item in enumerate(self._items.values(), 1)]
        return [
            ("SaveVersion", 14),
            ("ScheduleFromStart", 1),
            ("StartDate", self._start),
            ("FinishDate", self._end),
            ("CalendarUID", 1),
            ("MinutesPerDay", max(self._day // 60, 1)),
            ("MinutesPerWeek", max(sum(map(length, self._plan.week)) // 60, 1)),
            ("StatusDate", self._now if self._now > self._start else None),
            ("Calendars", self._calendars.elements),
            ("Tasks", tasks),
            ("Resources", self._staff.resources),
            ("Assignments", self._staff.assignments),
        ]

    def _task(self, item: Item, number: int) -> Fields:
        task, done = item.task, item.done
        crew = [] if item.subtasks or item.start == item.end else self._staff.crew_of(item)
        calendar = self._common(self._plan, *dict.fromkeys(member.calendar for member, _ in crew))
        duration, remaining = self._lengths(item, calendar)
        for member, units in crew:
            if member.uid:
                self._staff.assign(item, member, units, duration, remaining)
        within = {str(each.task.id) for each in item.subtasks}
        after = [each if isinstance(each, Link) else Link(each) for each in task.after]
        own = self._own_calendar(calendar, [member for member, _ in crew], number)
        links = [
            (link, self._lag(link, item, self._plan if own < 0 else calendar))
            for link in after
            if str(link.task) not in within
        ]
        is_free = not (item.subtasks or done or self._is_held(item, links, calendar))
        held_from = item.start if is_free else None if done else self._within_years(task.release or None)
        notes = (f"{key}: {value}" for key, value in meta_of(task).items() if key not in _OWN_KEYS)
        return [
            ("UID", item.uid),
            ("ID", number),
            ("Name", None if task.id == f"Task #{item.uid}" else str(task.id).removesuffix(f" #{item.uid}")),
            ("Active", 1),
            ("Manual", 0),
            ("Type", 0),
            ("OutlineLevel", item.level),
            ("Start", item.start),
            ("Finish", item.end),
            ("Duration", span(duration)),
            ("DurationFormat", self._format(duration)),
            ("EffortDriven", 0),
            ("Milestone", int(not (duration or item.subtasks))),
            ("Summary", int(bool(item.subtasks))),
            ("PercentComplete", 100 if done == 1 else min(round(100 * done), 99)),
            ("ActualStart", item.start if done else None),
            ("ActualFinish", item.end if done == 1 else None),
            ("ActualDuration", span(duration - remaining)),
            ("RemainingDuration", span(remaining)),
            ("ConstraintType", _START_FROM if held_from else 0),
            ("CalendarUID", own),
            ("ConstraintDate", held_from),
            ("Deadline", self._within_years(task.due)),
            ("Notes", "\n".join(notes)),
            *(("PredecessorLink", self._link(link, lag)) for link, lag in links),
        ]

    def _lengths(self, item: Item, calendar: WorkingDays) -> tuple[int, int]:
        """Of the whole task and of its rest, in working seconds."""
        duration = max(calendar.between(item.start, item.end), 0)
        if item.done in (0, 1):
            return duration, 0 if item.done else duration
        remaining = calendar.between(max(local_date(self._clock, item.row.start), self._now), item.end)
        return round(remaining / (1 - item.done)), remaining

    def _own_calendar(self, calendar: WorkingDays, crew: Sequence[Member], number: int) -> int:
        """Without one, a task in Project advances while any of its resources works."""
        if ({member.calendar for member in crew if member.uid} or {self._plan}) == {calendar}:
            return -1
        names = (member.name for member in crew if not member.uid and member.calendar == calendar)
        return self._calendars.uid_of(calendar, next(names, f"Hours of task {number}"))

    def _lag(self, link: Link, item: Item, calendar: WorkingDays) -> int:
        """Project counts it on the task's own `calendar`, where the full lag might push the task on."""
        earlier = self._items[str(link.task)]
        one, other = earlier.row, item.row
        crosses = one.processor != other.processor and one.start != one.end and other.start != other.end
        lag = round((link.lag + link.transfer * crosses) * (self._clock.unit_seconds or 1))
        if lag <= 0 or link.elapsed or calendar == self._plan or item.done:
            return lag
        return min(lag, calendar.between(earlier.moment(link.type[0]), item.moment(link.type[1])))

    def _is_held(self, item: Item, links: Sequence[tuple[Link, int]], calendar: WorkingDays) -> bool:
        """Whether Project would surely start the task no earlier by itself."""
        for link, lag in links:
            earlier = self._items[str(link.task)]
            is_plain = not lag or (calendar == self._plan and not link.elapsed)
            since = earlier.moment(link.type[0])
            if link.type[1] == "S" and is_plain and calendar.between(since, item.start) <= lag:
                return True
        return calendar.between(self._start, item.start) <= 0

    def _link(self, link: Link, lag: int) -> Fields:
        return [
            ("PredecessorUID", self._items[str(link.task)].uid),
            ("Type", LINK_TYPES.index(link.type)),
            ("LinkLag", lag // LAG_SECONDS),
            ("LagFormat", _ELAPSED_HOURS if link.elapsed else self._format(lag)),
        ]

    def _within_years(self, moment: float | None) -> datetime | None:
        try:
            date = None if moment is None else local_date(self._clock, moment)
        except (OverflowError, ValueError):
            return None
        return date if date and date.year in _YEARS else None

    def _format(self, seconds: int) -> int:
        return _HOURS if seconds % self._day else _DAYS
