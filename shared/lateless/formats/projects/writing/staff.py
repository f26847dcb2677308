"""Processors and resources as Project's resources, and their assignments."""

from typing import NamedTuple

from lateless.formats.projects.entries import CALENDAR_SUFFIX
from lateless.formats.projects.working_days import WorkingDays
from lateless.formats.projects.writing.calendars import WrittenCalendars
from lateless.formats.projects.writing.items import Item
from lateless.formats.projects.writing.markup import Fields, span
from lateless.problem import Problem
from lateless.problem.document import Id, Processor, Resource, as_calendar


class Member(NamedTuple):
    uid: int | None  # None where it only stands for a calendar
    name: str
    calendar: WorkingDays


class Staff:
    """A processor is listed once it has a task, and the lanes of an unlimited plan never are."""

    def __init__(self, problem: Problem, calendars: WrittenCalendars) -> None:
        document, self._calendars = problem.encoded.document, calendars
        self.resources: Fields = []
        self.assignments: Fields = []
        processors = () if document.processors == "unlimited" else problem.processors
        self._processors = {str(each.id): each for each in processors}
        self._listed: dict[Id, Member] = {}
        self._members = {str(each.id): self._member(each, each.capacity) for each in document.resources}

    def crew_of(self, item: Item) -> list[tuple[Member, float]]:
        """With the units of each."""
        crew = [(self._members[str(id)], units) for id, units in (item.task.uses or {}).items() if units]
        if not (processor := self._processors.get(str(item.row.processor))):
            return crew
        if processor.id not in self._listed:
            self._listed[processor.id] = self._member(processor, 1)
        return [(self._listed[processor.id], 1), *crew]

    def assign(self, item: Item, member: Member, units: float, duration: int, remaining: int) -> None:
        fields = [
            ("UID", len(self.assignments) + 1),
            ("TaskUID", item.uid),
            ("ResourceUID", member.uid),
            ("ActualWork", span(units * (duration - remaining))),
            ("Finish", item.end),
            ("RemainingWork", span(units * remaining)),
            ("Start", item.start),
            ("Units", units),
            ("Work", span(units * duration)),
        ]
        self.assignments.append(("Assignment", fields))

    def _member(self, given: Processor | Resource, capacity: float) -> Member:
        name = given.id if isinstance(given.id, str) else f"{type(given).__name__} {given.id}"
        calendar = self._calendars.within_plan(as_calendar(given.calendar))
        if name.endswith(CALENDAR_SUFFIX) and given.calendar:
            return Member(None, name.removesuffix(CALENDAR_SUFFIX), calendar)
        uid, own = len(self.resources) + 1, self._calendars.uid_for_resource(calendar, name)
        fields = [("UID", uid), ("ID", uid), ("Name", name), ("Type", 1), ("MaxUnits", capacity)]
        self.resources.append(("Resource", [*fields, ("CalendarUID", own)]))
        return Member(uid, name, calendar)
