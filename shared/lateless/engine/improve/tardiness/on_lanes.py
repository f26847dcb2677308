"""Annealing for independent tasks, on the sequence of each processor.

A move exchanges two runs of tasks, of which one may be empty, between two lanes or within one.
Tardiness is convex, so shifting a run costs at least the shift times the run's late weight. That
turns most moves down in O(1); the others are written out and judged exactly.
"""

from typing import NamedTuple

import numpy as np

from lateless.engine.compiling.jit import State, inline, kernel
from lateless.engine.improve.tardiness.heat import Heat, overrun_cost, sets_record, tolerance
from lateless.engine.structures.chance import Chance, below
from lateless.engine.structures.primitives import may_run
from lateless.instance.arrays import IntGrid, Ints, Lists, ints, stable_order
from lateless.instance.model import Instance, Plan, ends

# The columns of `Lanes.slots`. The last three are running sums along a lane.
_TASK, _END, _COST, _LATE_WEIGHT, _BUSY = _COLUMNS = range(5)
_MOVE_WORK = 45
_REFUSED = 1e300


class _Tally(State):
    cost: int
    saved_at: int


class Tasks(NamedTuple):
    release: Ints
    due: Ints
    weight: Ints
    run_time: IntGrid
    speed_class: Ints
    allowed: Lists


class Lanes(NamedTuple):
    slots: IntGrid  # `width` for each processor, the first of them a sentinel; then two drafts
    stop: Ints  # after each lane's last task
    kind: Ints
    runs: IntGrid  # [side, 2 * index]: the bounds of the runs of slots that make up a draft
    width: int
    slot_work: int
    tally: _Tally


def fits_lanes(instance: Instance, plan: Plan) -> bool:
    """All lanes are as wide as the fullest, which takes too much memory where it is far above the mean."""
    fullest = int(np.bincount(plan.processor[instance.duration > 0]).max(initial=0))
    return fullest * len(instance.speed_class) <= 4 * len(instance.due) + (1 << 20)


