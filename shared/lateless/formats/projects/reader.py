"""Microsoft Project XML (MSPDI) as a problem document."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime
from typing import Any

from lateless.errors import InvalidProblem, UnsupportedFormat
from lateless.formats.draft import Draft
from lateless.formats.options import Reading
from lateless.formats.projects import dates, markup
from lateless.formats.projects.calendars import Calendars
from lateless.formats.projects.entries import given, resource_entries, spoken, task_entry
from lateless.formats.projects.links import Linker, earliest_start, read_links
from lateless.formats.projects.markup import Element
from lateless.formats.projects.notes import Notes
from lateless.formats.projects.outline import Activity, read_outline
from lateless.formats.projects.staffing import Staffing
from lateless.formats.projects.working_days import ALWAYS, DAY, WorkingDays
from lateless.formats.signatures import PROJECTLIBRE, PROJECTLIBRE_XML
from lateless.limits import Limits
from lateless.text.quoting import plain


def read(data: bytes, reading: Reading, limits: Limits) -> Draft:
    if data.startswith(PROJECTLIBRE):
        data = data.rpartition(PROJECTLIBRE_XML)[2]
    project, warnings = markup.parse(data, reading.encoding, limits)
    if project.tag != "Project":
        raise UnsupportedFormat(
            f"This XML begins with <{plain(project.tag)}>, so it is not Microsoft Project XML, "
            "which is the only kind that lateless reads."
        )
    draft = to_draft(project, reading, limits)
    return draft._replace(warnings=[*warnings, *draft.warnings])


def to_draft(project: Element, reading: Reading, limits: Limits, lags_follow: str = "successor") -> Draft:
    """A lag counts on the calendar of the "successor", "predecessor" or "project", or on the "clock"."""
    limits.require("tasks", len(project.all("Tasks", "Task")))
    by_uid, notes, overrides = read_outline(project), Notes(), reading.overrides
    activities = list(by_uid.values())
    if not activities:
        raise InvalidProblem("The project has no tasks.", field="tasks")
    start = _start(project, activities, "start" in overrides)
    calendars = Calendars(project, start.date() if start and "start" not in overrides else date.min, limits)
    staffing = Staffing(project, calendars, _capacities(overrides), notes)
    staffing.assign(by_uid)
    _read_dates(activities, project.date("StartDate") if "start" not in overrides else None, notes)
    links = read_links(by_uid, calendars, lags_follow, notes, limits)
    lagging = [
        link.calendar for each in links.values() for link in each if link.lag and link.calendar != ALWAYS
    ]
    clock = _clock(activities, lagging, calendars, notes)

    linker = Linker(clock, Counter(activity.id for activity in activities), notes)
    now = None if "now" in overrides else dates.present(project, activities, start, notes)
    for activity in activities:
        activity.after += [child.id for child in activity.children]
        for link in links[activity]:
            linker.add(link, activity)
        if project.flag("ScheduleFromStart", True) and not activity.element.all("PredecessorLink"):
            bounds = [now or start, *(earliest_start(link, activity) for link in links[activity])]
            dates.keep_unexplained_start(activity, bounds, notes)
    activities += linker.waits

    if calendars.is_assumed and "calendar" not in overrides:
        notes.add("no calendar")
    if not project.flag("ScheduleFromStart", True):
        notes.add("from finish")
    day = project.whole("MinutesPerDay") * 60
    resources = resource_entries(staffing.workers.values(), activities, clock, calendars, limits)
    has_dues = any(activity.due for activity in activities)
    document = {
        "start": start and start.isoformat(),
        "now": now and now.isoformat(),
        "unit": "days",
        "day_length": clock == calendars.project and 0 < day <= DAY and spoken(day),
        "calendar": clock.to_document(),
        "processors": "unlimited",
        "resources": resources,
        "tasks": [task_entry(activity, start) for activity in activities],
        # A few deadlines leave most tasks free, and a planner expects those early too.
        "options": has_dues and "baseline" not in overrides and {"tie_break": "makespan"},
    }
    rows = [activity.element.line for activity in activities]
    return Draft(given(document), notes.warnings(), rows, ["encoding"])


def _start(project: Element, activities: Sequence[Activity], is_overridden: bool) -> datetime | None:
    """A task that has begun, or was placed by hand, may lie before the project's start."""
    stated = project.date("StartDate")
    starts = [
        activity.element.date("ActualStart") or activity.start
        for activity in activities
        if not stated or dates.is_placed(activity, stated) or activity.element.date("ActualStart")
    ]
    start = min(filter(None, [stated, *starts]), default=None)
    if not (start or is_overridden):
        message = "Nothing says when the project starts. Set start: --start 2027-03-01, or --start today."
        raise InvalidProblem(message, field="start")
    return start


def _capacities(overrides: Mapping[str, Any]) -> dict[str, float]:
    return {str(resource.id): resource.capacity for resource in overrides.get("resource", ())}


def _read_dates(activities: Sequence[Activity], start: datetime | None, notes: Notes) -> None:
    for activity in reversed(activities):
        if activity.children:
            activity.is_finished = all(child.is_finished for child in activity.children)
            ends = (child.finish for child in activity.children)
            activity.finish = activity.finish or max(filter(None, ends), default=None)
        elif activity.is_active:
            dates.read_progress(activity)
    for activity in activities:
        if not activity.is_active:
            notes.add("inactive", activity.id)
            continue
        dates.read_constraints(activity, notes)
        dates.keep_place(activity, start, notes)
        if not (activity.has_begun or dates.is_placed(activity, start)):
            activity.wait_until(activity.parent.release if activity.parent else None)
            activity.wait_until(
                None if activity.children or activity.element.all("PredecessorLink") else start
            )


def _clock(
    activities: Sequence[Activity], lagging: Iterable[WorkingDays], calendars: Calendars, notes: Notes
) -> WorkingDays:
    """The plan's calendar. Others can only take time away from it, so it must take in all of them."""
    working = [activity for activity in activities if activity.remaining]
    for activity in working:
        if calendars.either([calendars.project, activity.calendar]) != calendars.project:
            notes.add("wider clock", activity.id)
    return calendars.either([calendars.project, *lagging, *(activity.calendar for activity in working)])
