"""Edge finding for tasks that run one at a time, some of which may run elsewhere (Carlier and Pinson).

If a set of tasks and one more do not fit before the set's deadline, that one follows them all, or is
not on this machine. O(n²) for a machine. Latest ends follow from a copy that is mirrored in time.
"""

from typing import NamedTuple

import numpy as np

from lateless.engine.compiling.jit import inline, inner
from lateless.engine.prove.learning.trail import RUNNING, Trail, cite, conclude, fail, is_false, truth
from lateless.engine.structures.primitives import NEVER
from lateless.engine.structures.sorting import sort_by
from lateless.instance.arrays import IntGrid, Ints, ints

# A start or an end is its view plus its shift.
START, START_SHIFT, END, END_SHIFT, WORK, PRESENT = range(6)
# The columns of `Machines.seen`. SURE_BY is the latest end of a task that is present, and else NEVER.
_LATEST_END, _SURE_BY, _IS_ABSENT = range(3)
# The columns of `Machines.rest`, about the set's tasks from a place of `by_opening` on.
_WORK, _DONE, _DONE_FROM = range(3)
# A machine sits out one look for so many misses, counted once for each of its tasks.
_MISSES_A_PAUSE = 100
_MOST_MISSES = 200


class Machines(NamedTuple):
    first: Ints
    tasks: IntGrid
    opening: Ints
    seen: IntGrid
    by_opening: Ints
    rest: IntGrid
    spare: Ints
    misses: Ints  # by machine: about how many looks in a row gave no news
    pause: Ints  # by machine: the looks that it sits out


def new_machines(first: Ints, tasks: IntGrid) -> Machines:
    count = len(tasks)
    seen, rest = ints(6 * count).reshape(2, count, 3)
    return Machines(
        first,
        tasks,
        ints(count, -1),
        seen,
        np.arange(count),
        rest,
        ints(count),
        *ints(2 * len(first)).reshape(2, -1),
    )


@inline
def propagate_machines(machines: Machines, trail: Trail) -> None:
    """Stops after the first machine that gives news, since lags and clauses are cheaper.

    The orders of pairs already keep tasks apart, so a machine that seldom gives news is seldom asked.
    """
    size = trail.marks.size
    for machine in range(len(machines.first) - 1):
        low, high = machines.first[machine], machines.first[machine + 1]
        if trail.marks.size > size or trail.marks.status != RUNNING:
            return
        if machines.pause[machine]:
            machines.pause[machine] -= 1
        elif _look(machines, trail, low, high):
            _find_edges(machines, trail, low, high)
            if trail.marks.size > size or trail.marks.status != RUNNING:
                machines.misses[machine] >>= 2
            else:
                machines.misses[machine] = min(machines.misses[machine] + 1, _MOST_MISSES)
                machines.pause[machine] = machines.misses[machine] * (high - low) // _MISSES_A_PAUSE


@inline
def _look(machines: Machines, trail: Trail, low: int, high: int) -> bool:
    """Says whether anything has changed since the last look."""
    tasks, seen, bound, changed = machines.tasks, machines.seen, trail.bound, False
    trail.marks.steps += high - low
    for task in range(low, high):
        present = tasks[task, PRESENT]
        seen[task, _IS_ABSENT] = is_false(trail, present, truth(present))
        opening = bound[tasks[task, START]] + tasks[task, START_SHIFT]
        seen[task, _LATEST_END] = tasks[task, END_SHIFT] - bound[tasks[task, END] ^ 1]
        sure_by = seen[task, _LATEST_END] if bound[present] >= truth(present) else NEVER
        changed |= sure_by != seen[task, _SURE_BY] or (sure_by < NEVER and opening != machines.opening[task])
        machines.opening[task], seen[task, _SURE_BY] = opening, sure_by
    return changed


@inner
def _find_edges(machines: Machines, trail: Trail, low: int, high: int) -> None:
    tasks, seen, rest, order = machines.tasks, machines.seen, machines.rest, machines.by_opening
    sort_by(order[low:high], machines.opening, machines.spare)
    for last in range(low, high):
        deadline = seen[last, _SURE_BY]
        if deadline == NEVER or trail.marks.status != RUNNING:
            continue
        trail.marks.steps += high - low
        work, done, done_from, longest = 0, -NEVER, high, 0
        for place in range(high - 1, low - 1, -1):
            task = order[place]
            if seen[task, _SURE_BY] <= deadline:
                work += tasks[task, WORK]
                if machines.opening[task] + work > done:
                    done, done_from = machines.opening[task] + work, place
                if done > deadline:
                    _cite_set(machines, trail, place, high, high, deadline, done - 1)
                    fail(trail)
                    return
            elif not seen[task, _IS_ABSENT]:
                longest = max(longest, tasks[task, WORK])
            rest[place, _WORK], rest[place, _DONE], rest[place, _DONE_FROM] = work, done, done_from
        if done + longest > deadline:
            _push_outsiders(machines, trail, low, high, deadline)


@inline
def _push_outsiders(machines: Machines, trail: Trail, low: int, high: int, deadline: int) -> None:
    tasks, seen, rest = machines.tasks, machines.seen, machines.rest
    trail.marks.steps += high - low
    fullest, fullest_from = -NEVER, low
    for place in range(low, high):
        task = machines.by_opening[place]
        if rest[place, _WORK] and machines.opening[task] + rest[place, _WORK] > fullest:
            fullest, fullest_from = machines.opening[task] + rest[place, _WORK], place
        too_early, present = fullest + tasks[task, WORK] - 1, tasks[task, PRESENT]
        if seen[task, _SURE_BY] <= deadline or too_early < deadline or trail.marks.status != RUNNING:
            continue
        if seen[task, _SURE_BY] < NEVER:
            view, value = tasks[task, START], rest[fullest_from, _DONE] - tasks[task, START_SHIFT]
            tight_from, premise, premise_value = rest[fullest_from, _DONE_FROM], present, truth(present)
        else:
            view, value = present ^ 1, truth(present ^ 1)
            tight_from, premise, premise_value = (
                high,
                tasks[task, END] ^ 1,
                tasks[task, END_SHIFT] - too_early,
            )
        if value > trail.bound[view] and trail.bound[premise] >= premise_value:
            opens = machines.opening[machines.by_opening[fullest_from]]
            cite(trail, tasks[task, START], opens - tasks[task, START_SHIFT])
            cite(trail, premise, premise_value)
            _cite_set(machines, trail, fullest_from, tight_from, high, deadline, too_early)
            conclude(trail, view, value, False)


@inline
def _cite_set(
    machines: Machines, trail: Trail, low: int, tight_from: int, high: int, deadline: int, closes: int
) -> None:
    """Its tasks from the place `low` on end by `closes`, and start no sooner than `low` or `tight_from`."""
    tasks, order = machines.tasks, machines.by_opening
    trail.marks.steps += 2 * (high - low)
    for place in range(low, high):
        task = order[place]
        if machines.seen[task, _SURE_BY] <= deadline:
            opens = machines.opening[order[tight_from if place >= tight_from else low]]
            cite(trail, tasks[task, START], opens - tasks[task, START_SHIFT])
            cite(trail, tasks[task, END] ^ 1, tasks[task, END_SHIFT] - closes)
            if tasks[task, PRESENT]:
                cite(trail, tasks[task, PRESENT], truth(tasks[task, PRESENT]))
