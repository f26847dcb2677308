"""Checks a schedule against its problem, in plain numpy and apart from the engine."""

from collections.abc import Generator, Iterator

import numpy as np

from lateless.instance.arrays import Flags, Ints, owners, stable_order
from lateless.instance.rules import ELAPSED, FROM_START, TO_END, Rules, choices_of
from lateless.problem import Problem
from lateless.problem.rules.assembly import World
from lateless.problem.rules.draft import row_of
from lateless.result.timing import Timing, setups_of
from lateless.text.quoting import quoted

_MOST_OF_A_KIND = 10


def schedule_faults(problem: Problem, timing: Timing, tolerance: float = 0) -> Iterator[str]:
    """Each broken constraint as a sentence, the first few of each kind. `tolerance` is in ticks."""
    check, rules = _Check(problem, timing, tolerance), problem.encoded.rules
    yield from check.placements()
    yield from check.links(rules) if rules else check.arcs()
    yield from check.overlaps()
    if rules:
        yield from check.pins_and_setups(rules)
        yield from check.resources(rules)


class _Check:
    def __init__(self, problem: Problem, timing: Timing, tolerance: float) -> None:
        self._problem, self._timing, self._tolerance = problem, timing, tolerance
        self._instance, self._world = problem.encoded.instance, problem.encoded.world

    def placements(self) -> Iterator[str]:
        instance, world, (start, end, processor, real) = self._instance, self._world, self._timing
        work = choices_of(instance, self._problem.encoded.rules).on(np.arange(len(start)), processor)
        is_open = ~world.past.finished if world else True
        for task in _first((work < 0) & is_open):
            yield f"{self._name(task)} may not run on processor {self._processor(task)}."
        work = np.where(
            work < 0, instance.run_time[instance.speed_class[processor], np.arange(len(start))], work
        )
        length, tolerance = end - start, self._tolerance
        early = start + tolerance < np.maximum(instance.release, instance.available_from[processor])
        if world and real:
            work, tolerance = work * world.tick, tolerance * world.tick
            early = real[0] + tolerance < np.maximum(world.release, world.available_from[processor])
            length = yield from self._time_off(world, real, work)
        for task in _first(abs(length - work) > tolerance):
            yield f"{self._name(task)} runs for the wrong length of time."
        for task in _first(early & is_open):
            yield f"{self._name(task)} starts before its release, or before its processor is available."

    def _time_off(self, world: World, real: tuple[Ints, Ints], work: Ints) -> Generator[str, None, Ints]:
        """Returns the working time between each start and end."""
        (start, end), tolerance = real, self._tolerance * world.tick
        if not (world.calendars.plan or world.calendars.has_own):
            return end - start
        length, idles = end - start, np.zeros(len(start), np.bool_)
        for calendar, tasks in world.calendars.groups(np.arange(len(start)), self._timing.processor):
            tasks = tasks[work[tasks] > 0]
            opens, closes = calendar.worked(start[tasks]), calendar.worked(end[tasks])
            length[tasks] = closes - opens
            idles[tasks] = (calendar.opening(opens) - start[tasks] > tolerance) | (
                end[tasks] - calendar.closing(closes) > tolerance
            )
        for task in _first(idles):
            yield f"{self._name(task)} starts or ends in time off."
        if rules := self._problem.encoded.rules:
            for task in _first(rules.unbroken & (end - start - length > tolerance)):
                yield f"{self._name(task)} pauses, but may not."
        return length

    def arcs(self) -> Iterator[str]:
        if len(earlier := self._instance.predecessors.items):
            later = owners(self._instance.predecessors)
            for arc in _first(self._timing.start[later] + self._tolerance < self._timing.end[earlier]):
                yield f"{self._name(later[arc])} starts before {self._name(earlier[arc])} ends."

    def links(self, rules: Rules) -> Iterator[str]:
        (start, end, processor, real), links = self._timing, rules.links
        earlier, later = links.earlier, links.later
        from_start, to_end = links.kind & FROM_START > 0, links.kind & TO_END > 0

        def between(start: Ints, end: Ints) -> Ints:
            return np.where(to_end, end[later], start[later]) - np.where(
                from_start, start[earlier], end[earlier]
            )

        wait = links.lag + links.transfer * (processor[earlier] != processor[later])
        broken = between(start, end) + self._tolerance < wait
        if real and self._world:
            too_soon = between(*real) + self._tolerance * self._world.tick < wait * self._world.tick
            broken = np.where(links.kind & ELAPSED, too_soon, broken)
        for link in _first(broken):
            verb = "ends" if to_end[link] else "starts"
            yield f"{self._name(later[link])} {verb} too early for its link to {self._name(earlier[link])}."

    def overlaps(self) -> Iterator[str]:
        instance = self._instance
        working = np.flatnonzero(instance.duration)
        for one, other in self._overlaps(working, self._timing.processor[working]):
            yield f"{self._name(one)} and {self._name(other)} overlap on processor {self._processor(one)}."
        if len(instance.members.items):
            for one, other in self._overlaps(instance.members.items, owners(instance.members)):
                yield f"{self._name(one)} and {self._name(other)} {self._rivalry(one, other)}, but overlap."

    def pins_and_setups(self, rules: Rules) -> Iterator[str]:
        world, (_, _, processor, real) = self._world, self._timing
        assert world and real  # noqa: PT018
        for task in _first(rules.pinned & (abs(real[0] - world.release) > self._tolerance * world.tick)):
            yield f"{self._name(task)} is fixed, but has moved."
        if not len(rules.setups.size):
            return
        setup, before = setups_of(self._problem.encoded, self._timing)
        free = np.where(
            before >= 0, real[1][before], world.available_from[processor].clip(min=world.past.now)
        )
        room = np.subtract(*(world.calendars.worked(None, processor, at) for at in (real[0], free)))
        is_short = (setup > 0) & (room + self._tolerance * world.tick < setup * world.tick)
        for task in _first(is_short & ~(rules.pinned & (before < 0))):
            yield f"{self._name(task)} has too little time for its set-up on {self._processor(task)}."

    def resources(self, rules: Rules) -> Iterator[str]:
        capacity, uses, amount = rules.resources
        # Those of capacity 1 are exclusion groups as well.
        shared = capacity[uses.items] > 1
        task, resource, amount = owners(uses)[shared], np.tile(uses.items[shared], 2), amount[shared]
        moment = np.concatenate((self._timing.end[task] - self._tolerance, self._timing.start[task]))
        order = np.lexsort((moment, resource))
        # Each resource's changes add up to nothing, so one running sum serves them all.
        excess = order[np.concatenate((-amount, amount))[order].cumsum() > capacity[resource[order]]]
        for index, first in list(zip(*np.unique(resource[excess], return_index=True), strict=True))[
            :_MOST_OF_A_KIND
        ]:
            name = quoted(self._problem.encoded.document.resources[index].id)
            yield f"There is too little of {name} when {self._name(task[excess[first] % len(task)])} starts."

    def _overlaps(self, tasks: Ints, lane: Ints) -> list[tuple[int, int]]:
        """Pairs of `tasks` that share a lane and a moment."""
        start = self._timing.start[tasks]
        by_start = stable_order(start) if start.dtype == np.int64 else start.argsort()
        by_lane = by_start[stable_order(lane[by_start])]
        tasks, lane = tasks[by_lane], lane[by_lane]
        clash = (lane[1:] == lane[:-1]) & (
            start[by_lane[1:]] + self._tolerance < self._timing.end[tasks[:-1]]
        )
        return [(tasks[place], tasks[place + 1]) for place in _first(clash)]

    def _rivalry(self, one: int, other: int) -> str:
        """The groups that stand for resources come first."""
        groups, resources = self._instance.groups, self._problem.encoded.document.resources
        group = np.intersect1d(groups.items[row_of(groups, one)], groups.items[row_of(groups, other)])[0]
        if group < len(resources):
            return f"have too little of {quoted(resources[group].id)} to share"
        return "exclude each other"

    def _name(self, task: int) -> str:
        return quoted(self._problem.encoded.task_ids[task])

    def _processor(self, task: int) -> str:
        return quoted(self._problem.processor_ids[self._timing.processor[task]])


def _first(wrong: Flags) -> list[int]:
    return list(wrong.nonzero()[0][:_MOST_OF_A_KIND].tolist())
