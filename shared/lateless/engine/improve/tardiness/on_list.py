"""Annealing for tasks with arcs or exclusions, on one list of all tasks.

The list is read from the front, and each task goes where it ends first unless it is pinned. A
window sweeps over it. At each stop some moves are tried: a task is pinned or freed, pulled forward
with its ancestors, or pushed back with its descendants. A move is judged on the window alone, by
its tardiness and by what its idle time costs the tasks beyond, so its cost does not grow with the
list. A window gets tries in proportion to what could be saved in it.
"""

from typing import NamedTuple

import numpy as np

from lateless.engine.compiling.jit import State, inline, inner, kernel
from lateless.engine.improve.tardiness.heat import Heat, overrun_cost, sets_record, tolerance
from lateless.engine.reshape.compaction import by_start
from lateless.engine.search import Search
from lateless.engine.structures.chance import Chance, below
from lateless.engine.structures.primitives import NEVER, copy, row
from lateless.instance.arrays import Floats, IntGrid, Ints, Lists, ints
from lateless.instance.model import Plan, has_identical_processors

# The rows of `Listing.by_task`. `_IDLE` is how long the task's processor waited for it.
_START, _END, _PROCESSOR, _IDLE, _PIN, _MARK = _ROWS = range(6)
_LONGEST_WINDOW = 256
_TRIES_A_TASK = 6.0
_LONGEST_SWEEP = 1_500_000_000  # in work; only a whole sweep gives a schedule
_LEAST_FOCUS, _MOST_FOCUS = 0.15, 10
_UNWEIGHED = -1


class _Cursor(State):
    place: int
    cost: int  # of the tasks before it
    makespan: int
    tries: int  # that are left at this stop
    standing: float  # the score of the window as it is
    edge: int  # when its last task starts
    mean_regret: float  # of a task, in the last sweep; 0 in the first
    idlest: int  # the place in the window after the longest idle time, or -1
    stamp: int


class Tasks(NamedTuple):
    release: Ints
    duration: Ints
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
    share: Floats  # each processor's, of the speed of all
    delay_cost: Floats  # of holding up all processors for a tick before each place, in the last sweep
    stride: int
    mean_tries: float  # at a stop
    task_work: int
    uses_pins: bool
    cursor: _Cursor


def lay_list(search: Search) -> tuple[Tasks, Listing]:
    """The first sweep tries no move, and gives the best schedule back or a better one."""
    instance = search.instance
    count, processors = len(instance.due), len(instance.speed_class)
    by_task, uses_pins = np.zeros((len(_ROWS), count), np.int64), not has_identical_processors(instance)
    by_task[_PIN] = search.plan.processor if uses_pins else -1
    free = np.concatenate((instance.available_from, ints(len(instance.members.first) - 1)))
    speed = 1 / np.maximum(instance.run_time.sum(axis=1), 1)[instance.speed_class]
    # It must reach past the tasks that are running to those that could fill an idle processor.
    window = min(24 + 6 * processors, _LONGEST_WINDOW, count)
    links = len(instance.predecessors.items) + 2 * len(instance.groups.items)
    task_work, stride = 18 + 3 * processors + 4 * links // count, window // 4 + 1
    tries_a_task = min(_TRIES_A_TASK, _LONGEST_SWEEP / (count * window * task_work))
    tasks = Tasks(search.windows.release, *(getattr(instance, field) for field in Tasks._fields[1:]))
    return tasks, Listing(
        order=by_start(instance, search.plan.start),
        trial=ints(window),
        spare=ints(window),
        by_task=by_task,
        free=free,
        trial_free=free.copy(),
        share=speed / speed.sum(),
        delay_cost=np.zeros(count + 1),
        stride=stride,
        mean_tries=tries_a_task * stride,
        task_work=task_work,
        uses_pins=uses_pins,
        cursor=_Cursor(),
    )


