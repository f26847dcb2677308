"""ELS/IIT and ELS/ND, the thesis's greedy list methods (section 4), in O((n + arcs) log n).

The processor that is free first, at time t, gets the first candidate u in the order. If u is not
released yet, the first later candidate that fills the wait goes instead: under IIT one that ends
by u's release, under ND one that is released at t.

The thesis scans for the filler. Here `waiting` is a tree over the order, keyed by the earliest
end (IIT) or the release (ND). An IIT key goes stale once t passes the release; such a task moves
to `released`, keyed by duration, when a query first trips over it.

Beyond the thesis: where speeds or `allowed` differ, a task goes where it ends first. That takes
a step for each processor that it lists, or else for each speed.
"""

from typing import NamedTuple

import numpy as np

from lateless.engine.compiling.jit import inline, inner, kernel
from lateless.engine.reshape.windows import Windows
from lateless.engine.structures.heap import Heap, replace_top
from lateless.engine.structures.min_tree import first_within, least_key, new_tree, set_key
from lateless.engine.structures.primitives import NEVER, choice, choice_count, row, run_time
from lateless.instance.arrays import Ints, Lists, gather, ints, lengths, stable_order
from lateless.instance.model import Instance, Plan, has_identical_processors
from lateless.problem.document import Rule

# How often a task may step back for its exclusion group. Unlimited, a large group would cost n².
_MOST_DEFERRALS = 3
# With fewer processors than this for each speed, looking at all is quicker than keeping trees.
_WORTH_A_TREE = 8


class _Queue(NamedTuple):
    """Tasks are known by their position in the order, which keeps a pass in the processor's cache."""

    task: Ints
    successors: Lists
    release: Ints
    duration: Ints
    unplaced_predecessors: Ints
    deferrals: Ints
    waiting: Ints
    released: Ints
    milestones: Ints
    insert_idle: bool
    waits_for_first: bool


class _Shop(NamedTuple):
    by_free_time: Heap  # identical processors only
    free: Ints
    group_free: Ints
    identical: bool
    # Where many processors share few speeds: those of each speed, and a tree of when they are free.
    of_speed: Lists
    trees: Lists
    place_in_tree: Ints


def priority_order(instance: Instance, windows: Windows, rule: Rule) -> Ints:
    if rule == "latest-start":
        return stable_order(windows.due - instance.duration)
    if rule == "release+due":
        return stable_order(windows.release + windows.due)
    return stable_order(windows.due if rule == "due" else windows.release)


def els(
    instance: Instance, windows: Windows, order: Ints, insert_idle: bool, waits_for_first: bool = True
) -> Plan:
    """With no filler, the thesis waits for u. Without `waits_for_first`, ND waits for the next release."""
    count = len(order)
    queue = _Queue(
        task=order,
        successors=_by_position(instance.successors, order),
        release=windows.release[order],
        duration=instance.duration[order],
        unplaced_predecessors=lengths(instance.predecessors)[order],
        deferrals=ints(count),
        waiting=new_tree(count),
        released=new_tree(count if insert_idle else 0),
        milestones=ints(count),
        insert_idle=insert_idle,
        waits_for_first=waits_for_first,
    )
    shop = _new_shop(instance)
    plan = Plan(ints(count), ints(count))
    _schedule(instance, queue, shop, plan)
    return plan


def _new_shop(instance: Instance) -> _Shop:
    processors, identical = stable_order(instance.available_from), has_identical_processors(instance)
    sizes = ints(0)
    if not identical and len(processors) >= _WORTH_A_TREE * len(instance.run_time):
        sizes = np.bincount(instance.speed_class, minlength=len(instance.run_time))
    trees = [new_tree(size) for size in sizes.tolist()]
    return _Shop(
        Heap(instance.available_from[processors], processors),
        instance.available_from.copy(),
        ints(len(instance.members.first) - 1),
        identical,
        Lists(np.cumsum([0, *sizes]), stable_order(instance.speed_class) if trees else ints(0)),
        Lists(np.cumsum([0, *map(len, trees)]), np.concatenate([ints(0), *trees])),
        ints(len(processors) if trees else 0),
    )


def _by_position(successors: Lists, order: Ints) -> Lists:
    if not len(successors.items):
        return successors
    position, first = ints(len(order)), ints(len(order) + 1)
    position[order] = np.arange(len(order))
    items, sizes = gather(successors, order)
    sizes.cumsum(out=first[1:])
    return Lists(first, position[items])


