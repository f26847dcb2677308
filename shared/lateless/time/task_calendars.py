"""The working time of each task: what the plan, its processor and its resources have in common."""

from collections.abc import Iterator, Sequence
from functools import reduce
from operator import and_

import numpy as np

from lateless.instance.arrays import Ints, ints
from lateless.time.calendar import Calendar


class TaskCalendars:
    """A task `needs` the calendars of its resources, and a processor `keeps` its own. 0 stands for none."""

    def __init__(
        self,
        plan: Calendar | None,
        needed: Sequence[Sequence[Calendar]],
        needs: Ints,
        kept: Sequence[Sequence[Calendar]],
        keeps: Ints,
        of_resource: Sequence[Calendar | None],
    ) -> None:
        self.plan, self.of_resource = plan, of_resource
        self.needed, self.needs = needed, needs
        self.kept, self.keeps = kept, keeps
        self.joined = {(0, 0): plan or Calendar.weekly()}  # those asked for so far

    @property
    def has_own(self) -> bool:
        """Whether anything takes more time away than the plan does."""
        return bool(self.needs.any() or self.keeps.any())

    def of(self, needs: int, keeps: int) -> Calendar:
        if (needs, keeps) not in self.joined:
            base, own = (
                (self.of(0, keeps), self.needed[needs]) if needs else (self.of(0, 0), self.kept[keeps])
            )
            self.joined[needs, keeps] = reduce(and_, own, base)
        return self.joined[needs, keeps]

    def groups(self, tasks: Ints | None, processors: Ints) -> Iterator[tuple[Calendar, Ints]]:
        """Each calendar of the tasks on the processors beside them, and the places at which it holds.

        Without tasks, those of the processors alone.
        """
        keys = self.keeps[processors] + (0 if tasks is None else self.needs[tasks] * len(self.kept))
        order = keys.argsort(kind="stable")
        for places in np.split(order, np.flatnonzero(np.diff(keys[order])) + 1):
            if len(places):
                yield self.of(*divmod(int(keys[places[0]]), len(self.kept))), places

    def worked(self, tasks: Ints | None, processors: Ints, moments: Ints) -> Ints:
        worked = ints(len(moments))
        for calendar, places in self.groups(tasks, processors):
            worked[places] = calendar.worked(moments[places])
        return worked

    def stretch(self, tasks: Ints, processors: Ints, ready: Ints, work: Ints) -> tuple[Ints, Ints]:
        """The first working moment from `ready` on, and when `work` is done from there."""
        start, end = ready.copy(), ready.copy()
        for calendar, places in self.groups(tasks, processors):
            places = places[work[places] > 0]
            worked = calendar.worked(ready[places])
            start[places], end[places] = calendar.opening(worked), calendar.closing(worked + work[places])
        return start, end

    def on_plan(self, moments: Ints) -> Ints:
        """Real moments as the plan's working time."""
        return self.plan.worked(moments) if self.plan else moments
