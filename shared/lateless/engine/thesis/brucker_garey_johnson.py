"""`brucker-garey-johnson`: equal tasks in an in-forest, exactly, in O(n log n) (thesis, section 2.1).

A task's due is cut to its successor's, less one duration. By rising due, each task then takes the
first slot that follows its predecessors and has a free processor. With equal dues this is Hu's
algorithm. Dues need not be multiples of the duration: for any lateness, rounding the deadlines down
to whole slots keeps their order, so this one order serves them all.
"""

from bisect import bisect_left
from typing import NamedTuple

import numpy as np

from lateless.engine.compiling.jit import kernel
from lateless.engine.search import Search, Slices
from lateless.engine.structures.primitives import divide_up
from lateless.instance.arrays import Ints, ints, lengths, stable_order
from lateless.instance.model import Instance, Plan

_NONE = -1


class _Forest(NamedTuple):
    successor: Ints
    roots_first: Ints
    duration: int
    processors: int


def brucker_garey_johnson(search: Search) -> Slices:
    instance = search.instance
    # An out-forest comes only with makespan, which is the same backwards in time.
    backwards = bool(lengths(instance.successors).max() > 1)
    forest = _forest(instance, backwards)
    plan = _schedule(forest, instance.due)
    if backwards:
        plan = Plan(plan.start.max() - plan.start, plan.processor)
    search.offer(plan)
    search.raise_bound(search.value)
    if search.tie_break == "makespan" and forest.duration:
        _shorten(search, forest)
    yield 0


def _forest(instance: Instance, backwards: bool) -> _Forest:
    arcs = instance.predecessors if backwards else instance.successors
    successor = ints(len(instance.duration), _NONE)
    successor[lengths(arcs) > 0] = arcs.items
    roots_first = instance.order if backwards else instance.order[::-1].copy()
    return _Forest(successor, roots_first, int(instance.duration[0]), len(instance.speed_class))


def _shorten(search: Search, forest: _Forest) -> None:
    """Bisects on the number of slots, with the deadlines min(end of the last slot, due + value).

    The driver stops at the first yield after a proof, so this watches the clock itself.
    """
    deadline = search.instance.due + search.value

    def suffices(slots: int) -> bool:
        if slots * forest.duration >= search.makespan or search.budget.ended_by() in ("cancel", "time_limit"):
            return True
        last_end = slots * forest.duration
        search.offer(_schedule(forest, np.minimum(deadline, last_end)))
        return search.makespan <= last_end

    fewest = divide_up(len(deadline), forest.processors)
    bisect_left(range(fewest, search.makespan // forest.duration), True, key=suffices)


def _schedule(forest: _Forest, due: Ints) -> Plan:
    count, due = len(due), due.copy()
    _tighten(forest, due)
    plan = Plan(ints(count), ints(count))
    _fill_slots(forest, stable_order(due), ints(count), plan.start, plan.processor)
    return Plan(plan.start * forest.duration, plan.processor)


@kernel
def _tighten(forest: _Forest, due: Ints) -> None:
    for task in forest.roots_first:
        if forest.successor[task] != _NONE:
            due[task] = min(due[task], due[forest.successor[task]] - forest.duration)


@kernel
def _fill_slots(forest: _Forest, order: Ints, taken: Ints, slot: Ints, processor: Ints) -> None:
    """Until a task is placed, `slot` holds the first one after its predecessors."""
    # In an in-forest no slot holds more tasks than the one before, so the full slots are a prefix.
    first_open = 0
    for task in order:
        chosen = slot[task] = max(slot[task], first_open)
        processor[task] = taken[chosen]
        taken[chosen] += 1
        if taken[chosen] == forest.processors:
            first_open = chosen + 1
        successor = forest.successor[task]
        if successor != _NONE:
            slot[successor] = max(slot[successor], chosen + 1)
