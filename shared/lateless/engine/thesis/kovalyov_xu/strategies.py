"""The three list strategies that give a node its schedule, in O(n (m + log n) + arcs) each.

The candidates are the tasks that are ready when some processor falls free, or else those that are
ready first. The strategy picks one, and it goes to the processor where it ends first.
"""

from typing import NamedTuple

import numpy as np

from lateless.engine.compiling.jit import State, inner
from lateless.engine.structures.heap import Heap, new_heap, pop, push
from lateless.engine.structures.primitives import NEVER, choice, choice_count, row, run_time
from lateless.engine.thesis.kovalyov_xu.node import NONE, Arcs, Node
from lateless.instance.arrays import Ints, ints, lengths, stable_order
from lateless.instance.model import Instance

LEAST_DUE, LEAST_LATEST_START, LEAST_SLACK = STRATEGIES = range(3)

# What a task waited for last: its release or an arc, a rival in an exclusion group, or its processor.
FOR_GRAPH, FOR_RIVAL, FOR_PROCESSOR = range(3)


class Draft(NamedTuple):
    """A list schedule, with the reason for each start."""

    start: Ints
    end: Ints
    processor: Ints
    waited_for: Ints
    blocker: Ints  # the task at whose end this one starts, or NONE
    sequence: Ints  # the tasks as they were placed


class _Counts(State):
    placed: int
    pending: int
    candidates: int
    now: int


class Lister(NamedTuple):
    counts: _Counts
    pending: Heap  # by the time they are ready
    candidates: Heap  # by the strategy, then by rank
    rank: Ints  # settles ties: tasks with successors first, then the shorter
    ranked: Ints
    free: Ints  # of each processor
    last: Ints  # the last task on each processor
    last_in_group: Ints


def new_draft(count: int) -> Draft:
    return Draft(*(ints(count) for _ in Draft._fields))


def new_lister(instance: Instance) -> Lister:
    count, processors = len(instance.duration), len(instance.speed_class)
    is_last = lengths(instance.successors) == 0
    ranked = stable_order(instance.duration + is_last * (instance.duration.max() + 1))
    rank = ints(count)
    rank[ranked] = np.arange(count)
    heaps, groups = (new_heap(count), new_heap(count)), len(instance.members.first) - 1
    return Lister(_Counts(), *heaps, rank, ranked, ints(processors), ints(processors), ints(groups))


@inner
def begin_draft(instance: Instance, arcs: Arcs, node: Node, lister: Lister, draft: Draft) -> None:
    counts = lister.counts
    counts.pending, counts.now = 0, 0
    for processor in range(len(lister.free)):
        lister.free[processor], lister.last[processor] = instance.available_from[processor], NONE
    for group in range(len(lister.last_in_group)):
        lister.last_in_group[group] = NONE
    for task in range(len(node.pin)):
        draft.start[task], draft.blocker[task] = instance.release[task], NONE
        node.unmet[task] = arcs.incoming[task]
        if arcs.incoming[task] == 0:
            counts.pending = push(lister.pending, counts.pending, draft.start[task], task)


@inner
def pick(node: Node, lister: Lister, strategy: int) -> int:
    """Takes the next task off the candidates."""
    counts, pending = lister.counts, lister.pending
    if counts.candidates == 0:
        counts.now = max(counts.now, pending.key[0])
    while counts.pending and pending.key[0] <= counts.now:
        task = pending.item[0]
        counts.pending = pop(pending, counts.pending)
        key = -node.tail[task]
        if strategy == LEAST_LATEST_START:
            key -= node.duration[task]
        elif strategy == LEAST_SLACK:
            key -= node.earliest_end[task]
        counts.candidates = push(lister.candidates, counts.candidates, key, lister.rank[task])
    task = lister.ranked[lister.candidates.item[0]]
    counts.candidates = pop(lister.candidates, counts.candidates)
    return task


@inner
def place(instance: Instance, lister: Lister, draft: Draft, task: int, pin: int) -> None:
    """Ties between reasons go to the one that leaves the least to branch on."""
    start, draft.waited_for[task] = draft.start[task], FOR_GRAPH
    if instance.duration[task] == 0:
        draft.end[task] = start
        return
    for group in row(instance.groups, task):
        rival, lister.last_in_group[group] = lister.last_in_group[group], task
        if rival != NONE and draft.end[rival] > start:
            start, draft.blocker[task], draft.waited_for[task] = draft.end[rival], rival, FOR_RIVAL
    processor, end = pin, NEVER
    for index in range(choice_count(instance, task) if pin == NONE else 1):
        other = choice(instance, task, index) if pin == NONE else pin
        other_end = max(start, lister.free[other]) + run_time(instance, task, other)
        if other_end < end:
            processor, end = other, other_end
    if lister.free[processor] > start:
        start = lister.free[processor]
        draft.blocker[task], draft.waited_for[task] = lister.last[processor], FOR_PROCESSOR
    draft.start[task], draft.end[task], draft.processor[task] = start, end, processor
    lister.free[processor], lister.last[processor] = end, task
    lister.counts.now = max(lister.counts.now, end)


@inner
def free_successors(arcs: Arcs, unmet: Ints, lister: Lister, draft: Draft, task: int) -> None:
    counts, arc = lister.counts, arcs.first[task]
    draft.sequence[counts.placed] = task
    counts.placed += 1
    while arc != NONE:
        after, arc = arcs.target[arc], arcs.following[arc]
        if draft.end[task] > draft.start[after]:
            draft.start[after], draft.blocker[after] = draft.end[task], task
        unmet[after] -= 1
        if unmet[after] == 0:
            counts.pending = push(lister.pending, counts.pending, draft.start[after], after)
