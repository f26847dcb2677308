"""Small invented files in Microsoft Project XML. 1 March 2027 is a Monday."""

import shutil
from datetime import datetime
from importlib.util import find_spec
from xml.sax.saxutils import escape

import pytest

import lateless

needs_mpxj = pytest.mark.skipif(
    not (find_spec("mpxj") and shutil.which("java")), reason="no mpxj, or no Java"
)

FF, FS, SF, SS = range(4)
OFFICE_HOURS = [("08:00:00", "12:00:00"), ("13:00:00", "17:00:00")]


def march(day, hour=8):
    return f"2027-03-{day:02}T{hour:02}:00:00"


def hours(count):
    return f"PT{count}H0M0S"


def element(tag, *parts, **fields):
    texts = "".join(
        f"<{name}>{escape(str(value))}</{name}>" for name, value in fields.items() if value is not None
    )
    return f"<{tag}>{texts}{''.join(parts)}</{tag}>\n"


def task(uid, name, days=1, *parts, **fields):
    duration = None if days is None else hours(round(days * 8))
    return element("Task", *parts, **{"UID": uid, "Name": name, "Duration": duration, **fields})


def link(uid, kind=FS, days=0, **fields):
    return element(
        "PredecessorLink", **{"PredecessorUID": uid, "Type": kind, "LinkLag": days * 4800, **fields}
    )


def working_times(stretches):
    return element("WorkingTimes", *(element("WorkingTime", FromTime=a, ToTime=b) for a, b in stretches))


def week(days=range(2, 7), stretches=OFFICE_HOURS):
    """Project numbers the days from Sunday, which is 1."""
    return element(
        "WeekDays",
        *(
            element(
                "WeekDay", working_times(stretches * (day in days)), DayType=day, DayWorking=int(day in days)
            )
            for day in range(1, 8)
        ),
    )


def period(first, last=None):
    return element("TimePeriod", FromDate=f"{first}T00:00:00", ToDate=f"{last or first}T23:59:00")


def exception(first, last=None, stretches=(), **fields):
    working = int(bool(stretches))
    return element("Exception", period(first, last), working_times(stretches), DayWorking=working, **fields)


def calendar(uid, *parts, exceptions=(), **fields):
    return element("Calendar", *parts, element("Exceptions", *exceptions), UID=uid, **fields)


def resource(uid, name, *parts, **fields):
    return element("Resource", *parts, UID=uid, Name=name, **fields)


def assignment(task, resource, **fields):
    return element("Assignment", TaskUID=task, ResourceUID=resource, **fields)


def project(*tasks, calendars=(), resources=(), assignments=(), **fields):
    """Calendar 1 is the project's, and has the usual week unless it is given."""
    if not any(each.startswith("<Calendar><UID>1<") for each in calendars):
        calendars = [calendar(1, week(), Name="Standard"), *calendars]
    groups = {"Calendars": calendars, "Tasks": tasks, "Resources": resources, "Assignments": assignments}
    fields = {"StartDate": march(1), "CalendarUID": 1, "MinutesPerDay": 480, **fields}
    return element("Project", *(element(tag, *parts) for tag, parts in groups.items()), **fields).encode()


def dates_of(result):
    def short(moment):
        date = datetime.fromisoformat(moment)
        return f"{date:%a} {date.day} {date:%H:%M}"

    return {row.id: f"{short(row.start)} - {short(row.end)}" for row in result.schedule}


def planned(data, **options):
    """Each task's dates, as "Mon 1 08:00 - Tue 2 17:00", and the warnings as one text."""
    result = lateless.solve(lateless.read(data, **options))
    return dates_of(result), "\n".join(result.warnings)


RICH_PROJECT = project(
    task(1, "phase", OutlineLevel=1, Deadline=march(9), Start=march(1)),
    task(2, "dig", 2, OutlineLevel=2, PercentComplete=50, ActualStart=march(1), Finish=march(2, 17)),
    task(3, "pour", 1, link(2, 1, 1, LagFormat=7), OutlineLevel=2, ConstraintType=3, ConstraintDate=march(9)),
    task(4, "cure", 3, link(1, 3, -1, LagFormat=19), link(3, 0, 1), OutlineLevel=1, DurationFormat=8),
    calendars=[
        calendar(2, BaseCalendarUID=1, exceptions=[exception("2027-03-04", Type=5, Period=1, MonthItem=7)])
    ],
    resources=[resource(1, "Ann", MaxUnits=1, CalendarUID=2, AvailableFrom=march(1))],
    assignments=[assignment(3, 1, Units=1, Work=hours(8))],
    StatusDate=march(2),
)