@kernel
def _schedule(instance: Instance, queue: _Queue, shop: _Shop, plan: Plan) -> None:
    for speed in range(len(shop.trees.first) - 1):
        for place, processor in enumerate(row(shop.of_speed, speed)):
            shop.place_in_tree[processor] = place
            set_key(row(shop.trees, speed), place, shop.free[processor])
    milestones = 0
    for position in range(len(queue.task)):
        if queue.unplaced_predecessors[position] == 0:
            milestones = _admit(queue, position, milestones)
    front = 0  # no candidate lies before it
    while True:
        if milestones:
            milestones -= 1
            position = queue.milestones[milestones]
            end = plan.start[queue.task[position]] = queue.release[position]
        else:
            front = first_within(queue.waiting, NEVER - 1, front)
            if front < 0:
                return
            position = _choose(queue, front, _first_free_time(shop))
            if len(instance.groups.items) and _defer(instance, queue, shop, position):
                continue
            set_key(queue.waiting, position, NEVER)
            if queue.insert_idle:
                set_key(queue.released, position, NEVER)
            end = _place(instance, queue, shop, plan, position)
        if len(instance.successors.items):
            for later in row(queue.successors, position):
                queue.release[later] = max(queue.release[later], end)
                queue.unplaced_predecessors[later] -= 1
                if queue.unplaced_predecessors[later] == 0:
                    milestones = _admit(queue, later, milestones)
                    front = min(front, later)


@inline
def _admit(queue: _Queue, position: int, milestones: int) -> int:
    """Makes a task a candidate. Returns the number of milestones that wait to be placed."""
    if queue.duration[position] == 0:
        queue.milestones[milestones] = position
        return milestones + 1
    set_key(queue.waiting, position, queue.release[position] + queue.insert_idle * queue.duration[position])
    return milestones


@inline
def _first_free_time(shop: _Shop) -> int:
    if shop.identical:
        return shop.by_free_time.key[0]
    earliest = NEVER
    if len(shop.trees.items):
        for speed in range(len(shop.trees.first) - 1):
            earliest = min(earliest, least_key(row(shop.trees, speed)))
    else:
        for time in shop.free:
            earliest = min(earliest, time)
    return earliest


@inline
def _choose(queue: _Queue, first: int, now: int) -> int:
    release = queue.release[first]
    if release <= now:
        return first
    if not queue.insert_idle:
        limit = now if queue.waits_for_first else max(now, least_key(queue.waiting))
        return max(first, first_within(queue.waiting, limit, first))
    filler = first_within(queue.waiting, release, first)
    while filler >= 0 and now + queue.duration[filler] > release:
        set_key(queue.waiting, filler, NEVER - 1)
        set_key(queue.released, filler, queue.duration[filler])
        filler = first_within(queue.waiting, release, filler)
    short = first_within(queue.released, release - now, first)
    if short >= 0 and (filler < 0 or short < filler):
        return short
    return max(first, filler)


@inner
def _defer(instance: Instance, queue: _Queue, shop: _Shop, position: int) -> bool:
    """Raises a task's release to when its groups are free. Says whether to choose again."""
    release = queue.release[position]
    for group in row(instance.groups, queue.task[position]):
        queue.release[position] = max(queue.release[position], shop.group_free[group])
    if queue.release[position] == release or queue.deferrals[position] == _MOST_DEFERRALS:
        return False
    queue.deferrals[position] += 1
    if queue.insert_idle:
        set_key(queue.released, position, NEVER)
    _admit(queue, position, 0)
    return True


@inline
def _place(instance: Instance, queue: _Queue, shop: _Shop, plan: Plan, position: int) -> int:
    """Returns the task's end."""
    task, release = queue.task[position], queue.release[position]
    if shop.identical:
        processor = shop.by_free_time.item[0]
        end = max(release, shop.free[processor]) + queue.duration[position]
        replace_top(shop.by_free_time, len(shop.free), end, processor)
    elif len(shop.trees.items) and not len(row(instance.allowed, task)):
        processor, end = _ends_first(instance, shop, task, release)
    else:
        processor, end = 0, NEVER
        for index in range(choice_count(instance, task)):
            other = choice(instance, task, index)
            other_end = max(release, shop.free[other]) + run_time(instance, task, other)
            if other_end < end:
                processor, end = other, other_end
    plan.start[task], plan.processor[task] = max(release, shop.free[processor]), processor
    shop.free[processor] = end
    if len(shop.trees.items):
        set_key(row(shop.trees, instance.speed_class[processor]), shop.place_in_tree[processor], end)
    if len(instance.groups.items):
        for group in row(instance.groups, task):
            shop.group_free[group] = end
    return end


@inner
def _ends_first(instance: Instance, shop: _Shop, task: int, release: int) -> tuple[int, int]:
    """The first processor on which `task` ends soonest, and that end."""
    best, best_end = 0, NEVER
    for speed in range(len(shop.trees.first) - 1):
        tree = row(shop.trees, speed)
        start = max(release, least_key(tree))
        end = start + instance.run_time[speed, task]
        if end <= best_end:
            processor = row(shop.of_speed, speed)[first_within(tree, start, 0)]
            if end < best_end or processor < best:
                best, best_end = processor, end
    return best, best_end
