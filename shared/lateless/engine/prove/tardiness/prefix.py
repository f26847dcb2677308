"""A partial schedule in the order of its starts, as both tree searches build it.

Rules that drop ties can drop each other's witnesses, and with them every optimum. So all rules
here break ties one way: list a schedule's (start, rank) pairs in rising order, and the
lexicographically first list wins. No rule drops the first of the optimal schedules.
"""

from typing import NamedTuple

import numpy as np

from lateless.engine.compiling.jit import inline
from lateless.instance.arrays import Flags, Ints, ints, lengths
from lateless.instance.model import Instance

# A milestone is passed once all that it waits for is placed or passed.
PLACED, PASSED, READY, BLOCKED = range(4)


class Prefix(NamedTuple):
    """All by task."""

    rank: Ints
    duration: Ints
    due: Ints
    weight: Ints
    can_wait: Flags  # delaying it holds up no task on another processor
    status: Ints
    start: Ints
    end: Ints
    previous: Ints  # on its processor, or -1 - the processor


def new_prefix(instance: Instance, ranked: Ints) -> Prefix:
    count = len(instance.due)
    rank = ints(count)
    rank[ranked] = np.arange(len(ranked))
    can_wait = lengths(instance.successors) + lengths(instance.groups) == 0
    status = ints(count, PASSED)
    status[ranked] = READY
    times = np.zeros((3, count), np.int64)
    return Prefix(rank, instance.duration, instance.due, instance.weight, can_wait, status, *times)


@inline
def cost_at(prefix: Prefix, task: int, end: int) -> int:
    return prefix.weight[task] * max(end - prefix.due[task], 0)


@inline
def belongs_earlier(prefix: Prefix, task: int, ready: int) -> bool:
    """Whether `task`, the last on its processor, would do better ahead of some that run before it."""
    length = prefix.end[task] - prefix.start[task]
    gain = cost_at(prefix, task, prefix.end[task])
    other = prefix.previous[task]
    while other >= 0 and prefix.can_wait[other] and prefix.start[other] >= ready:
        gain -= cost_at(prefix, other, prefix.end[other] + length) - cost_at(prefix, other, prefix.end[other])
        if gain - cost_at(prefix, task, prefix.start[other] + length) >= (
            prefix.rank[other] < prefix.rank[task]
        ):
            return True
        other = prefix.previous[other]
    return False


@inline
def occupy(free: Ints, last: Ints, first: int, stop: int, task: int, end: int) -> None:
    """Gives `task` to the processor at `first`, and keeps those up to `stop` in the order of `free`."""
    while first + 1 < stop and free[first + 1] < end:
        free[first], last[first] = free[first + 1], last[first + 1]
        first += 1
    free[first], last[first] = end, task


@inline
def vacate(free: Ints, last: Ints, first: int, task: int, was_free: int, previous: int) -> None:
    """Undoes `occupy`."""
    slot = first
    while last[slot] != task:
        slot += 1
    while slot > first:
        free[slot], last[slot] = free[slot - 1], last[slot - 1]
        slot -= 1
    free[first], last[first] = was_free, previous
