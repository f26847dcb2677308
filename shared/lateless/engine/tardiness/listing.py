"""Annealing for tasks with arcs or exclusions, on one list of all tasks.

The list is read from the front, and each task goes where it ends first unless it is pinned. A
cursor sweeps over it. At each place a few moves are tried: a task is pulled forward with its
ancestors, or pushed back with its descendants. A move is judged on a window after the cursor, plus
the late weight beyond it times the delay it hands on, so its cost does not grow with the list.
"""

from typing import NamedTuple

from lateless.arrays import IntGrid, Ints, Lists, ints
from lateless.engine.basics import NEVER, copy, row
from lateless.engine.chance import Chance, below
from lateless.engine.compaction import by_start
from lateless.engine.jit import State, inline, kernel
from lateless.engine.tardiness.heat import Heat, overrun_cost, sets_record, tolerance
from lateless.instance import Instance, Plan, ends

# The rows of `Listing.by_task`.
_START, _END, _PROCESSOR, _PIN, _MARK = _ROWS = range(5)
_TRIES = 3


class _Cursor(State):
    place: int
    cost: int  # of the tasks before it
    makespan: int
    window: int
    task_work: int
    stamp: int


class Tasks(NamedTuple):
    release: Ints
    due: Ints
    weight: Ints
    run_time: IntGrid
    speed_class: Ints
    available_from: Ints
    predecessors: Lists
    successors: Lists
    allowed: Lists
    groups: Lists


class Listing(NamedTuple):
    order: Ints
    trial: Ints  # the window, rearranged
    spare: Ints
    by_task: IntGrid
    free: Ints  # the processors, then the groups, at the cursor
    trial_free: Ints
    late_weight: Ints  # before each place, in the last sweep
    cursor: _Cursor


def lay_list(instance: Instance, plan: Plan, window: int) -> tuple[Tasks, Listing]:
    count, processors = len(instance.due), len(instance.speed_class)
    order, resources = by_start(instance, plan.start), processors + len(instance.members.first) - 1
    by_task = ints(len(_ROWS) * count).reshape(-1, count)
    by_task[_PIN] = -1
    free, late_weight, cursor = ints(resources), ints(count + 1), _Cursor()
    free[:processors] = instance.available_from
    (instance.weight * (ends(instance, plan) > instance.due))[order].cumsum(out=late_weight[1:])
    cursor.window = window = min(window, count)
    links = len(instance.predecessors.items) + 2 * len(instance.groups.items)
    cursor.task_work = 8 + 3 * processors // 2 + 2 * links // count
    tasks = Tasks(*(getattr(instance, field) for field in Tasks._fields))
    return tasks, Listing(
        order, ints(window), ints(window), by_task, free, ints(resources), late_weight, cursor
    )


@kernel
def anneal_list(tasks: Tasks, listing: Listing, heat: Heat, chance: Chance, plan: Plan, until: int) -> None:
    """Works until `heat.left` is down to `until`. A sweep that sets a record goes into `plan`."""
    cursor, pin, processors = listing.cursor, listing.by_task[_PIN], len(tasks.speed_class)
    while heat.left > until:
        window = listing.order[cursor.place : cursor.place + cursor.window]
        trial, stop = listing.trial[: len(window)], cursor.place + len(window)
        delay_cost = (listing.late_weight[-1] - listing.late_weight[stop]) / processors
        standing = 1e300
        # The first attempt weighs the window as it is, and the last places its first task for good.
        for attempt in range(_TRIES + 2):
            final, pinned, limit = attempt > _TRIES, pin[window[0]], standing
            copy(window, trial)
            if attempt and not final:
                _disturb(tasks, listing, trial, below(chance, 1 << 62))
                limit += tolerance(heat, chance)
            free = listing.free if final else listing.trial_free
            copy(listing.free, free)
            cost = 0
            for task in trial[:1] if final else trial:
                cost += _place(tasks, listing.by_task, free, task)
                heat.left -= cursor.task_work
                if cost > limit and not final:
                    break
            score = float(cost)
            for processor in range(processors):
                score += delay_cost * (free[processor] - listing.free[processor])
                score += overrun_cost(heat, free[processor])
            heat.left -= 50 + len(free) + 2 * len(window)
            if final:
                _move_on(tasks, listing, heat, plan, cost)
            elif score <= limit:
                standing = score
                copy(trial, window)
            else:
                pin[window[0]] = pinned


