"""A problem on its way to arrays, which the rules' modules fill in and change in turn."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from lateless.instance.arrays import Flags, Ints, Lists
from lateless.instance.choices import Choices
from lateless.instance.rules import Links, Resources, Setups
from lateless.problem.document import Document, Id
from lateless.problem.place import Place
from lateless.time.task_calendars import TaskCalendars


@dataclass(kw_only=True)
class Draft:
    """Moments count real time, and spans the plan's working time."""

    document: Document
    processor_ids: Sequence[Id]
    order: Ints
    choices: Choices
    release: Ints
    available_from: Ints
    links: Links
    resources: Resources
    setups: Setups
    calendars: TaskCalendars
    unbroken: Flags
    pinned: Flags
    step: int  # run times that are worked out are rounded up to multiples of this
    warnings: list[str] = field(default_factory=list)

    def place(self, task: int) -> Place:
        return Place("task", self.document.tasks[task].id, int(task))


def row_of(lists: Lists, index: int) -> slice:
    return slice(lists.first[index], lists.first[index + 1])
