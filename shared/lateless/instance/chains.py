"""How early and how late each task can be by its links alone, with any number of processors."""

from collections.abc import Iterable
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from lateless.instance.arrays import Ints
from lateless.instance.model import Instance
from lateless.instance.rules import FROM_START, TO_END, Rules, least_lags, rigid_tasks


class Reach(NamedTuple):
    """A task that ends after `due` makes itself or a later task as late."""

    release: Ints
    earliest_end: Ints
    due: Ints


class Chains:
    """In plain Python, so that a bottleneck can be verified without the engine."""

    def __init__(self, instance: Instance, rules: Rules) -> None:
        self._instance, links = instance, rules.links
        self._first, self._earlier, self._kind = links.first.data, links.earlier.data, links.kind.data
        self._lag, self._duration = least_lags(links).data, instance.duration.data
        self._rigid = rigid_tasks(instance, rules).data
        self._linked = instance.order[np.diff(links.first)[instance.order] > 0].tolist()

    @cached_property
    def reach(self) -> Reach:
        instance, first, duration = self._instance, self._first, self._duration
        start, end = instance.release.tolist(), (instance.release + instance.duration).tolist()
        for task in self._linked:
            self._follow(task, range(first[task], first[task + 1]), start, end)
        due, latest_start = instance.due.tolist(), (instance.due - instance.duration).tolist()
        for task in reversed(self._linked):
            for link in range(first[task], first[task + 1]):
                before, kind = self._earlier[link], self._kind[link]
                limit = (due if kind & TO_END else latest_start)[task] - self._lag[link]
                if not kind & FROM_START or self._rigid[before]:
                    due[before] = min(due[before], limit + duration[before] * (kind & FROM_START))
                latest_start[before] = min(latest_start[before], limit, due[before] - duration[before])
        return Reach(np.array(start), np.array(end), np.array(due))

    def leading_to(self, task: int) -> list[int]:
        """The tasks that give `task` its earliest end."""
        start, end, release = (
            self.reach.release.data,
            self.reach.earliest_end.data,
            self._instance.release.data,
        )
        chain, wants_end = [task], True
        while True:
            duration, rigid = self._duration[task], bool(self._rigid[task])
            wants_end = rigid or (wants_end and end[task] > start[task] + duration)
            if not (end[task] > release[task] + duration if wants_end else start[task] > release[task]):
                return chain[::-1]
            for link in range(self._first[task], self._first[task + 1]):
                before, kind = self._earlier[link], self._kind[link]
                moment = (start if kind & FROM_START else end)[before] + self._lag[link]
                if (rigid or wants_end == bool(kind & TO_END)) and moment == (
                    end if kind & TO_END else start
                )[task]:
                    break
            chain.append(task := before)
            wants_end = not kind & FROM_START

    def end_of(self, chain: list[int]) -> int:
        """The earliest end of its last task, by the chain alone."""
        start = {task: int(self._instance.release[task]) for task in chain}
        end = {task: start[task] + self._duration[task] for task in chain}
        for before, task in pairwise(chain):
            self._follow(task, self.between(before, task), start, end)
        return end[chain[-1]]

    def between(self, before: int, task: int) -> list[int]:
        return [
            link for link in range(self._first[task], self._first[task + 1]) if self._earlier[link] == before
        ]

    def _follow(
        self,
        task: int,
        links: Iterable[int],
        start: list[int] | dict[int, int],
        end: list[int] | dict[int, int],
    ) -> None:
        for link in links:
            kind = self._kind[link]
            moment = (start if kind & FROM_START else end)[self._earlier[link]] + self._lag[link]
            side = end if kind & TO_END else start
            side[task] = max(side[task], moment)
        end[task] = max(end[task], start[task] + self._duration[task])
        if self._rigid[task]:
            start[task] = end[task] - self._duration[task]
