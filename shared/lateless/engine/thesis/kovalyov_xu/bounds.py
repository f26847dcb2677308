"""Bounds from the work of a set of tasks against the room in its window.

A processor that runs some of the set starts no earlier than one of its releases and is followed by
one of its tails. With k processors in use, there is the most room if they are the k fastest and get
the k least releases and tails, in that order. The bound is the least over k.
"""

from typing import NamedTuple

import numpy as np

from lateless.engine.compiling.jit import inline, inner
from lateless.engine.structures.heap import Heap, pop, push
from lateless.engine.structures.primitives import NEVER, divide_up, row
from lateless.engine.structures.sorting import sort_by
from lateless.engine.thesis.kovalyov_xu.node import NONE, Node
from lateless.instance.arrays import Flags, Ints, Lists, ints, stable_order
from lateless.instance.model import Instance

# Divisible by 1 to 16, so that usual ratios of speeds are exact.
_FULL_SPEED = 720720
# Slower processors share the last of these lanes, which keeps a sweep linear.
_MOST_LANES = 8

# Z is trimmed at its start and at its end, then widened and trimmed again on each side.
SWEEPS = 4


class Load(NamedTuple):
    member: Flags  # the set, which starts as Z
    speed: Ints  # of each processor
    least_work: Ints  # of each task: run time × speed, wherever it runs
    lane_speed: Ints
    heads: Ints  # the set's least, one a lane
    tails: Ints
    by_release: Ints
    by_tail: Ints


class Scratch(NamedTuple):
    tasks: Ints
    spare: Ints


def new_load(instance: Instance) -> Load:
    """Any speeds give a true bound, since work is measured with them. Near-true ones give a good one."""
    count, processors = len(instance.duration), len(instance.speed_class)
    reach = 2 * instance.horizon + int(np.abs(instance.due).max()) + 1
    full_speed = min(_FULL_SPEED, NEVER // (reach * processors))
    totals = [total or 1 for total in instance.run_time.sum(axis=1).tolist()]
    class_speed = np.array([max(1, (full_speed * totals[-1] + total // 2) // total) for total in totals])
    least_work = ints(count, NEVER)
    for run_times, each in zip(instance.run_time, class_speed, strict=True):
        np.minimum(least_work, run_times * each, out=least_work)
    speed, lanes = class_speed[instance.speed_class], min(processors, _MOST_LANES)
    lane_speed = np.add.reduceat(np.sort(speed)[::-1], np.arange(lanes))
    orders = stable_order(instance.release), stable_order(-instance.due)
    return Load(np.zeros(count, np.bool_), speed, least_work, lane_speed, ints(lanes), ints(lanes), *orders)


@inner
def sweep(node: Node, load: Load, spare: Ints, turn: int) -> int:
    """Drops the members with the least heads, as many as gives the best bound, which it returns.

    Even turns take releases for heads, and odd turns do the same backwards in time. Later turns
    first add every task whose tail is within the set's.
    """
    head, tail, order = node.release, node.tail, load.by_release
    if turn & 1:
        head, tail, order = node.tail, node.release, load.by_tail
    sort_by(order, head, spare)
    least_tail = NEVER
    for task in range(len(order) if turn >= 2 else 0):
        if load.member[task]:
            least_tail = min(least_tail, tail[task])
    for lane in range(len(load.heads)):
        load.heads[lane] = load.tails[lane] = NEVER
    best, dropped, work = -NEVER, 0, 0
    for back in range(len(order)):
        place = len(order) - 1 - back
        task, pin = order[place], node.pin[order[place]]
        load.member[task] = node.duration[task] > 0 and (load.member[task] or tail[task] >= least_tail)
        if load.member[task]:
            work += load.least_work[task] if pin == NONE else node.duration[task] * load.speed[pin]
            bound = _bound_with(load, work, head[task], tail[task])
            if bound > best:
                best, dropped = bound, place
    for place in range(dropped):
        load.member[order[place]] = False
    return best


@inline
def _bound_with(load: Load, work: int, head: int, tail: int) -> int:
    """Sorts one more task's head and tail into the lanes, and returns the bound for `work` in all."""
    bound, speed = NEVER, 0
    for lane in range(len(load.heads)):
        load.heads[lane], head = min(load.heads[lane], head), max(load.heads[lane], head)
        load.tails[lane], tail = min(load.tails[lane], tail), max(load.tails[lane], tail)
        speed += load.lane_speed[lane]
        work += load.lane_speed[lane] * (load.heads[lane] + load.tails[lane])
        bound = min(bound, divide_up(work, speed))
        if head == NEVER:
            break
    return bound


@inner
def serial_bound(members: Lists, node: Node, scratch: Scratch, heap: Heap) -> int:
    """The same bound for tasks that run one at a time: in an exclusion group, or pinned together."""
    tasks, bound, pinned = scratch.tasks, -NEVER, 0
    for group in range(len(members.first) - 1):
        size = 0
        for task in row(members, group):
            tasks[size] = task
            size += 1
        bound = max(bound, _preemptive_lateness(tasks[:size], node, scratch.spare, heap))
    for task in node.order:
        if node.pin[task] != NONE:
            tasks[pinned] = task
            pinned += 1
    sort_by(tasks[:pinned], node.pin, scratch.spare)
    first = 0
    for place in range(1, pinned + 1):
        if place == pinned or node.pin[tasks[place]] != node.pin[tasks[first]]:
            bound = max(bound, _preemptive_lateness(tasks[first:place], node, scratch.spare, heap))
            first = place
    return bound


@inner
def _preemptive_lateness(tasks: Ints, node: Node, spare: Ints, heap: Heap) -> int:
    """Jackson's preemptive schedule. Its lateness is the best bound over all subsets of `tasks`."""
    sort_by(tasks, node.release, spare)
    lateness, now, size = -NEVER, 0, 0
    left = spare
    for place in range(len(tasks) + 1):
        until = node.release[tasks[place]] if place < len(tasks) else NEVER
        while size and now + left[heap.item[0]] <= until:
            now += left[heap.item[0]]
            lateness = max(lateness, now - heap.key[0])
            size = pop(heap, size)
        if place < len(tasks):
            if size:
                left[heap.item[0]] -= until - now
            now, left[place] = until, node.duration[tasks[place]]
            size = push(heap, size, -node.tail[tasks[place]], place)
    return lateness
