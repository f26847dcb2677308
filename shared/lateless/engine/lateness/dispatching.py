"""Builds plans in which no processor stands idle while it could work.

The list methods choose a processor for each task. Where processors differ, that leaves gaps, and
on a fully loaded shop the gaps add up for good. Here each processor that falls free chooses a task:
the most urgent one that it can finish in time. Tasks with few processors count as more urgent.
A pass is O(n (m + log n) + arcs); passes differ in what they take "in time" and "more urgent" to be.
"""

import random
from typing import NamedTuple

import numpy as np

from lateless.arrays import Ints, ints, lengths, stable_order
from lateless.engine.basics import NEVER, row, run_time
from lateless.engine.heap import Heap, new_heap, pop, push
from lateless.engine.jit import State, inline, inner, kernel
from lateless.engine.min_tree import first_within, new_tree, set_key
from lateless.engine.search import SLICE_STEPS, Search, Steps
from lateless.instance import Instance, Plan

_MOST_CANDIDATES = 200
_PATIENCE = 6


class _Clock(State):
    now: int
    placed: int
    pending: int
    steps: int


class _Floor(NamedTuple):
    by_urgency: Ints
    position: Ints
    by_speed: Ints
    aim: int
    ready: Ints
    unplaced_predecessors: Ints
    pending: Heap  # tasks that wait only for their time
    candidates: Ints  # a tree over `by_urgency`
    free: Ints
    group_free: Ints
    plan: Plan
    clock: _Clock


def dispatch(search: Search) -> Steps:
    instance, rng = search.tight, random.Random(search.options.seed)
    count, processors = len(instance.duration), len(instance.speed_class)
    choices = lengths(instance.allowed)
    choices[choices == 0] = processors
    typical = int(instance.run_time[0].sum()) // count
    scarcity = (
        typical // choices - typical // processors + typical // 4 * np.minimum(lengths(instance.groups), 2)
    )
    failures = 0
    while failures < _PATIENCE:
        urgency = (
            instance.due - instance.duration * rng.randint(1, 6) // 4 - scarcity * rng.randint(2, 10) // 4
        )
        aim = search.lower_bound - typical * rng.randint(-1, 4) // 4
        floor = _new_floor(instance, stable_order(urgency), aim)
        yield 20_000 + 20 * count
        while floor.clock.placed < count:
            yield _run(instance, floor, SLICE_STEPS)
        failures = 0 if search.offer(floor.plan) else failures + 1


def _new_floor(instance: Instance, by_urgency: Ints, aim: int) -> _Floor:
    count = len(by_urgency)
    position = ints(count)
    position[by_urgency] = np.arange(count)
    waiting_for = lengths(instance.predecessors)
    sources = (waiting_for == 0).nonzero()[0]
    # A sorted list is a heap.
    sources = sources[stable_order(instance.release[sources])]
    pending, clock = new_heap(count), _Clock()
    pending.key[: len(sources)], pending.item[: len(sources)] = instance.release[sources], sources
    clock.pending, clock.now = len(sources), int(pending.key[0])
    return _Floor(
        by_urgency=by_urgency,
        position=position,
        by_speed=stable_order(-instance.speed_class),
        aim=aim,
        ready=instance.release.copy(),
        unplaced_predecessors=waiting_for,
        pending=pending,
        candidates=new_tree(count),
        free=instance.available_from.copy(),
        group_free=ints(len(instance.members.first) - 1),
        plan=Plan(ints(count), ints(count)),
        clock=clock,
    )


@kernel
def _run(instance: Instance, floor: _Floor, most_steps: int) -> int:
    """Goes from event to event for about `most_steps`. Returns the steps used."""
    clock, pending = floor.clock, floor.pending
    clock.steps = 0
    while clock.placed < len(floor.ready) and clock.steps < most_steps:
        while clock.pending and pending.key[0] <= clock.now:
            task = pending.item[0]
            clock.pending = pop(pending, clock.pending)
            if instance.duration[task]:
                set_key(floor.candidates, floor.position[task], 0)
            else:
                _start(instance, floor, task, floor.ready[task], floor.ready[task])
        next_event = NEVER
        for processor in floor.by_speed:
            if floor.free[processor] <= clock.now:
                _choose(instance, floor, processor)
            if floor.free[processor] > clock.now:
                next_event = min(next_event, floor.free[processor])
        clock.now = min(next_event, pending.key[0]) if clock.pending else next_event
        clock.steps += 10 + len(floor.free)
    return clock.steps


@inline
def _choose(instance: Instance, floor: _Floor, processor: int) -> None:
    """Starts the first task that would be in time or can run no faster; failing that, the least late."""
    now, position, chosen, least_late = floor.clock.now, -1, -1, NEVER
    for _ in range(_MOST_CANDIDATES):
        position = first_within(floor.candidates, 0, position + 1)
        if position < 0:
            break
        floor.clock.steps += 5
        task = floor.by_urgency[position]
        is_free = len(row(instance.allowed, task)) == 0
        for allowed in row(instance.allowed, task):
            is_free |= allowed == processor
        for group in row(instance.groups, task):
            is_free &= floor.group_free[group] <= now
        if is_free:
            duration = run_time(instance, task, processor)
            lateness = now + duration - instance.due[task]
            if lateness <= floor.aim or duration == instance.duration[task]:
                chosen = task
                break
            if lateness < least_late:
                chosen, least_late = task, lateness
    if chosen >= 0:
        set_key(floor.candidates, floor.position[chosen], NEVER)
        end = floor.free[processor] = now + run_time(instance, chosen, processor)
        floor.plan.processor[chosen] = processor
        for group in row(instance.groups, chosen):
            floor.group_free[group] = end
        _start(instance, floor, chosen, now, end)


@inner
def _start(instance: Instance, floor: _Floor, task: int, start: int, end: int) -> None:
    clock = floor.clock
    floor.plan.start[task] = start
    clock.placed += 1
    clock.steps += 80 + 5 * len(row(instance.successors, task))
    for later in row(instance.successors, task):
        floor.ready[later] = max(floor.ready[later], end)
        floor.unplaced_predecessors[later] -= 1
        if floor.unplaced_predecessors[later] == 0:
            clock.pending = push(floor.pending, clock.pending, floor.ready[later], later)
