"""Serial schedule generation with amounts of several resources, forwards or backwards in time.

All resources share one chain of steps in time. What is free in a step is packed into words, with a guard
bit above each amount, so one subtraction tests several resources. A task's search begins at the step where
its last predecessor ends.
"""

from typing import NamedTuple

import numpy as np

from lateless.engine.compiling.jit import inline
from lateless.engine.structures.indexing import unsigned
from lateless.engine.structures.primitives import NEVER
from lateless.instance.arrays import IntGrid, Ints, Lists, ints, owners, stable_order
from lateless.instance.model import Instance, has_identical_processors
from lateless.instance.rules import FROM_START, TO_END, Rules

_WORD_BITS = 63


class Side(NamedTuple):
    """The problem, or its mirror in time."""

    release: Ints
    due: Ints
    predecessors: Lists  # a task may be listed twice
    gap: Ints  # in step with them: from the end of the one to the start of the other
    topological: Ints


class Sides(NamedTuple):
    forward: Side
    backward: Side


class Gaps(NamedTuple):
    duration: Ints
    needs: IntGrid  # [word, task]
    guards: Ints  # by word
    capacity: Ints  # by word, with its guards
    time: Ints  # by step: when it begins
    following: Ints
    free: IntGrid  # [word, step]
    end: Ints
    end_step: Ints  # by task: a step that begins by its end


def new_sides(instance: Instance, rules: Rules) -> Sides:
    links, duration = rules.links, instance.duration
    gap = links.lag - duration[links.earlier] * (links.kind & FROM_START > 0)
    gap -= duration[links.later] * (links.kind & TO_END > 0)
    back = stable_order(links.earlier)
    successors = Lists(links.earlier[back].searchsorted(np.arange(len(duration) + 1)), links.later[back])
    return Sides(
        Side(instance.release, instance.due, Lists(links.first, links.earlier), gap, instance.order),
        Side(-instance.due, -instance.release, successors, gap[back], instance.order[::-1].copy()),
    )


def only_processors(instance: Instance) -> Ints:
    """Of each task that has no choice."""
    return instance.allowed.items[instance.allowed.first[:-1].clip(max=len(instance.allowed.items) - 1)]


def new_gaps(instance: Instance, rules: Rules) -> Gaps:
    capacity, uses, amount = rules.resources
    count, task, resource = len(instance.duration), owners(uses), uses.items
    duration, working = instance.duration, np.flatnonzero(instance.duration)
    if not rules.own_lanes:
        # Identical processors are one more resource, and others are one each.
        is_pooled, processors = has_identical_processors(instance), len(instance.speed_class)
        lane = ints(len(working)) if is_pooled else only_processors(instance)[working]
        task, resource = np.concatenate((task, working)), np.concatenate((resource, len(capacity) + lane))
        amount = np.concatenate((amount, ints(len(working), 1)))
        capacity = np.concatenate((capacity, [processors] if is_pooled else ints(processors, 1)))
    word, shift = ints(len(capacity)), ints(len(capacity))
    guards, full, taken = [0], [0], 0
    for used in np.unique(resource):
        bits = int(capacity[used]).bit_length()
        if taken + bits + 1 > _WORD_BITS:
            guards, full, taken = [*guards, 0], [*full, 0], 0
        word[used], shift[used] = len(guards) - 1, taken
        guards[-1] |= 1 << taken + bits
        full[-1] |= (1 << bits | int(capacity[used])) << taken
        taken += bits + 1
    needs, steps = np.zeros((len(guards), count), np.int64), 2 * count + 2
    np.add.at(needs, (word[resource], task), amount << shift[resource])
    free = np.zeros((len(guards), steps), np.int64)
    return Gaps(
        duration,
        needs,
        np.array(guards),
        np.array(full),
        ints(steps),
        ints(steps),
        free,
        ints(count),
        ints(count),
    )


@inline
def build(side: Side, gaps: Gaps, order: Ints) -> tuple[int, int]:
    """Fills `gaps.end`. Returns the maximum lateness and the work."""
    time, following, free, end = gaps.time, gaps.following, gaps.free, gaps.end
    time[0], following[0], time[1] = -NEVER, 1, NEVER
    for word in range(len(free)):
        free[word, 0] = gaps.capacity[word]
    steps, value, work = 2, -NEVER, 0
    for index in range(len(order)):
        task = unsigned(order[index])
        start, first, latest = side.release[task], 0, -NEVER
        for link in range(side.predecessors.first[task], side.predecessors.first[task + unsigned(1)]):
            earlier, gap = unsigned(side.predecessors.items[unsigned(link)]), side.gap[unsigned(link)]
            start = max(start, end[earlier] + gap)
            is_later = (gap >= 0) & (end[earlier] > latest)
            first, latest = (gaps.end_step[earlier], end[earlier]) if is_later else (first, latest)
        while time[unsigned(following[unsigned(first)])] <= start:
            first, work = following[unsigned(first)], work + 1
        duration, step = gaps.duration[task], first
        while duration and time[unsigned(step)] < start + duration:
            fits, step, work = _fits(gaps, step, task), following[unsigned(step)], work + len(free)
            first, start = (first, start) if fits else (step, time[unsigned(step)])
        if duration:
            if time[unsigned(first)] < start:
                _split(gaps, first, start, steps)
                first, steps = steps, steps + 1
            step = first
            while time[unsigned(step)] < start + duration:
                if time[unsigned(following[unsigned(step)])] > start + duration:
                    _split(gaps, step, start + duration, steps)
                    steps += 1
                for word in range(len(free)):
                    free[word, unsigned(step)] -= gaps.needs[word, task]
                step = following[unsigned(step)]
        end[task], gaps.end_step[task] = start + duration, step
        value = max(value, start + duration - side.due[task])
    return value, work + 20 * len(order) + len(side.gap)


@inline
def _fits(gaps: Gaps, step: int, task: int) -> bool:
    short = ~(gaps.free[0, unsigned(step)] - gaps.needs[0, task]) & gaps.guards[0]
    word = 1
    while word < len(gaps.free) and not short:
        short = ~(gaps.free[word, step] - gaps.needs[word, task]) & gaps.guards[word]
        word += 1
    return short == 0


@inline
def _split(gaps: Gaps, step: int, time: int, new: int) -> None:
    gaps.time[new], gaps.following[new], gaps.following[step] = time, gaps.following[step], new
    for word in range(len(gaps.free)):
        gaps.free[word, new] = gaps.free[word, step]