@kernel
def anneal_list(tasks: Tasks, listing: Listing, heat: Heat, chance: Chance, plan: Plan, until: int) -> None:
    """Works until `heat.left` is down to `until`. A sweep that sets a record goes into `plan`.

    At each stop it weighs the window, tries its moves, and then places the first tasks for good.
    """
    cursor, pin = listing.cursor, listing.by_task[_PIN]
    while heat.left > until:
        window = listing.order[cursor.place : cursor.place + len(listing.trial)]
        trial, front = listing.trial[: len(window)], min(listing.stride, len(window))
        copy(window, trial)
        offset, limit = _aim(listing, chance, front), 1e300
        moved, was_pinned = trial[offset], pin[trial[offset]]
        if cursor.tries > 0:
            _disturb(tasks, listing, trial[offset:], below(chance, 1 << 62))
            limit = cursor.standing + tolerance(heat, chance)
        score = _score(tasks, listing, heat, trial if cursor.tries else trial[:front], limit)
        if cursor.tries == _UNWEIGHED:
            cursor.standing, cursor.idlest = score, _idlest(listing, window)
            cursor.tries = _tries(tasks, listing, chance, window, score)
        elif cursor.tries == 0:
            _move_on(tasks, listing, heat, plan, window[:front])
            cursor.tries = _UNWEIGHED if cursor.mean_regret else 0
        elif score <= limit:
            copy(trial, window)
            cursor.standing, cursor.idlest, cursor.tries = score, _idlest(listing, window), cursor.tries - 1
        else:
            pin[moved], cursor.tries = was_pinned, cursor.tries - 1


@inline
def _aim(listing: Listing, chance: Chance, front: int) -> int:
    """The place of a move: among the first tasks, or shortly before the longest idle time."""
    cursor = listing.cursor
    if cursor.tries > 0 and cursor.idlest >= 0 and below(chance, 2):
        return max(cursor.idlest - below(chance, 1 + below(chance, len(listing.share))), 0)
    return below(chance, front)


@inline
def _score(tasks: Tasks, listing: Listing, heat: Heat, trial: Ints, limit: float) -> float:
    """Places the tasks, for good if no tries are left. It may give up beyond `limit`."""
    cursor, by_task, processors = listing.cursor, listing.by_task, len(listing.share)
    free = listing.trial_free if cursor.tries else listing.free
    copy(listing.free[:processors], free)
    for task in trial[: len(trial) if len(tasks.groups.items) else 0]:
        for group in row(tasks.groups, task):
            free[processors + group] = listing.free[processors + group]
    heat.left -= 60 + 3 * processors + 2 * len(trial)
    score, delay_cost = 0.0, listing.delay_cost[cursor.place + len(trial)]
    for task in trial:
        _place(tasks, by_task, free, task, cursor.tries == 0)
        heat.left -= listing.task_work
        score += _cost(tasks, task, by_task[_END, task])
        score += delay_cost * by_task[_IDLE, task] * listing.share[by_task[_PROCESSOR, task]]
        if score > limit:
            return score
    if cursor.tries == _UNWEIGHED:
        cursor.edge = by_task[_START, trial[-1]]
    for processor in range(processors):
        score += delay_cost * max(cursor.edge - free[processor], 0) * listing.share[processor]
        score += overrun_cost(heat, free[processor])
    return score


