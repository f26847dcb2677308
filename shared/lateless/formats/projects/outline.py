"""A file's tasks, each with its id and its place in the outline."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from lateless.formats.projects.markup import Element
from lateless.formats.projects.working_days import STANDARD, WorkingDays

# Of DurationFormat and LagFormat. 32 more marks an estimate.
_ELAPSED_FORMATS = (4, 6, 8, 10, 12, 20)
_PERCENT_FORMATS = (19, 20)


@dataclass(eq=False)
class Activity:
    """A task of the file, and what has been worked out about it so far."""

    element: Element
    id: str
    level: int
    start: datetime | None
    finish: datetime | None
    parent: "Activity | None" = None
    children: list["Activity"] = field(default_factory=list)
    calendar: WorkingDays = STANDARD  # when it advances
    duration: int = 0
    remaining: int = 0
    uses: dict[str, float] = field(default_factory=dict)
    release: datetime | None = None
    due: datetime | None = None
    begun: datetime | None = None
    is_finished: bool = False
    after: list[str | dict[str, Any]] = field(default_factory=list)

    @property
    def has_begun(self) -> bool:
        return self.is_finished or bool(self.begun) or self.remaining < self.duration

    @property
    def is_active(self) -> bool:
        return self.element.flag("Active", True)

    @property
    def is_work(self) -> bool:
        return self.is_active and not self.children

    def wait_until(self, moment: datetime | None) -> None:
        self.release = max(filter(None, (self.release, moment)), default=None)

    def end_by(self, moment: datetime | None) -> None:
        self.due = min(filter(None, (self.due, moment)), default=None)


def read_outline(project: Element) -> dict[int, Activity]:
    """By UID, and summaries before their subtasks."""
    elements = [element for element in project.all("Tasks", "Task") if not _is_no_task(element)]
    activities: dict[int, Activity] = {}
    above: list[Activity] = []
    for element, id in zip(elements, ids_of(elements), strict=True):
        if "UID" not in element.fields or element.whole("UID") in activities:
            element.refuse("UID", "a number that no other task has")
        level = element.whole("OutlineLevel", element.text("OutlineNumber").count(".") + 1)
        activity = Activity(element, id, level, element.date("Start"), element.date("Finish"))
        while above and above[-1].level >= level:
            above.pop()
        if above:
            activity.parent = above[-1]
            above[-1].children.append(activity)
        above.append(activity)
        activities[element.whole("UID")] = activity
    return activities


def ids_of(elements: Sequence[Element]) -> list[str]:
    """The names, with the UID where one does not tell its owner apart. A UID outlasts any reordering."""
    counts = Counter(element.text("Name") for element in elements)
    ids, taken = [], counts.copy()
    for element in elements:
        name = element.text("Name")
        if not name or counts[name] > 1:
            name = unused_id(f"{name or element.tag} #{element.whole('UID')}", taken)
        ids.append(name)
    return ids


def unused_id(wanted: str, taken: Counter[str]) -> str:
    """Adds it to `taken`."""
    id = wanted
    while taken[id]:
        taken[wanted] += 1
        id = f"{wanted} ({taken[wanted]})"
    taken[id] += 1
    return id


def is_elapsed(format: int) -> bool:
    return format % 32 in _ELAPSED_FORMATS


def is_percent(format: int) -> bool:
    return format % 32 in _PERCENT_FORMATS


def _is_no_task(element: Element) -> bool:
    """A blank row, or the row that sums up the whole project."""
    level = element.whole("OutlineLevel", -1)
    is_whole = element.whole("UID", -1) == 0 and (level == 0 or (level < 0 and element.flag("Summary")))
    return is_whole or element.flag("IsNull")
