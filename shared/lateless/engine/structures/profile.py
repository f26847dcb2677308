"""How much of each resource is free over time, as steps between events.

A lane is one resource: all identical processors together, a single processor, or an exclusion
group. A lane that runs out of slots forgets its oldest half, which bounds the cost of a look-up.
"""

from typing import NamedTuple

import numpy as np

from lateless.engine.compiling.jit import inline, inner
from lateless.engine.structures.primitives import NEVER
from lateless.instance.arrays import Ints, ints


class Profile(NamedTuple):
    """From `time[step]` until the next step, `free[step]` units are free."""

    first: Ints  # each lane's first slot
    end: Ints  # the slot after its last step
    time: Ints
    free: Ints


def new_profile(slots: Ints) -> Profile:
    first = np.concatenate(([0], slots.cumsum()))
    return Profile(first, ints(len(slots)), ints(first[-1]), ints(first[-1]))


@inline
def clear(profile: Profile, lane: int) -> None:
    """Leaves the lane with nothing free, ever."""
    step = profile.first[lane]
    profile.time[step], profile.free[step], profile.end[lane] = -NEVER, 0, step + 1


@inline
def add_unit(profile: Profile, lane: int, time: int) -> None:
    """Makes one more unit free from `time` on. Times must rise."""
    last = profile.end[lane] - 1
    step = last + (profile.time[last] < time)
    profile.time[step], profile.free[step], profile.end[lane] = time, profile.free[last] + 1, step + 1


@inline
def earliest_fit(profile: Profile, lane: int, ready: int, duration: int) -> int:
    """The first start from `ready` on with a unit free throughout."""
    step = last = profile.end[lane] - 1
    while profile.time[step] > ready:
        step -= 1
    start = ready
    while step < last and profile.time[step] < start + duration:
        step += 1
        if profile.free[step - 1] == 0:
            start = profile.time[step]
    return start


@inner
def occupy(profile: Profile, lane: int, start: int, end: int) -> None:
    time, free = profile.time, profile.free
    size = profile.end[lane]
    high = size - 1
    while time[high] > end:
        high -= 1
    low = high
    while time[low] > start:
        low -= 1
    # Steps are added where `start` and `end` split one, and dropped where two would become equal.
    grow_low = 1 if time[low] < start else -1 if free[low - 1] == free[low] - 1 else 0
    grow_high = 1 if time[high] < end else -1 if free[high - 1] - 1 == free[high] else 0
    if grow_high > 0:
        size = _split(profile, high, end, size)
        high += 1
    if grow_low > 0:
        size = _split(profile, low, start, size)
        low, high = low + 1, high + 1
    for step in range(low, high):
        free[step] -= 1
    if grow_high < 0:
        size = _drop(profile, high, 1, size)
    if grow_low < 0:
        size = _drop(profile, low, 1, size)
    first = profile.first[lane]
    if size + 2 > profile.first[lane + 1]:
        size = _drop(profile, first + 1, (size - first) // 2, size)
    profile.end[lane] = size


@inline
def _split(profile: Profile, step: int, time: int, size: int) -> int:
    for later in range(size, step, -1):
        profile.time[later], profile.free[later] = profile.time[later - 1], profile.free[later - 1]
    profile.time[step + 1] = time
    return size + 1


@inline
def _drop(profile: Profile, step: int, count: int, size: int) -> int:
    for later in range(step, size - count):
        profile.time[later], profile.free[later] = profile.time[later + count], profile.free[later + count]
    return size - count
