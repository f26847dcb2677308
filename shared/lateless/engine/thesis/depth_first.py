"""Depth-first search for a schedule in which no task is later than a given lateness.

A node appends one task, no earlier than the last one. Children come by rising start, then in the
greedy's latest-start order. If any schedule exists, so does one with the least sum of ends and,
among those, the first in that order. Only what such a schedule never does is cut off:

- a task that could have started before the last one, or with it but comes earlier in the order;
- a start at a time by which another task could have been finished;
- a task without successors ahead of an equal one that is as ready and more urgent.

A node is also dropped when the time wasted so far leaves too little room before some deadline.
Each node costs O(n), or O(n m) where the processors differ.
"""

from typing import NamedTuple

import numpy as np

from lateless.engine.compiling.jit import State, inner, kernel
from lateless.engine.structures.primitives import NEVER, choice, choice_count, row, run_time
from lateless.engine.structures.sorting import sort_by
from lateless.instance.arrays import Ints, ints, lengths, stable_order
from lateless.instance.model import Instance, Plan, has_identical_processors

OPEN, FOUND, EXHAUSTED = range(3)
_PLACED = -1


class Cursor(State):
    depth: int
    verdict: int
    scans: int


class Path(NamedTuple):
    """What was last tried at each depth. Depth 0 is a sentinel; a rank of -1 means nothing yet."""

    start: Ints
    rank: Ints
    processor: Ints
    milestone: Ints
    was_free: Ints


class Tree(NamedTuple):
    deadline: Ints
    by_latest_start: Ints
    by_deadline: Ints
    kind: Ints  # equal for tasks that can trade places; -1 for none
    kind_start: Ints
    kind_scan: Ints
    pooled: bool
    waiting_for: Ints  # unplaced predecessors, or _PLACED
    ready: Ints
    end: Ints
    plan: Plan
    free: Ints
    by_free_time: Ints
    spare: Ints
    path: Path
    cursor: Cursor


def new_tree(instance: Instance, lateness: int) -> Tree:
    """`instance` has tightened windows, which each task fits at this `lateness`."""
    count, processors = len(instance.duration), len(instance.speed_class)
    pooled = has_identical_processors(instance)
    kind = np.unique(instance.duration, return_inverse=True)[1] if pooled else ints(count, -1)
    kind[lengths(instance.groups) > 0] = -1
    path = Path(
        ints(count + 2, -NEVER), ints(count + 2, -1), ints(count + 2), ints(count + 2, -1), ints(count + 2)
    )
    cursor = Cursor()
    cursor.depth = 1
    return Tree(
        deadline=instance.due + lateness,
        by_latest_start=stable_order(instance.due - instance.duration),
        by_deadline=stable_order(instance.due),
        kind=kind,
        kind_start=ints(count),
        kind_scan=ints(count),
        pooled=pooled,
        waiting_for=lengths(instance.predecessors),
        ready=instance.release.copy(),
        end=ints(count),
        plan=Plan(ints(count), ints(count)),
        free=instance.available_from.copy(),
        by_free_time=stable_order(instance.available_from),
        spare=ints(processors),
        path=path,
        cursor=cursor,
    )


@kernel
def explore(instance: Instance, tree: Tree, most_nodes: int) -> int:
    """Goes on for `most_nodes`, or until `cursor.verdict` is set. Returns the nodes visited."""
    cursor, path = tree.cursor, tree.path
    nodes = 0
    while nodes < most_nodes and cursor.verdict == OPEN:
        depth = cursor.depth
        sort_by(tree.by_free_time[:], tree.free, tree.spare)
        is_new = path.rank[depth] < 0 and path.milestone[depth] < 0
        if (not is_new or _has_room(instance, tree)) and _next_child(instance, tree):
            _place(instance, tree)
            nodes += 1
            cursor.depth += 1
            path.start[depth + 1], path.rank[depth + 1], path.milestone[depth + 1] = -NEVER, -1, -1
            if depth == len(tree.end):
                cursor.verdict = FOUND
        elif depth == 1:
            cursor.verdict = EXHAUSTED
        else:
            cursor.depth -= 1
            _take_back(instance, tree)
    return nodes


