"""Who works on each task, for how long, and on which calendar."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

from lateless.formats.projects.calendars import Calendars
from lateless.formats.projects.markup import Element
from lateless.formats.projects.notes import Notes
from lateless.formats.projects.outline import Activity, ids_of, is_elapsed, is_percent
from lateless.formats.projects.working_days import ALWAYS, WorkingDays

_WORK = 1  # the Type of people and machines; materials and costs take no time
_FOR_EVER = datetime(2049, 1, 1)  # Project 2010 knows no later year, so its end stands for "no end"
_ROUNDING = 0.01


@dataclass(eq=False)
class Worker:
    id: str
    capacity: float
    calendar: WorkingDays
    available_from: datetime | None
    activities: list[Activity] = field(default_factory=list)


class _Assignment(NamedTuple):
    worker: Worker
    units: float
    seconds: float  # for which the worker is busy; 0 if the file does not say


class Staffing:
    def __init__(
        self, project: Element, calendars: Calendars, capacities: Mapping[str, float], notes: Notes
    ) -> None:
        """`capacities` win over the file's."""
        self._project, self._calendars, self._capacities, self._notes = project, calendars, capacities, notes
        elements = project.all("Resources", "Resource")
        self._listed = {
            element.whole("UID"): (element, id)
            for element, id in zip(elements, ids_of(elements), strict=True)
        }
        self.workers: dict[int, Worker] = {}

    def assign(self, activities: Mapping[int, Activity]) -> None:
        """Gives each activity its calendar, its duration and what it uses."""
        crews: dict[Activity, list[_Assignment]] = {activity: [] for activity in activities.values()}
        for element in self._project.all("Assignments", "Assignment"):
            activity = activities.get(element.whole("TaskUID", -1))
            if activity and activity.is_active and (assignment := self._assignment(element, activity)):
                crews[activity].append(assignment)
        for activity, crew in crews.items():
            activity.calendar = self._calendar(activity, crew)
            if activity.is_work:
                activity.duration = self._duration(activity, crew)
            for assignment in crew if activity.duration else ():
                self._hold(activity, assignment)

    def _assignment(self, element: Element, activity: Activity) -> _Assignment | None:
        uid, units = element.whole("ResourceUID", -1), element.number("Units", 1)
        resource, id = self._listed.get(uid, (None, ""))
        if not resource:
            if uid > 0:  # Project gives a task without resources an assignment to -65535
                self._notes.add("lost resource", activity.id)
            return None
        is_worker = resource.whole("Type", _WORK) == _WORK and not resource.flag("IsCostResource")
        if not is_worker or resource.flag("IsBudget") or units <= 0 or not (uid or resource.text("Name")):
            return None
        if activity.children:
            self._notes.add("summary staff", activity.id)
            return None
        if uid not in self.workers:
            self.workers[uid] = self._worker(resource, id)
        units = max(round(units, 4), 1e-4)
        return _Assignment(self.workers[uid], units, (element.seconds("Work") or 0) / units)

    def _worker(self, resource: Element, id: str) -> Worker:
        periods = resource.all("AvailabilityPeriods", "AvailabilityPeriod") or [resource]
        stated = resource.number("MaxUnits", 1)
        units = [period.number("AvailableUnits", stated) for period in periods]
        if len(periods) > 1 or (periods[0].date("AvailableTo") or _FOR_EVER) < _FOR_EVER:
            self._notes.add("availability", id)
        # MaxUnits is that of the day on which the file was saved, which may lie in none of the periods.
        capacity = next((count for count in (stated * (stated in units), *units) if count > 0), 1)
        return Worker(
            id,
            self._capacities.get(id, max(round(capacity, 4), 1e-4)),
            self._calendars.get(resource.whole("CalendarUID", -1)) or self._calendars.project,
            min(period.date("AvailableFrom") or datetime.min for period in periods),
        )

    def _calendar(self, activity: Activity, crew: Sequence[_Assignment]) -> WorkingDays:
        calendars, element = self._calendars, activity.element
        if is_elapsed(format := element.whole("DurationFormat")) and not is_percent(format):
            return ALWAYS
        own = calendars.get(element.whole("CalendarUID", -1))
        if not crew or (own and element.flag("IgnoreResourceCalendar")):
            return own or calendars.project
        theirs = [assignment.worker.calendar for assignment in crew]
        if len({calendar.week for calendar in theirs}) == 1:
            staffed = calendars.common(theirs)
        else:
            staffed = calendars.either(theirs)
            self._notes.add("in turns", activity.id)
        both = calendars.common([staffed, own or staffed])
        return both if any(both.week) else own or staffed

    def _duration(self, activity: Activity, crew: Sequence[_Assignment]) -> int:
        element, start, finish = activity.element, activity.start, activity.finish
        given, work = element.seconds("Duration"), element.seconds("Work")
        longest = round(max((assignment.seconds for assignment in crew), default=0))
        span = max(activity.calendar.between(start, finish), 0) if start and finish else None
        if span is not None and is_percent(element.whole("DurationFormat")):
            return span  # ProjectLibre can save a duration as a percentage of nothing
        if given is None:
            if span is None and not (longest or work or element.flag("Milestone")):
                self._notes.add("no duration", activity.id)
            return longest or work or 0 if span is None else span
        if span is not None and span < given and self._is_shared_alone(activity, crew):
            # Project's duration takes in the days on which only some of them work.
            self._notes.add("together", activity.id)
            return max(min(longest, given), span)
        if (
            span is not None
            and abs(span - given) > 60
            and not (element.date("ActualStart") or element.number("PercentComplete"))
        ):
            self._notes.add("split", activity.id)
        return given

    def _is_shared_alone(self, activity: Activity, crew: Sequence[_Assignment]) -> bool:
        theirs = {assignment.worker.calendar for assignment in crew}
        return len(theirs) > 1 and activity.calendar != self._calendars.either(theirs)

    def _hold(self, activity: Activity, assignment: _Assignment) -> None:
        worker = assignment.worker
        if worker.id not in activity.uses:
            worker.activities.append(activity)
        units = activity.uses.get(worker.id, 0) + assignment.units
        activity.uses[worker.id] = round(min(units, worker.capacity), 4)
        if units > worker.capacity:
            self._notes.add("overbooked", worker.id)
        if 0 < assignment.seconds < activity.duration * (1 - _ROUNDING):
            self._notes.add("part time", activity.id)
        activity.wait_until(worker.available_from)
