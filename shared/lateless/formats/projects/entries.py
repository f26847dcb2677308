"""Activities and workers as the tasks and resources of a problem document."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from datetime import datetime
from typing import Any

from lateless.formats.projects.calendars import Calendars
from lateless.formats.projects.outline import Activity, unused_id
from lateless.formats.projects.staffing import Worker
from lateless.formats.projects.working_days import WorkingDays
from lateless.limits import Limits

# A task has no calendar in a problem, so it uses a resource that has one and never runs short.
CALENDAR_SUFFIX = " (calendar)"
# Keys of meta, from which the writer restores what a problem has no field for.
UID, SUMMARY, ACTUAL_START, ACTUAL_FINISH = "UID", "Part of", "Actual start", "Actual finish"
_VALUES_PER_DAY_OFF = 25


def resource_entries(
    workers: Collection[Worker],
    activities: Sequence[Activity],
    clock: WorkingDays,
    calendars: Calendars,
    limits: Limits,
) -> list[dict[str, Any]]:
    """A worker keeps a calendar that none of its tasks leaves. Whatever else limits a task is added."""
    capacity = {worker.id: worker.capacity for worker in workers}
    kept = {}
    for worker in workers:
        worked = calendars.either(
            [worker.calendar, *(each.calendar for each in worker.activities if each.remaining)]
        )
        kept[worker.id] = worker.calendar if worked == worker.calendar else clock
    taken = Counter(id.removesuffix(CALENDAR_SUFFIX) for id in kept if id.endswith(CALENDAR_SUFFIX))
    added: dict[WorkingDays, str] = {}
    for activity in activities:
        own, open_to_it = activity.calendar, calendars.common([clock, *map(kept.__getitem__, activity.uses)])
        if activity.is_finished and activity.duration and activity.begun and activity.finish:
            # So its row has the dates that were recorded, whatever its calendar was.
            activity.duration = max(open_to_it.between(activity.begun, activity.finish), 0)
        elif activity.remaining and open_to_it != own:
            if own not in added:
                added[own] = id = unused_id(calendars.names.get(own, activity.id), taken) + CALENDAR_SUFFIX
                capacity[id], kept[id] = len(activities), own
            activity.uses[added[own]] = 1
    narrower = {id: each for id, each in kept.items() if calendars.common([clock, each]) != clock}
    limits.require("values", _VALUES_PER_DAY_OFF * sum(each.size for each in narrower.values()))
    return [
        given({"id": id, "capacity": _tidy(count), "calendar": id in narrower and narrower[id].to_document()})
        for id, count in capacity.items()
    ]


def task_entry(activity: Activity, start: datetime | None) -> dict[str, Any]:
    element, release = activity.element, activity.release
    ended = activity.finish if activity.is_finished else None
    took_place = ended if activity.children else ended and activity.begun
    meta = {
        UID: element.text("UID") and element.whole("UID"),
        SUMMARY: activity.parent and activity.parent.id,
    }
    if activity.is_work:
        meta |= {ACTUAL_START: _text(activity.begun), ACTUAL_FINISH: _text(ended)}
    entry = {
        "id": activity.id,
        "duration": spoken(activity.duration),
        "release": release and release > (start or datetime.min) and _text(release),
        "due": _text(activity.due),
        "after": activity.after,
        "uses": {id: _tidy(amount) for id, amount in activity.uses.items()},
        "done": activity.is_finished or (activity.duration and 1 - activity.remaining / activity.duration),
        "fixed": took_place and {"start": _text(took_place)},
        "meta": given(meta),
    }
    return given(entry)


def given(fields: Mapping[str, Any]) -> dict[str, Any]:
    """Those that say anything."""
    return {name: value for name, value in fields.items() if value}


def spoken(seconds: int) -> str:
    """In hours, whose length does not depend on a calendar as that of a day does."""
    minutes, second = divmod(abs(seconds), 60)
    parts = zip((*divmod(minutes, 60), second), "hms", strict=True)
    return "-" * (seconds < 0) + ("".join(f"{count}{unit}" for count, unit in parts if count) or "0h")


def _text(moment: datetime | None) -> str | None:
    return moment.isoformat() if moment else None


def _tidy(number: float) -> float:
    return int(number) if number % 1 == 0 else number
