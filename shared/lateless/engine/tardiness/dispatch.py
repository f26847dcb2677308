"""A list method made for tardiness: by due while there is time, then by weight per duration.

The greedy's rules ignore weights, let one long task make many short ones late, and leave slow
processors idle. This is the modified due date rule instead, and a task shares in the weight of the
denser tasks that wait for it. A pass costs O((n + arcs) log n), and O(n m) more where processors differ.
"""

from typing import NamedTuple

import numpy as np

from lateless.arrays import Floats, Ints, ints, lengths
from lateless.engine.basics import NEVER, choice, choice_count, row, run_time
from lateless.engine.heap import Heap, new_heap, pop, push
from lateless.engine.jit import inline, kernel
from lateless.engine.min_tree import first_within, least_key, new_tree, set_key
from lateless.engine.search import Search
from lateless.engine.tardiness.kinds import effective_weight, sparseness
from lateless.engine.tardiness.pace import Pace, Work
from lateless.instance import Instance, Plan, has_identical_processors

# How often a task may step back for its exclusion group. Unlimited, a large group would cost n².
_MOST_DEFERRALS = 3


class _Queues(NamedTuple):
    """A task moves from `waiting` to `calm` at its release, and on to `urgent` at its alarm."""

    waiting: Heap
    calm: Heap
    urgent: Heap
    release: Ints
    alarm: Ints
    sparseness: Ints
    unplaced_predecessors: Ints
    deferrals: Ints


class _Floor(NamedTuple):
    free: Ints
    free_tree: Ints
    group_free: Ints
    due: Ints  # tightened along the arcs
    identical: bool


def dispatch(search: Search, pace: Pace) -> Work:
    """Three passes, in which a task turns urgent at its latest start, at its due, and never."""
    instance, windows, count = search.instance, search.windows, len(search.instance.due)
    weight, work = effective_weight(instance).astype(np.float64), instance.duration.astype(np.float64)
    if len(instance.successors.items):
        _share_weights(instance, weight, work)
    is_work = instance.duration > 0
    rank = sparseness(weight, work) * is_work
    yield 2 * pace.one_pass
    for urgent_from in (windows.due - instance.duration, windows.due, windows.due + instance.horizon):
        alarm = urgent_from * is_work
        heaps = new_heap(count), new_heap(count), new_heap(count)
        queues = _Queues(
            *heaps, windows.release.copy(), alarm, rank, lengths(instance.predecessors), ints(count)
        )
        floor = _Floor(
            instance.available_from.copy(),
            new_tree(len(instance.speed_class)),
            ints(len(instance.members.first) - 1),
            windows.due,
            has_identical_processors(instance),
        )
        plan = Plan(ints(count), ints(count))
        _schedule(instance, queues, floor, plan)
        search.offer(plan)
        yield 12 * pace.one_pass


@kernel
def _share_weights(instance: Instance, weight: Floats, work: Floats) -> None:
    """Each task takes in its denser successors, in equal parts with their other predecessors."""
    for place in range(len(work) - 1, -1, -1):
        task = instance.order[place]
        for after in row(instance.successors, task):
            if weight[after] * work[task] >= weight[task] * work[after]:
                parts = len(row(instance.predecessors, after))
                weight[task] += weight[after] / parts
                work[task] += work[after] / parts


@kernel
def _schedule(instance: Instance, queues: _Queues, floor: _Floor, plan: Plan) -> None:
    release, waiting, calm, urgent = queues.release, 0, 0, 0
    for processor in range(len(floor.free)):
        set_key(floor.free_tree, processor, floor.free[processor])
    for task in range(len(release)):
        if not queues.unplaced_predecessors[task]:
            waiting = push(queues.waiting, waiting, release[task], task)
    while waiting + calm + urgent:
        now = max(least_key(floor.free_tree), 0 if calm + urgent else queues.waiting.key[0])
        while waiting and queues.waiting.key[0] <= now:
            task = queues.waiting.item[0]
            waiting, calm = pop(queues.waiting, waiting), push(queues.calm, calm, queues.alarm[task], task)
        while calm and (queues.calm.key[0] <= now or not urgent):
            task = queues.calm.item[0]
            calm, urgent = pop(queues.calm, calm), push(queues.urgent, urgent, queues.sparseness[task], task)
        task = queues.urgent.item[0]
        urgent = pop(queues.urgent, urgent)
        was_released = release[task]
        for group in row(instance.groups, task):
            release[task] = max(release[task], floor.group_free[group])
        if release[task] > max(was_released, now) and queues.deferrals[task] < _MOST_DEFERRALS:
            queues.deferrals[task] += 1
            waiting = push(queues.waiting, waiting, release[task], task)
            continue
        end = _place(instance, floor, plan, task, release[task])
        for after in row(instance.successors, task):
            release[after] = max(release[after], end)
            queues.unplaced_predecessors[after] -= 1
            if not queues.unplaced_predecessors[after]:
                waiting = push(queues.waiting, waiting, release[after], after)


@inline
def _place(instance: Instance, floor: _Floor, plan: Plan, task: int, release: int) -> int:
    """Of the processors on which the task is least late, takes the first to be free. Returns the end."""
    if not instance.duration[task]:
        plan.start[task] = release
        return release
    chosen, least = first_within(floor.free_tree, least_key(floor.free_tree), 0), NEVER
    for index in range(0 if floor.identical else choice_count(instance, task)):
        other = choice(instance, task, index)
        late = max(max(release, floor.free[other]) + run_time(instance, task, other), floor.due[task])
        if late < least or (late == least and floor.free[other] < floor.free[chosen]):
            chosen, least = other, late
    plan.start[task], plan.processor[task] = max(release, floor.free[chosen]), chosen
    end = floor.free[chosen] = plan.start[task] + run_time(instance, task, chosen)
    set_key(floor.free_tree, chosen, end)
    for group in row(instance.groups, task):
        floor.group_free[group] = end
    return end
