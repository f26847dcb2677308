"""Checks the tasks that are not to move against each other. A fixed one that clashes is refused, and
one that a baseline put there is freed."""

from bisect import bisect_left, bisect_right
from typing import NamedTuple

import numpy as np

from lateless.instance.arrays import Flags, Ints, ints
from lateless.instance.rules import ELAPSED, FROM_START, TO_END, setup_times
from lateless.problem.rules.draft import Draft, row_of
from lateless.text.quoting import quoted
from lateless.time.calendar import FAR


class Pins(NamedTuple):
    """Side by side, with real moments."""

    task: Ints
    processor: Ints
    start: Ints
    end: Ints
    work: Ints
    is_fixed: Flags
    resumes: Flags  # it has begun, and this is its rest
    starts_in_time_off: Flags


class History(NamedTuple):
    """By task. A finished one may lack a place; `processor` is then -1."""

    finished: Flags
    processor: Ints
    start: Ints
    end: Ints


def settle(draft: Draft, pins: Pins, history: History) -> Flags:
    """Which of `pins` hold."""
    book = _Book(draft, pins, history)
    fixed = np.flatnonzero(pins.is_fixed)
    for pin in fixed[pins.start[fixed].argsort(kind="stable")].tolist():
        book.require(pin, book.own_clash(pin) or book.lane_clash(pin) or book.resource_clash(pin))
        book.enter(pin)
    for pin in _planned_order(draft, pins):
        if not (
            book.own_clash(pin) or book.link_clash(pin) or book.lane_clash(pin) or book.resource_clash(pin)
        ):
            book.enter(pin)
    for pin in fixed.tolist():
        book.require(pin, book.link_clash(pin))
    return book.holds[pins.task]


def _planned_order(draft: Draft, pins: Pins) -> list[int]:
    """The pins of a baseline: the begun ones, then by start, but each after those that it waits for."""
    key, pin_of = ints(len(draft.order), -FAR), ints(len(draft.order), -1)
    key[pins.task], pin_of[pins.task] = np.where(pins.resumes, -FAR, pins.start), np.arange(len(pins.task))
    tasks = draft.order[pin_of[draft.order] >= 0]
    tasks = tasks[~pins.is_fixed[pin_of[tasks]]]
    first, earlier, keys = draft.links.first.data, draft.links.earlier.data, key.data
    for task in tasks.tolist():
        keys[task] = max([keys[task], *(keys[before] for before in earlier[first[task] : first[task + 1]])])
    return list(pin_of[tasks[key[tasks].argsort(kind="stable")]].tolist())