@inline
def _disturb(tasks: Tasks, listing: Listing, trial: Ints, bits: int) -> None:
    """Pins or frees the first task, pushes it back, pulls another forward, or does both."""
    mark, first = listing.by_task[_MARK], trial[0]
    if bits & 7 == 0 and len(tasks.run_time) + len(tasks.allowed.items) + len(tasks.groups.items) > 1:
        listing.by_task[_PIN, first] = max(
            (bits >> 3) % (2 * len(tasks.speed_class)) - len(tasks.speed_class), -1
        )
        return
    reach = len(trial) if len(trial) < len(listing.trial) or len(trial) == len(mark) else len(trial) * 2 // 3
    distance = min(1 + (bits >> 8) % max(reach - 1 >> (bits >> 3 & 3), 1), len(trial) - 1)
    shape = 1 + (bits >> 40) % 3
    for pull in range(2):
        if not shape >> pull & 1:
            continue
        # A push has moved the task that is to be pulled one place forward.
        span = trial[: distance + 1 - (pull and shape == 3)]
        stamp = listing.cursor.stamp = listing.cursor.stamp + 1
        links, step = (tasks.predecessors, -1) if pull else (tasks.successors, 1)
        origin = (len(span) - 1) * pull
        carried = kept = 0
        for index in range(len(span)):
            task = span[origin + step * index]
            if mark[task] == stamp or not index:
                for linked in row(links, task):
                    mark[linked] = stamp
                listing.spare[carried] = task
                carried += 1
            else:
                span[origin + step * kept] = task
                kept += 1
        for index in range(carried):
            span[origin + step * (kept + index)] = listing.spare[index]


@inline
def _place(tasks: Tasks, by_task: IntGrid, free: Ints, task: int) -> int:
    """Returns the task's cost. Of processors on which it ends equally soon, it takes the busiest."""
    start, processors = tasks.release[task], len(tasks.speed_class)
    for before in row(tasks.predecessors, task):
        start = max(start, by_task[_END, before])
    end = start
    if tasks.run_time[0, task]:
        for group in row(tasks.groups, task):
            start = max(start, free[processors + group])
        allowed, chosen, end, rating = row(tasks.allowed, task), 0, NEVER, NEVER
        for index in range(len(allowed) or processors):
            processor = allowed[index] if len(allowed) else index
            its_end = max(start, free[processor]) + tasks.run_time[tasks.speed_class[processor], task]
            its_rating = -1 if processor == by_task[_PIN, task] else its_end
            if (its_rating < rating) | ((its_rating == rating) & (free[processor] > free[chosen])):
                chosen, end, rating = processor, its_end, its_rating
        start, free[chosen], by_task[_PROCESSOR, task] = max(start, free[chosen]), end, chosen
        for group in row(tasks.groups, task):
            free[processors + group] = end
    by_task[_START, task], by_task[_END, task] = start, end
    return tasks.weight[task] * max(end - tasks.due[task], 0)


@inline
def _move_on(tasks: Tasks, listing: Listing, heat: Heat, plan: Plan, cost: int) -> None:
    cursor, late_weight = listing.cursor, listing.late_weight
    task = listing.order[cursor.place]
    late_weight[cursor.place + 1] = late_weight[cursor.place] + tasks.weight[task] * (cost > 0)
    cursor.place += 1
    cursor.cost += cost
    cursor.makespan = max(cursor.makespan, listing.by_task[_END, task])
    if cursor.place == len(listing.order):
        if sets_record(heat, cursor.cost, cursor.makespan):
            copy(listing.by_task[_START], plan.start)
            copy(listing.by_task[_PROCESSOR], plan.processor)
        cursor.place = cursor.cost = cursor.makespan = 0
        for resource in range(len(listing.free)):
            listing.free[resource] = (
                tasks.available_from[resource] if resource < len(tasks.speed_class) else 0
            )
