"""Energetic reasoning: the work that must fall into an interval, against the room in it.

If no task is later than L, a task must spend part of its run in [a, b] however it is shifted. As b
grows, that part is a ramp of slope 1. One merge of the ramps' starts and ends finds the fullest
interval that opens at a, in O(n) once they are sorted.

Source: Baptiste, Le Pape and Nuijten's energetic reasoning for cumulative resources.
"""

from typing import NamedTuple

import numpy as np

from lateless.engine.compiling.jit import State, inner, kernel
from lateless.engine.structures.primitives import divide_up
from lateless.engine.structures.sorting import sort_by
from lateless.instance.arrays import Ints, ints, stable_order


class Load(NamedTuple):
    """Tasks without links on a resource that does `capacity / unit` of work per tick."""

    release: Ints
    duration: Ints
    due: Ints
    capacity: int
    unit: int
    elastic: bool  # a task may run slower, and so stretch beyond both ends of an interval


class Ramps(NamedTuple):
    start: Ints
    end: Ints
    by_start: Ints
    by_end: Ints
    spare: Ints


class Overload(State):
    """With a lateness L below `bound`, the interval from `opens` to `closes + L` is overfull."""

    bound: int
    opens: int
    closes: int


def mirrored_load(load: Load) -> Load:
    return load._replace(release=-load.due, due=-load.release)


def by_due(load: Load) -> Load:
    """Ramps then come nearly sorted, and are read in order. On a small load that does not pay."""
    if len(load.due) < 500:
        return load
    order = stable_order(load.due)
    return load._replace(release=load.release[order], duration=load.duration[order], due=load.due[order])


def new_ramps(load: Load) -> Ramps:
    count = len(load.due)
    by_start = np.arange(count) if count < 500 else stable_order(load.due - load.duration)
    return Ramps(ints(count), ints(count), by_start, np.arange(count), ints(count))


@kernel
def raise_by_energy(load: Load, ramps: Ramps, openings: Ints, overload: Overload) -> bool:
    """Raises `overload.bound` until no interval that starts at one of `openings` is overfull.

    The bound must already let each task fit its own window. Says whether it rose.
    """
    before = overload.bound
    for opens in openings:
        while True:
            excess, closes = fullest_interval(load, ramps, opens, overload.bound)
            if excess <= 0:
                break
            # A later L moves the interval's end with it: no work leaves, and room grows.
            overload.opens, overload.closes = opens, closes - overload.bound
            overload.bound += divide_up(excess, load.capacity)
    return overload.bound > before


@inner
def fullest_interval(load: Load, ramps: Ramps, opens: int, lateness: int) -> tuple[int, int]:
    """The largest excess of work over room, in `unit`ths, and where that interval closes."""
    count = len(load.due)
    for task in range(count):
        duration, deadline = load.duration[task], load.due[task] + lateness
        work = max(0, min(duration, load.release[task] + duration - opens))
        ramps.start[task] = max(opens, deadline - (work if load.elastic else duration))
        ramps.end[task] = ramps.start[task] + work
    sort_by(ramps.by_start[:count], ramps.start, ramps.spare)
    sort_by(ramps.by_end[:count], ramps.end, ramps.spare)
    most, closes = 0, opens
    work, now, started = 0, opens, 0
    for ended in range(count):
        end = ramps.end[ramps.by_end[ended]]
        work += (started - ended) * (end - now)
        while started < count and ramps.start[ramps.by_start[started]] <= end:
            work += end - ramps.start[ramps.by_start[started]]
            started += 1
        now = end
        excess = work * load.unit - load.capacity * (end - opens)
        if excess > most:
            most, closes = excess, end
    return most, closes
