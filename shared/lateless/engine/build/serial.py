"""Serial schedule generation: each task of a list goes into the first gap that holds it."""

from typing import NamedTuple

import numpy as np

from lateless.engine.compiling.jit import inline, inner, kernel
from lateless.engine.structures.heap import Heap, replace_top
from lateless.engine.structures.primitives import NEVER, choice, choice_count, row, run_time
from lateless.engine.structures.profile import Profile, add_unit, clear, earliest_fit, new_profile, occupy
from lateless.instance.arrays import Ints, ints, lengths, stable_order
from lateless.instance.model import Instance, Plan, has_identical_processors

_SPARE_SLOTS = 96


class Serial(NamedTuple):
    """The lanes are the exclusion groups, then the processors: one lane for all if `pooled`."""

    profile: Profile
    by_availability: Ints
    pooled: bool
    start: Ints
    end: Ints
    processor: Ints  # not set if `pooled`


def new_serial(instance: Instance) -> Serial:
    count, processors = len(instance.duration), len(instance.speed_class)
    pooled = has_identical_processors(instance)
    lanes = [6 * processors + _SPARE_SLOTS] if pooled else [min(2 * count + 5, _SPARE_SLOTS)] * processors
    slots = np.concatenate((np.minimum(2 * lengths(instance.members) + 5, _SPARE_SLOTS), lanes))
    by_availability = stable_order(instance.available_from)
    return Serial(new_profile(slots), by_availability, pooled, ints(count), ints(count), ints(count))


@inner
def begin_pass(instance: Instance, serial: Serial) -> None:
    groups = len(instance.members.first) - 1
    for lane in range(len(serial.profile.end)):
        clear(serial.profile, lane)
        if lane < groups:
            add_unit(serial.profile, lane, 1 - NEVER)
    for processor in serial.by_availability:
        add_unit(
            serial.profile, groups + (0 if serial.pooled else processor), instance.available_from[processor]
        )


@inline
def place(instance: Instance, serial: Serial, task: int, keep_processor: bool) -> None:
    """Places `task`, whose predecessors are placed, where it ends first."""
    ready = instance.release[task]
    for before in row(instance.predecessors, task):
        ready = max(ready, serial.end[before])
    if instance.duration[task] == 0:
        serial.start[task] = serial.end[task] = ready
        return
    groups = len(instance.members.first) - 1
    fixed = serial.pooled or keep_processor
    best, start, end = serial.processor[task], ready, NEVER
    for index in range(1 if fixed else choice_count(instance, task)):
        processor = best if fixed else choice(instance, task, index)
        duration = instance.duration[task] if serial.pooled else run_time(instance, task, processor)
        if ready + duration > end:
            continue
        fit = earliest_fit(serial.profile, groups + processor, ready, duration)
        if groups:
            fit = _fit_with_groups(instance, serial.profile, task, groups + processor, fit, duration)
        # Of two equal ends, the slower processor leaves more for the others.
        if fit + duration < end or (fit + duration == end and fit < start):
            best, start, end = processor, fit, fit + duration
    serial.start[task], serial.end[task], serial.processor[task] = start, end, best
    occupy(serial.profile, groups + best, start, end)
    if groups:
        for group in row(instance.groups, task):
            occupy(serial.profile, group, start, end)


@inner
def _fit_with_groups(
    instance: Instance, profile: Profile, task: int, lane: int, start: int, duration: int
) -> int:
    while True:
        fit = start
        for group in row(instance.groups, task):
            fit = earliest_fit(profile, group, fit, duration)
        if fit == start:
            return start
        start = earliest_fit(profile, lane, fit, duration)


def plan_from_starts(instance: Instance, start: Ints) -> Plan:
    """Deals tasks to identical processors, given that never too many run at once."""
    processors = stable_order(instance.available_from)
    plan = Plan(start, ints(len(start)))
    _deal(instance.duration, stable_order(start), Heap(instance.available_from[processors], processors), plan)
    return plan


@kernel
def _deal(duration: Ints, by_start: Ints, by_free_time: Heap, plan: Plan) -> None:
    for task in by_start:
        if duration[task]:
            plan.processor[task] = processor = by_free_time.item[0]
            replace_top(by_free_time, len(by_free_time.key), plan.start[task] + duration[task], processor)