@inner
def _idlest(listing: Listing, window: Ints) -> int:
    idlest, most = -1, 0
    for index in range(len(window) * 2 // 3):
        if listing.by_task[_IDLE, window[index]] > most:
            idlest, most = index, listing.by_task[_IDLE, window[index]]
    return idlest


@inline
def _cost(tasks: Tasks, task: int, end: int) -> int:
    return tasks.weight[task] * max(end - tasks.due[task], 0)


@inner
def _least_cost(tasks: Tasks, task: int) -> int:
    return _cost(tasks, task, tasks.release[task] + tasks.duration[task])


@inline
def _tries(tasks: Tasks, listing: Listing, chance: Chance, window: Ints, score: float) -> int:
    for task in window:
        score -= _least_cost(tasks, task)
    focus = min(_LEAST_FOCUS + score / (len(window) * listing.cursor.mean_regret), _MOST_FOCUS)
    return int(listing.mean_tries * max(focus, 0.0) + below(chance, 1024) / 1024)


@inline
def _disturb(tasks: Tasks, listing: Listing, trial: Ints, bits: int) -> None:
    """Pins or frees the first task, pushes it back, pulls another forward, or does both."""
    mark, processors = listing.by_task[_MARK], len(listing.share)
    if listing.uses_pins and bits & 7 < 3:
        listing.by_task[_PIN, trial[0]] = max(
            (bits >> 3) % (processors * 5 // 4 + 1) - processors // 4 - 1, -1
        )
        return
    # The end of the window is left alone, so that the effects of a move can be seen.
    is_last = listing.cursor.place + len(listing.trial) >= len(mark)
    reach = len(trial) if is_last else len(trial) * 2 // 3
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
def _place(tasks: Tasks, by_task: IntGrid, free: Ints, task: int, for_good: bool) -> None:
    """Of processors on which the task ends equally soon, it takes the busiest."""
    start, processors = tasks.release[task], len(tasks.speed_class)
    for before in row(tasks.predecessors, task):
        start = max(start, by_task[_END, before])
    if not tasks.duration[task]:
        by_task[_START, task] = by_task[_END, task] = start
        return
    for group in row(tasks.groups, task):
        start = max(start, free[processors + group])
    allowed, chosen, soonest, pin = row(tasks.allowed, task), 0, NEVER, -1
    for index in range(len(allowed) or processors):
        processor = allowed[index] if len(allowed) else index
        end = max(start, free[processor]) + tasks.run_time[tasks.speed_class[processor], task]
        if (end < soonest) | ((end == soonest) & (free[processor] > free[chosen])):
            chosen, soonest = processor, end
        pin = processor if processor == by_task[_PIN, task] else pin
    if for_good and pin == chosen:
        by_task[_PIN, task] = -1
    chosen = chosen if pin < 0 else pin
    start = max(start, free[chosen])
    end = start + tasks.run_time[tasks.speed_class[chosen], task]
    by_task[_START, task], by_task[_END, task] = start, end
    by_task[_PROCESSOR, task], by_task[_IDLE, task] = chosen, start - free[chosen]
    free[chosen] = end
    for group in row(tasks.groups, task):
        free[processors + group] = end


@inline
def _move_on(tasks: Tasks, listing: Listing, heat: Heat, plan: Plan, placed: Ints) -> None:
    cursor, end = listing.cursor, listing.by_task[_END]
    for task in placed:
        cursor.cost += _cost(tasks, task, end[task])
        cursor.makespan = max(cursor.makespan, end[task])
    cursor.place += len(placed)
    if cursor.place < len(listing.order):
        return
    if sets_record(heat, cursor.cost, cursor.makespan):
        copy(listing.by_task[_START], plan.start)
        copy(listing.by_task[_PROCESSOR], plan.processor)
    _price_delays(tasks, listing)
    heat.left -= 15 * len(listing.order)
    cursor.place = cursor.cost = cursor.makespan = 0
    for resource in range(len(listing.free)):
        listing.free[resource] = tasks.available_from[resource] if resource < len(listing.share) else 0


@inline
def _price_delays(tasks: Tasks, listing: Listing) -> None:
    """A delay is handed on to all late tasks after it, but fades wherever a processor waits for a release."""
    by_task, delay_cost, regret = listing.by_task, 0.0, 1e-9
    for place in range(len(listing.order) - 1, -1, -1):
        task = listing.order[place]
        end, idle, share = by_task[_END, task], by_task[_IDLE, task], listing.share[by_task[_PROCESSOR, task]]
        regret += _cost(tasks, task, end) - _least_cost(tasks, task) + delay_cost * idle * share
        delay_cost += tasks.weight[task] * (end > tasks.due[task])
        if idle and by_task[_START, task] == tasks.release[task]:
            delay_cost *= 1 - share * min(idle / tasks.duration[task], 1.0)
        listing.delay_cost[place] = delay_cost
    listing.cursor.mean_regret = regret / len(listing.order)