@inner
def _has_room(instance: Instance, tree: Tree) -> bool:
    """Whether the work that must be done by each deadline fits the processors' time until then."""
    now = max(tree.path.start[tree.cursor.depth - 1], tree.free[tree.by_free_time[0]])
    count, processors = len(tree.end), len(tree.free)
    slack = slope = begun = freed = 0
    time = now
    for task in tree.by_deadline:
        if tree.waiting_for[task] == _PLACED or instance.duration[task] == 0:
            continue
        deadline = tree.deadline[task]
        slack += slope * (deadline - time)
        while freed < processors and tree.free[tree.by_free_time[freed]] < deadline:
            slack += deadline - max(now, tree.free[tree.by_free_time[freed]])
            slope, freed = slope + 1, freed + 1
        while begun < count:
            other = tree.by_latest_start[begun]
            latest_start = tree.deadline[other] - instance.duration[other]
            if latest_start >= deadline:
                break
            if tree.waiting_for[other] != _PLACED and instance.duration[other]:
                if latest_start < now:
                    return False
                slack, slope = slack - (deadline - latest_start), slope - 1
            begun += 1
        if slack < 0:
            return False
        time, slope = deadline, slope + 1
    return True


@inner
def _next_child(instance: Instance, tree: Tree) -> bool:
    """Writes the child that follows the one last tried into the path, if there is one."""
    path, depth = tree.path, tree.cursor.depth
    if path.milestone[depth] >= 0:
        return False
    tree.cursor.scans += 1
    last = (path.start[depth - 1], path.rank[depth - 1], NEVER)
    tried = last if path.rank[depth] < 0 else (path.start[depth], path.rank[depth], path.processor[depth])
    best, first_end = (NEVER, 0, 0), NEVER
    for rank, task in enumerate(tree.by_latest_start):
        if tree.waiting_for[task]:
            continue
        if instance.duration[task] == 0:
            path.start[depth], path.rank[depth], path.milestone[depth] = last[0], last[1], task
            return True
        ready = tree.ready[task]
        for group in row(instance.groups, task):
            for rival in row(instance.members, group):
                if tree.waiting_for[rival] == _PLACED:
                    ready = max(ready, tree.end[rival])
        for index in range(1 if tree.pooled else choice_count(instance, task)):
            processor = tree.by_free_time[0] if tree.pooled else choice(instance, task, index)
            start = max(ready, tree.free[processor])
            end = start + run_time(instance, task, processor)
            first_end = min(first_end, end)
            child = (start, rank, 0 if tree.pooled else processor)
            if (
                not _follows_twin(instance, tree, task, start)
                and end <= tree.deadline[task]
                and tried < child < best
            ):
                best = child
    if best[0] >= first_end:
        return False
    path.start[depth], path.rank[depth], path.processor[depth] = best
    return True


@inner
def _follows_twin(instance: Instance, tree: Tree, task: int, start: int) -> bool:
    kind = tree.kind[task]
    if kind < 0:
        return False
    if tree.kind_scan[kind] == tree.cursor.scans and tree.kind_start[kind] <= start:
        return len(row(instance.successors, task)) == 0
    tree.kind_scan[kind], tree.kind_start[kind] = tree.cursor.scans, start
    return False


@inner
def _place(instance: Instance, tree: Tree) -> None:
    path, depth = tree.path, tree.cursor.depth
    task = path.milestone[depth]
    if task >= 0:
        tree.plan.start[task] = tree.end[task] = tree.ready[task]
    else:
        task = tree.by_latest_start[path.rank[depth]]
        processor = tree.by_free_time[0] if tree.pooled else path.processor[depth]
        tree.plan.start[task], tree.plan.processor[task] = path.start[depth], processor
        path.was_free[depth] = tree.free[processor]
        tree.free[processor] = tree.end[task] = path.start[depth] + run_time(instance, task, processor)
    tree.waiting_for[task] = _PLACED
    for later in row(instance.successors, task):
        tree.waiting_for[later] -= 1
        if tree.waiting_for[later] == 0:
            tree.ready[later] = instance.release[later]
            for before in row(instance.predecessors, later):
                tree.ready[later] = max(tree.ready[later], tree.end[before])


@inner
def _take_back(instance: Instance, tree: Tree) -> None:
    path, depth = tree.path, tree.cursor.depth
    task = path.milestone[depth]
    if task < 0:
        task = tree.by_latest_start[path.rank[depth]]
        tree.free[tree.plan.processor[task]] = path.was_free[depth]
    tree.waiting_for[task] = 0
    for later in row(instance.successors, task):
        tree.waiting_for[later] += 1