class _Book:
    """The pins that hold so far. A clash is the rest of a sentence that begins "is fixed, but"."""

    def __init__(self, draft: Draft, pins: Pins, history: History) -> None:
        self._draft, self._pins, self._history = draft, pins, history
        self.holds = np.zeros(len(draft.order), np.bool_)
        self._processor = history.processor.copy()
        self._processor[pins.task] = pins.processor
        self._real = np.stack((history.end, history.start))
        self._real[0, pins.task] = pins.end
        self._real[1, pins.task[~pins.resumes]] = pins.start[~pins.resumes]
        self._on_plan = draft.calendars.on_plan(self._real)
        free_from = draft.available_from.copy()
        worked = history.finished & (history.processor >= 0) & (history.end > history.start)
        np.maximum.at(free_from, history.processor[worked], history.end[worked])
        self._opens, self._closes, self._free_from = (
            draft.calendars.worked(None, pins.processor, moments)
            for moments in (pins.start, pins.end, free_from[pins.processor])
        )
        self._lanes: dict[int, list[int]] = {}  # pins by start
        self._use: dict[int, tuple[list[int], list[int]]] = {}  # moments, and the amount in use from each on

    def require(self, pin: int, clash: str | None) -> None:
        if clash:
            raise self._draft.place(self._pins.task[pin]).fault("fixed", f" is fixed, but {clash}")

    def enter(self, pin: int) -> None:
        pins, resources = self._pins, self._draft.resources
        self.holds[pins.task[pin]] = True
        if not pins.work[pin]:
            return
        lane = self._lanes.setdefault(int(pins.processor[pin]), [])
        lane.insert(bisect_right(lane, pins.start[pin], key=pins.start.__getitem__), pin)
        uses = row_of(resources.uses, pins.task[pin])
        for resource, amount in zip(resources.uses.items[uses], resources.amount[uses], strict=True):
            used, steps = self._steps(resource, pin)
            for step in steps:
                used[step] += int(amount)

    def own_clash(self, pin: int) -> str | None:
        draft, pins = self._draft, self._pins
        task, start = pins.task[pin], pins.start[pin]
        if pins.end[pin] >= FAR:
            return "its processor and its resources do not work together for long enough."
        ready = max(draft.release[task], draft.available_from[pins.processor[pin]])
        if start < ready and not pins.resumes[pin]:
            return "it starts before its release, or before its processor is available."
        if pins.starts_in_time_off[pin]:
            return "it starts in time off."
        if draft.unbroken[task] and pins.end[pin] - start > pins.work[pin]:
            return "it would run into time off, and may not pause."
        return None

    def lane_clash(self, pin: int) -> str | None:
        pins = self._pins
        if not pins.work[pin]:
            return None
        lane = self._lanes.get(int(pins.processor[pin]), [])
        place = bisect_right(lane, pins.start[pin], key=pins.start.__getitem__)
        pairs = [
            (lane[place - 1] if place else None, pin),
            *((pin, after) for after in lane[place : place + 1]),
        ]
        where = quoted(self._draft.processor_ids[pins.processor[pin]])
        for before, after in pairs:
            other = before if after == pin else after
            name = "" if other is None else self._name(pins.task[other])
            if before is not None and pins.end[before] > pins.start[after]:
                return f"it overlaps {name} on {where}."
            free = self._free_from[after] if before is None else self._closes[before]
            if not pins.resumes[after] and self._setup(before, after) > max(self._opens[after] - free, 0):
                return (
                    f"there is too little time for the set-up on {where}{name and f' between it and {name}'}."
                )
        return None

    def resource_clash(self, pin: int) -> str | None:
        draft, pins, resources = self._draft, self._pins, self._draft.resources
        uses = row_of(resources.uses, pins.task[pin])
        for resource, amount in zip(resources.uses.items[uses], resources.amount[uses], strict=True):
            used, steps = self._steps(resource, pin)
            if max((used[step] for step in steps), default=0) + amount > resources.capacity[resource]:
                overlaps = self.holds[pins.task] & (pins.start < pins.end[pin]) & (pins.end > pins.start[pin])
                users = (
                    task
                    for task in pins.task[overlaps]
                    if resource in resources.uses.items[row_of(resources.uses, task)]
                )
                name = self._name(next(users))
                if resource >= len(draft.document.resources):
                    return f"it overlaps {name}, which it excludes."
                return (
                    f"beside {name} there is too little of {quoted(draft.document.resources[resource].id)}."
                )
        return None

    def link_clash(self, pin: int) -> str | None:
        links, task = self._draft.links, self._pins.task[pin]
        for link in range(links.first[task], links.first[task + 1]):
            before, kind = links.earlier[link], links.kind[link]
            if not (self.holds[before] or self._history.finished[before]):
                return (
                    f"it follows {self._name(before)}, which is neither fixed nor finished. "
                    "Fix that too, or give this one a release and a due instead."
                )
            if self._processor[before] < 0:
                continue
            times = self._real if kind & ELAPSED else self._on_plan
            wait = links.lag[link] + links.transfer[link] * (self._processor[before] != self._processor[task])
            if times[int(not kind & TO_END), task] - times[kind & FROM_START, before] < wait:
                return f"too early for its link to {self._name(before)}."
        return None

    def _setup(self, before: int | None, after: int) -> int:
        setups, pins = self._draft.setups, self._pins
        if not len(setups.size):
            return 0
        lane = pins.processor[[after]]
        family = setups.opening_family[lane] if before is None else setups.family[pins.task[[before]]]
        return int(setup_times(setups, lane, family, setups.family[pins.task[[after]]])[0])

    def _steps(self, resource: int, pin: int) -> tuple[list[int], range]:
        """The amounts in use, split at the pin's start and end, and the places of those between."""
        moments, used = self._use.setdefault(resource, ([-FAR], [0]))
        edges = []
        for moment in (int(self._pins.start[pin]), int(self._pins.end[pin])):
            edges.append(place := bisect_left(moments, moment))
            if moments[place : place + 1] != [moment]:
                moments.insert(place, moment)
                used.insert(place, used[place - 1])
        return used, range(*edges)

    def _name(self, task: int) -> str:
        return quoted(self._draft.document.tasks[task].id)
