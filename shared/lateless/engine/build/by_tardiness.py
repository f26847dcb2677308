"""A list method made for tardiness: by due while there is time, then by weight per duration.

The greedy's rules ignore weights, let one long task make many short ones late, and leave slow
processors idle. This is the modified due date rule instead, and a task shares in the weight of the
denser tasks that wait for it. A pass costs O((n + arcs) log n), and O(n m) more where processors differ.
"""

from typing import NamedTuple

import numpy as np

from lateless.engine.compiling.jit import State, inline, kernel
from lateless.engine.pace import Pace, Work
from lateless.engine.reshape.kinds import effective_weight, sparseness
from lateless.engine.search import Search
from lateless.engine.structures.heap import Heap, new_heap, pop, push
from lateless.engine.structures.min_tree import first_within, least_key, new_tree, set_key
from lateless.engine.structures.primitives import NEVER, choice, choice_count, row, run_time
from lateless.instance.arrays import Floats, Ints, ints, lengths
from lateless.instance.model import Instance, Plan, has_identical_processors

# How often a task may step back for its exclusion group. Unlimited, a large group would cost n².
_MOST_DEFERRALS = 3
_TASK_WORK = 250
_TASKS_A_SLICE = 10_000
_CHOICES_A_SLICE = 1_000_000


class _Sizes(State):
    waiting: int
    calm: int
    urgent: int
    started: int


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
    sizes: _Sizes


class _Floor(NamedTuple):
    free: Ints
    free_tree: Ints
    group_free: Ints
    due: Ints  # tightened along the arcs
    identical: bool


def dispatch(search: Search, pace: Pace) -> Work:
    """Passes in which a task turns urgent at its latest start, at its due, never, or some tasks later."""
    instance, windows, count = search.instance, search.windows, len(search.instance.due)
    weight, work = effective_weight(instance).astype(np.float64), instance.duration.astype(np.float64)
    if len(instance.successors.items):
        _share_weights(instance, weight, work)
    is_work = instance.duration > 0
    rank = sparseness(weight, work) * is_work
    yield 2 * pace.one_pass
    latest_start, mean = windows.due - instance.duration, int(instance.duration.sum()) // count
    delays: list[int | Ints] = [0, instance.duration, instance.horizon]
    delays += [min(mean * times, instance.horizon) for times in (2, 4, 8)]
    choices = 1 if has_identical_processors(instance) else len(instance.speed_class)
    portion = max(1, min(_TASKS_A_SLICE, _CHOICES_A_SLICE // choices))
    for delay in delays:
        queues = _Queues(
            waiting=new_heap(count),
            calm=new_heap(count),
            urgent=new_heap(count),
            release=windows.release.copy(),
            alarm=(latest_start + delay) * is_work,
            sparseness=rank,
            unplaced_predecessors=lengths(instance.predecessors),
            deferrals=ints(count),
            sizes=_Sizes(),
        )
        floor = _Floor(
            free=instance.available_from.copy(),
            free_tree=new_tree(len(instance.speed_class)),
            group_free=ints(len(instance.members.first) - 1),
            due=windows.due,
            identical=has_identical_processors(instance),
        )
        plan = Plan(ints(count), ints(count))
        while _schedule(instance, queues, floor, plan, portion):
            yield _TASK_WORK * portion
        search.offer(plan)
        yield _TASK_WORK * (count % portion) + pace.one_pass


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
def _schedule(instance: Instance, queues: _Queues, floor: _Floor, plan: Plan, portion: int) -> bool:
    """Does a slice of the pass, and says whether any of it is left."""
    release, sizes = queues.release, queues.sizes
    if not sizes.started:
        sizes.started = 1
        for processor in range(len(floor.free)):
            set_key(floor.free_tree, processor, floor.free[processor])
        for task in range(len(release)):
            if not queues.unplaced_predecessors[task]:
                sizes.waiting = push(queues.waiting, sizes.waiting, release[task], task)
    for _ in range(portion):
        if not sizes.waiting + sizes.calm + sizes.urgent:
            return False
        now = max(least_key(floor.free_tree), 0 if sizes.calm + sizes.urgent else queues.waiting.key[0])
        task = _take(queues, now)
        was_released = release[task]
        for group in row(instance.groups, task):
            release[task] = max(release[task], floor.group_free[group])
        if release[task] > max(was_released, now) and queues.deferrals[task] < _MOST_DEFERRALS:
            queues.deferrals[task] += 1
            sizes.waiting = push(queues.waiting, sizes.waiting, release[task], task)
            continue
        end = _place(instance, floor, plan, task, release[task])
        for after in row(instance.successors, task):
            release[after] = max(release[after], end)
            queues.unplaced_predecessors[after] -= 1
            if not queues.unplaced_predecessors[after]:
                sizes.waiting = push(queues.waiting, sizes.waiting, release[after], after)
    return True


@inline
def _take(queues: _Queues, now: int) -> int:
    """The densest urgent task or, if there is none, the next to turn urgent."""
    waiting, calm, urgent, sizes = queues.waiting, queues.calm, queues.urgent, queues.sizes
    while sizes.waiting and waiting.key[0] <= now:
        sizes.calm = push(calm, sizes.calm, queues.alarm[waiting.item[0]], waiting.item[0])
        sizes.waiting = pop(waiting, sizes.waiting)
    while sizes.calm and (calm.key[0] <= now or not sizes.urgent):
        sizes.urgent = push(urgent, sizes.urgent, queues.sparseness[calm.item[0]], calm.item[0])
        sizes.calm = pop(calm, sizes.calm)
    task = urgent.item[0]
    sizes.urgent = pop(urgent, sizes.urgent)
    return task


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