def lay_lanes(instance: Instance, plan: Plan, kind: Ints, value: int) -> tuple[Tasks, Lanes]:
    """`plan` must have no needless waiting."""
    tasks = np.flatnonzero(instance.duration)
    tasks = tasks[stable_order(plan.start[tasks])]
    tasks = tasks[stable_order(plan.processor[tasks])]
    lane, end = plan.processor[tasks], ends(instance, plan)[tasks]
    sizes = np.bincount(lane, minlength=len(kind))
    width = int(sizes.max()) * 5 // 4 + 12
    base = np.arange(len(kind) + 2) * width
    slots = np.zeros((len(base) * width, len(_COLUMNS)), np.int64)
    slots[base[:-2], _END] = instance.available_from
    lateness, weight = end - instance.due[tasks], instance.weight[tasks]
    place = np.arange(len(tasks)) + (base[:-2] + 1 + sizes - sizes.cumsum())[lane]
    columns = (tasks, end, weight * np.maximum(lateness, 0), weight * (lateness > 0), end - plan.start[tasks])
    slots[place] = np.column_stack(columns)
    sums = slots.reshape(len(base), width, -1)[:, :, _COST:]
    sums.cumsum(axis=1, out=sums)
    tally = _Tally()
    tally.cost, tally.saved_at = value, 2**62
    stop = np.concatenate((base[:-2] + 1 + sizes, ints(2)))
    slot_work = min(5 + len(tasks) // 4000, 60)  # many tasks do not fit the cache
    return (
        Tasks(*(getattr(instance, field) for field in Tasks._fields)),
        Lanes(slots, stop, kind, np.zeros((2, 8), np.int64), width, slot_work, tally),
    )


@kernel
def anneal_lanes(tasks: Tasks, lanes: Lanes, heat: Heat, chance: Chance, plan: Plan, until: int) -> None:
    """Works until `heat.left` is down to `until`. A new record goes into `plan`."""
    tally, slots, stop, processors = lanes.tally, lanes.slots, lanes.stop, len(lanes.kind)
    while heat.left > until:
        heat.left -= _MOVE_WORK
        one, other, one_at, other_at = _propose(lanes, below(chance, 1 << 62))
        if one < 0:
            continue
        sides, room = 1 + (one != other), tolerance(heat, chance)
        # Both sides are estimated, and then each estimate in turn gives way to the exact change.
        change = one_change = other_change = 0.0
        for step in range(2 * sides):
            side = step % sides
            rest = one_change if side else other_change
            lane, at = (other, other_at) if side else (one, one_at)
            change = _draft(tasks, lanes, heat, side, lane, at, step >= sides, room - rest)
            one_change, other_change = (rest, change) if side else (change, rest)
            if change == _REFUSED or (step >= sides - 1 and change + rest > room):
                break
        else:
            for side in range(sides):
                lane, at = (other, other_at) if side else (one, one_at)
                tally.cost -= slots[stop[lane] - 1, _COST]
                stop[lane] = at
                for slot in range((processors + side) * lanes.width, stop[processors + side]):
                    for column in range(5):
                        slots[stop[lane], column] = slots[slot, column]
                    stop[lane] += 1
                tally.cost += slots[stop[lane] - 1, _COST]
            # Saving is a pass over all tasks, so it waits until as much other work has been done.
            if tally.cost < heat.best + (heat.pressure > 0) and tally.saved_at - heat.left >= len(plan.start):
                _save(lanes, heat, plan)


@inline
def _propose(lanes: Lanes, bits: int) -> tuple[int, int, int, int]:
    """Fills `lanes.runs`. Returns two lanes and the slot from which each changes, or -1 first."""
    slots, runs, processors = lanes.slots, lanes.runs, len(lanes.kind)
    one, other = (bits & 0xFFFF) * processors >> 16, (bits >> 16 & 0xFFFF) * processors >> 16
    one_stop, other_stop = lanes.stop[one], lanes.stop[other]
    one_first, other_first = one * lanes.width + 1, other * lanes.width + 1
    here = one_first + ((bits >> 32 & 0xFFFF) * (one_stop - one_first) >> 16)
    there, size = other_first, other_stop - other_first
    reach = min(size, 1 << (bits >> 48 & 7)) if bits >> 48 & 4 else 1
    while size > 1:
        there += (size >> 1) * (slots[there + (size >> 1) - 1, _END] <= slots[here - 1, _END])
        size -= size >> 1
    there += ((bits >> 51 & 127) * (2 * reach + 2) >> 7) - reach
    shape = bits >> 58
    here_end, there_end = here + 1 + (shape >= 12), there + (shape % 4 > 0) + (shape == 15)
    if shape == 14 and one != other and lanes.kind[one] == lanes.kind[other]:
        here_end, there_end = one_stop, other_stop
    if not other_first <= there <= there_end <= other_stop or here_end > one_stop:
        return -1, 0, 0, 0
    if one == other:
        if there < here:
            here, here_end, there, there_end = there, there_end, here, here_end
        if here_end > there:
            return -1, 0, 0, 0
        first_runs = (there, there_end, here_end, there, here, here_end, there_end, one_stop)
    else:
        first_runs = (0, 0, 0, 0, there, there_end, here_end, one_stop)
    second_runs = (0, 0, 0, 0, here, here_end, there_end, other_stop)
    for index in range(8):
        runs[0, index], runs[1, index] = first_runs[index], second_runs[index]
    return one, other, here, there


@inline
def _draft(
    tasks: Tasks, lanes: Lanes, heat: Heat, side: int, lane: int, at: int, exact: bool, room: float
) -> float:
    """The change in a lane's cost, or an estimate from below. It may give up beyond `room`."""
    slots, run_time = lanes.slots, tasks.run_time[tasks.speed_class[lane]]
    time, cost = slots[at - 1, _END], slots[at - 1, _COST]
    late_weight, busy = slots[at - 1, _LATE_WEIGHT], slots[at - 1, _BUSY]
    last, out = lanes.stop[lane] - 1, (len(lanes.kind) + side) * lanes.width
    full = out + (lane + 1) * lanes.width - at
    for index in range(0, 8, 2):
        low, high = lanes.runs[side, index], lanes.runs[side, index + 1]
        if not exact and high - low > 2:
            shift = time - slots[low - 1, _END]
            if shift > 0:
                idle = (
                    slots[high - 1, _END]
                    - slots[low - 1, _END]
                    - slots[high - 1, _BUSY]
                    + slots[low - 1, _BUSY]
                )
                shift = max(shift - idle, 0)
            cost += slots[high - 1, _COST] - slots[low - 1, _COST]
            cost += shift * (slots[high - 1, _LATE_WEIGHT] - slots[low - 1, _LATE_WEIGHT])
            time = slots[high - 1, _END] + shift
            continue
        for slot in range(low, high):
            task = slots[slot, _TASK]
            if len(tasks.allowed.items) and not may_run(tasks.allowed, task, lane):
                return _REFUSED
            time = max(time, tasks.release[task]) + run_time[task]
            weight = tasks.weight[task] * (time > tasks.due[task])
            cost += weight * (time - tasks.due[task])
            if exact:
                heat.left -= lanes.slot_work
                late_weight, busy = late_weight + weight, busy + run_time[task]
                hopeless = index == 6 and time >= slots[slot, _END] and cost - slots[slot, _COST] > room
                if out == full or (hopeless and heat.pressure == 0):
                    return _REFUSED
                slots[out, _TASK], slots[out, _END], slots[out, _COST] = task, time, cost
                slots[out, _LATE_WEIGHT], slots[out, _BUSY] = late_weight, busy
                out += 1
    lanes.stop[len(lanes.kind) + side] = out
    return cost - slots[last, _COST] + (overrun_cost(heat, time) - overrun_cost(heat, slots[last, _END]))


@inline
def _save(lanes: Lanes, heat: Heat, plan: Plan) -> None:
    slots, makespan = lanes.slots, 0
    for lane in range(len(lanes.kind)):
        if lanes.stop[lane] > lane * lanes.width + 1:
            makespan = max(makespan, slots[lanes.stop[lane] - 1, _END])
    heat.left -= len(lanes.kind)
    if sets_record(heat, lanes.tally.cost, makespan):
        lanes.tally.saved_at = heat.left
        for lane in range(len(lanes.kind)):
            for slot in range(lane * lanes.width + 1, lanes.stop[lane]):
                task = slots[slot, _TASK]
                plan.start[task] = slots[slot, _END] - slots[slot, _BUSY] + slots[slot - 1, _BUSY]
                plan.processor[task] = lane
        heat.left -= 2 * len(plan.start)
