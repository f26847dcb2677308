"""A file's links as entries of `after`. A summary is the milestone at the end of its subtasks."""

from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any, NamedTuple

from lateless.formats.projects.calendars import Calendars
from lateless.formats.projects.entries import given, spoken
from lateless.formats.projects.markup import Element
from lateless.formats.projects.notes import Notes
from lateless.formats.projects.outline import Activity, is_elapsed, is_percent, unused_id
from lateless.formats.projects.working_days import ALWAYS, WorkingDays
from lateless.limits import Limits

LINK_TYPES = ("FF", "FS", "SF", "SS")
LAG_SECONDS = 6  # Project counts lags in tenths of a minute
_VALUES_PER_LINK = 50


class Link(NamedTuple):
    earlier: Activity
    type: str
    lag: int
    calendar: WorkingDays  # on which the lag counts


def read_links(
    activities: Mapping[int, Activity], calendars: Calendars, lags_follow: str, notes: Notes, limits: Limits
) -> dict[Activity, list[Link]]:
    """Those into each activity. Subtasks take over those that hold back the start of their summary."""
    first = _first_subtasks(list(activities.values()))
    links: dict[Activity, list[Link]] = {}
    handed_down: dict[Activity | None, list[Link]] = {None: []}
    count = 0
    for later in activities.values():
        own = list(handed_down[later.parent])
        for element in later.element.all("PredecessorLink"):
            earlier = activities.get(element.whole("PredecessorUID", -1))
            if not earlier or (element.flag("CrossProject") and not earlier.element.flag("ExternalTask")):
                notes.add("lost link", later.id)
                continue
            owner = {"predecessor": earlier, "successor": later}.get(lags_follow)
            calendar = calendars.get(owner.element.whole("CalendarUID", -1)) if owner else None
            link = _link(element, earlier, later, ALWAYS if lags_follow == "clock" else calendar, calendars)
            if link.type[0] == "S" and earlier.children:
                notes.add("summary start", earlier.id)
                link = link._replace(earlier=first[earlier])
            own.append(link)
        limits.require("arcs", count := count + len(own))
        limits.require("values", _VALUES_PER_LINK * count)
        if later.children:
            handed_down[later] = [link for link in own if link.type[1] == "S"]
            own = [link for link in own if link.type[1] == "F"]
        links[later] = list(dict.fromkeys(own))
    return links


def _link(
    element: Element, earlier: Activity, later: Activity, calendar: WorkingDays | None, calendars: Calendars
) -> Link:
    kind, format = element.whole("Type", 1), element.whole("LagFormat")
    if kind not in range(len(LINK_TYPES)):
        element.refuse("Type", "from 0 to 3")
    size = (
        (earlier.element.seconds("Duration") or earlier.duration) / 100 if is_percent(format) else LAG_SECONDS
    )
    lag = round(element.number("LinkLag") * size) if earlier.is_active and later.is_active else 0
    return Link(
        earlier, LINK_TYPES[kind], lag, ALWAYS if is_elapsed(format) else calendar or calendars.project
    )


def _first_subtasks(activities: Sequence[Activity]) -> dict[Activity, Activity]:
    first: dict[Activity, Activity] = {}
    for activity in reversed(activities):
        candidates = (first[child] for child in activity.children)
        first[activity] = min(candidates, key=lambda each: each.start or datetime.max, default=activity)
    return first


class Linker:
    """Fills `after`. A problem counts a lag in real time or on its own calendar, which is `clock`."""

    def __init__(self, clock: WorkingDays, taken: Counter[str], notes: Notes) -> None:
        self._clock, self._taken, self._notes = clock, taken, notes
        self.waits: list[Activity] = []

    def add(self, link: Link, later: Activity) -> None:
        earlier = link.earlier
        if not later.has_begun and _is_broken(link, later):
            self._notes.add("link broken", later.id)
        if later.has_begun:
            if later.is_finished or later.remaining < later.duration:  # or the link would hold it back
                later.after.append(_entry(link))
        elif earlier.is_finished or (earlier.has_begun and link.type[0] == "S"):
            later.wait_until(earliest_start(link, later))
            later.after += [earlier.id] if earlier.is_finished else []
        elif link.calendar in (self._clock, ALWAYS) or (not link.lag and link.type != "SF"):
            later.after.append(_entry(link))
        elif link.lag > 0:
            later.after.append(_entry(Link(self._wait(link, later), f"F{link.type[1]}", 0, self._clock)))
        else:
            self._notes.add("lag converted", later.id)
            moment = _moment_of(link)
            lag = self._clock.between(moment, link.calendar.after(moment, link.lag)) if moment else link.lag
            later.after.append(_entry(link._replace(lag=lag)))

    def _wait(self, link: Link, later: Activity) -> Activity:
        self._notes.add("lag tasks", later.id)
        id = unused_id(f"Lag before {later.id}", self._taken)
        wait = Activity(Element("Task", later.element.line), id, later.level, None, None, later.parent)
        wait.calendar, wait.duration, wait.remaining = link.calendar, link.lag, link.lag
        wait.after.append(_entry(link._replace(type=f"{link.type[0]}S", lag=0)))
        self.waits.append(wait)
        return wait


def earliest_start(link: Link, later: Activity) -> datetime | None:
    """That the link allows, by the dates in the file."""
    if not (moment := _moment_of(link)):
        return None
    moment = link.calendar.after(moment, link.lag) if link.lag else moment
    if link.type[1] == "S" or not later.duration:
        return moment
    return later.calendar.resumed(later.calendar.after(moment, -later.duration))


def _moment_of(link: Link) -> datetime | None:
    """From which the lag counts, in the file."""
    return link.earlier.finish if link.type[0] == "F" else link.earlier.begun or link.earlier.start


def _is_broken(link: Link, later: Activity) -> bool:
    """In the file. Project lets a hand or a date that must be met overrule a link."""
    since, moment = _moment_of(link), later.start if link.type[1] == "S" else later.finish
    if not (since and moment and later.is_work and link.earlier.is_active):
        return False
    return link.calendar.between(since, moment) < link.lag - 60


def _entry(link: Link) -> str | dict[str, Any]:
    fields = {
        "task": link.earlier.id,
        "type": link.type != "FS" and link.type,
        "lag": link.lag and spoken(link.lag),
        "elapsed": link.lag and link.calendar == ALWAYS,
    }
    return entry if len(entry := given(fields)) > 1 else link.earlier.id
