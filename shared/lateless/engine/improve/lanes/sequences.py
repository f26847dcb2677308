"""The sequence of each processor, and what it costs: tardiness, and a price on work and set-ups."""

from typing import NamedTuple

import numpy as np

from lateless.engine.compiling.jit import State, inline
from lateless.engine.structures.indexing import unsigned
from lateless.engine.structures.primitives import NEVER
from lateless.instance.arrays import IntGrid, Ints, ints, stable_order
from lateless.instance.model import Instance, Plan
from lateless.instance.rules import Rules, choices_of, setup_times

# The columns of `Lanes.totals`.
SIZE, TARDINESS, BUSY, LATENESS = range(4)


class Tasks(NamedTuple):
    release: Ints
    due: Ints
    weight: Ints
    family: Ints
    run_time: IntGrid  # [processor, task]; -1 where it may not run
    opens: Ints  # by processor
    table: Ints  # by processor: where its set-ups begin
    opening: Ints  # by processor: the row for its first task
    setups: Ints  # tables of rows from a family, with a column for each family
    families: int


class Prices(State):
    aim: int  # added to every due
    effort: float  # for a tick of work or set-up


class Lanes(NamedTuple):
    """Rows by processor, then two drafts."""

    task: IntGrid
    end: IntGrid
    totals: IntGrid
    prices: Prices


def new_tasks(instance: Instance, rules: Rules, weight: Ints) -> Tasks:
    count, processors, setups = len(instance.duration), len(instance.speed_class), rules.setups
    lane, task = np.divmod(np.arange(processors * count), count)
    run_time = choices_of(instance, rules).on(task, lane).reshape(processors, count)
    families, family = np.unique(setups.family, return_inverse=True)
    _, example, table = np.unique(setups.table, return_index=True, return_inverse=True)
    size = len(families)
    # The processors' first rows follow the tables.
    lane = np.concatenate((example.repeat(size), np.arange(processors)))
    before = np.concatenate((np.tile(families, len(example)), setups.opening_family))
    times = setup_times(setups, lane.repeat(size), before.repeat(size), np.tile(families, len(lane)))
    opening = (len(example) * size + np.arange(processors)) * size
    return Tasks(
        instance.release, instance.due, weight, family, run_time, instance.available_from,
        table * size * size, opening, times, size,
    )  # fmt: skip


def new_lanes(instance: Instance) -> Lanes:
    shape = (len(instance.speed_class) + 2, len(instance.duration))
    totals = ints(4 * shape[0]).reshape(-1, 4)
    return Lanes(np.zeros(shape, np.int64), np.zeros(shape, np.int64), totals, Prices())


def fill_lanes(instance: Instance, lanes: Lanes, plan: Plan) -> None:
    """With the sequences alone. They are still to be timed."""
    working = np.flatnonzero(instance.duration)
    working = working[stable_order(plan.start[working])]
    working = working[stable_order(plan.processor[working])]
    lane = plan.processor[working]
    lanes.totals[:, SIZE] = sizes = np.bincount(lane, minlength=len(lanes.totals))
    lanes.task[lane, np.arange(len(working)) - (sizes.cumsum() - sizes)[lane]] = working


@inline
def row_after(tasks: Tasks, processor: int, task: int) -> int:
    return tasks.table[processor] + tasks.family[unsigned(task)] * tasks.families


@inline
def setup_for(tasks: Tasks, row: int, task: int) -> int:
    return tasks.setups[unsigned(row + tasks.family[unsigned(task)])]


@inline
def time_lane(tasks: Tasks, lanes: Lanes, lane: int, processor: int) -> None:
    """Fills in its ends and totals."""
    sequence, end, run_time, aim = (
        lanes.task[lane],
        lanes.end[lane],
        tasks.run_time[processor],
        lanes.prices.aim,
    )
    time, row, tardiness, busy, lateness = tasks.opens[processor], tasks.opening[processor], 0, 0, -NEVER
    for place in range(lanes.totals[lane, SIZE]):
        task = unsigned(sequence[place])
        setup, row = setup_for(tasks, row, task), row_after(tasks, processor, task)
        end[place] = time = max(time + setup, tasks.release[task]) + run_time[task]
        tardiness += tasks.weight[task] * max(time - tasks.due[task] - aim, 0)
        busy, lateness = busy + setup + run_time[task], max(lateness, time - tasks.due[task])
    lanes.totals[lane, TARDINESS], lanes.totals[lane, BUSY] = tardiness, busy
    lanes.totals[lane, LATENESS] = lateness


@inline
def cost_of(lanes: Lanes, lane: int) -> float:
    return lanes.totals[lane, TARDINESS] + lanes.prices.effort * lanes.totals[lane, BUSY]
