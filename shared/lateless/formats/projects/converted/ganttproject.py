"""What MPXJ 16 loses of a .gan file: links of subtasks, yearly holidays, weekend work and vacations."""

from collections import defaultdict
from datetime import date, timedelta
from typing import Any

from defusedxml import ElementTree

from lateless.formats.projects.links import LAG_SECONDS, LINK_TYPES
from lateless.formats.projects.markup import Element

_TYPES = {"1": "SS", "2": "FS", "3": "FF", "4": "SF"}
_DAY = 8 * 3600
_WEEKDAYS = ("sun", "mon", "tue", "wed", "thu", "fri", "sat")
_YEARLY = 2
_YEARS = 30  # for which a yearly holiday is listed


def complete(project: Element, data: bytes) -> None:
    """`project` is MPXJ's XML for the file `data`. Its UIDs are GanttProject's ids plus 1."""
    source = ElementTree.fromstring(data)
    _link(project, source)
    project.parts = [part for part in project.parts if part.tag != "Calendars"]
    calendars = [
        _calendar(source, (project.date("StartDate") or date.today()).year),
        *_vacations(project, source),
    ]
    project.parts.append(_element("Calendars", *calendars))
    project.fields["CalendarUID"] = "0"


def _link(project: Element, source: Any) -> None:
    tasks = {task.whole("UID") - 1: task for task in project.all("Tasks", "Task")}
    for task in tasks.values():
        task.parts = [part for part in task.parts if part.tag != "PredecessorLink"]
        task.fields.pop("Finish", None)  # it was worked out on the incomplete calendar
    for given in source.iterfind("tasks//task"):
        id = int(given.get("id"))
        if given.get("thirdDate-constraint") == "0":  # a date that is switched off
            tasks[id].fields.pop("ConstraintType", None)
        for depend in given.iterfind("depend"):
            kind = LINK_TYPES.index(_TYPES.get(depend.get("type"), "FS"))
            lag = int(depend.get("difference", 0)) * _DAY // LAG_SECONDS
            if later := tasks.get(int(depend.get("id"))):
                later.parts.append(_element("PredecessorLink", PredecessorUID=id + 1, Type=kind, LinkLag=lag))


def _calendar(source: Any, first_year: int) -> Element:
    week = source.find(".//default-week")
    is_free = {"sat": "1", "sun": "1"} if week is None else week.attrib
    if source.find(".//only-show-weekends[@value='true']") is not None:
        is_free = {}
    days = [
        _element("WeekDay", DayType=number, DayWorking=is_free.get(name) != "1")
        for number, name in enumerate(_WEEKDAYS, 1)
    ]
    exceptions = []
    for given in source.iterfind("calendars/date"):
        kind, month, day = given.get("type", "HOLIDAY"), int(given.get("month")), int(given.get("date"))
        if kind != "NEUTRAL":
            fields: dict[str, object] = {"DayWorking": kind == "WORKING_DAY"}
            if year := given.get("year"):
                first = last = date(int(year), month, day)
            else:
                first, last = date(first_year, 1, 1), date(first_year + _YEARS, 1, 1)
                fields |= {"Type": _YEARLY, "Month": month - 1, "MonthDay": day}
            exceptions.append(_exception(first, last, **fields))
    return _element("Calendar", _element("WeekDays", *days), _element("Exceptions", *exceptions), UID=0)


def _vacations(project: Element, source: Any) -> list[Element]:
    away = defaultdict(list)
    for given in source.iterfind("vacations/vacation"):
        first, back = (date.fromisoformat(given.get(name)) for name in ("start", "end"))
        away[int(given.get("resourceid")) + 1].append(
            _exception(first, back - timedelta(1), DayWorking=False)
        )
    for resource in project.all("Resources", "Resource"):
        resource.fields["CalendarUID"] = resource.text("UID")
    return [
        _element("Calendar", _element("Exceptions", *days), UID=uid, BaseCalendarUID=0)
        for uid, days in away.items()
    ]


def _exception(first: date, last: date, **fields: object) -> Element:
    return _element("Exception", _element("TimePeriod", FromDate=first, ToDate=last), **fields)


def _element(tag: str, *parts: Element, **fields: object) -> Element:
    element = Element(tag, 0)
    element.parts, element.fields = list(parts), {name: str(value) for name, value in fields.items()}
    return element
