"""Annealing for long plans, by moves that leave every other task where it is.

On a fully loaded plan, a tick of idle time delays thousands of later tasks, and list annealing lets
such ticks in. Here a few tasks trade places within the time that they take up already: on one
processor, or between two. So the cost of a move is exact, and the plan is valid at every step.
"""

from typing import NamedTuple

import numpy as np

from lateless.engine.compiling.jit import inline, inner, kernel
from lateless.engine.improve.tardiness.heat import Heat, nonzero_mean, tolerance
from lateless.engine.pace import Pace, Work
from lateless.engine.reshape.compaction import by_start, compact
from lateless.engine.search import Search
from lateless.engine.structures.chance import Chance, below, new_chance
from lateless.engine.structures.primitives import may_run, row, run_time
from lateless.instance.arrays import IntGrid, Ints, stable_order
from lateless.instance.model import Instance, Plan, ends

# The rows of `Rings.nodes`. The tasks of a processor form a ring with one more node, which ends when
# the processor becomes available and starts at the horizon.
_START, _END, _PROCESSOR, _BEFORE, _AFTER = _ROWS = range(5)
_PLACE_ROWS = 3  # the first three, which a refused move has to put back
# The columns of `Rings.gaps`: the nodes on either side of a gap, and how many tasks it gets.
_LEFT, _RIGHT, _SIZE = _COLUMNS = range(3)
_MOST_MOVED = 8
_TRIES_A_TASK = 16
_TRY_WORK, _TASK_WORK, _LINK_WORK = 60, 25, 2
_CYCLE = 5000  # work for each task
_PASSES_AN_OFFER = 10
_HEAT = 0.03  # in mean durations at the mean weight


class Rings(NamedTuple):
    """A move empties one gap on a processor, or one on each of two, and fills them again."""

    order: Ints  # the tasks that take time, by their starts when the cycle began
    nodes: IntGrid
    gaps: IntGrid  # [side, column]
    moved: IntGrid  # [side, index]: the tasks that each gap gets
    saved: IntGrid  # [row, side * _MOST_MOVED + index]: where those tasks were


def trade(search: Search, pace: Pace) -> Work:
    """Each cycle starts from the best schedule, whichever method found it."""
    instance, chance = search.instance, new_chance(search.options.seed, stream=11)
    count, tries = len(instance.due), 0
    while instance.duration.any():
        rings, heat = _lay_rings(instance, search.plan), Heat()
        heat.length = heat.left = offered_at = count * _CYCLE
        heat.hottest = _HEAT * nonzero_mean(instance.duration) * nonzero_mean(instance.weight)
        plan = Plan(rings.nodes[_START, :count], rings.nodes[_PROCESSOR, :count])
        yield 4 * pace.one_pass
        while heat.left > 0:
            before = int(heat.left)
            tries = _sweep(instance, rings, heat, chance, tries, before - min(before, pace.slice))
            if offered_at - heat.left >= max(_PASSES_AN_OFFER * pace.one_pass, pace.slice):
                search.offer(plan)
                offered_at = int(heat.left)
            yield before - int(heat.left)
        search.offer(compact(instance, plan))
        yield 2 * pace.one_pass


def _lay_rings(instance: Instance, plan: Plan) -> Rings:
    count, processors = len(instance.due), np.arange(len(instance.speed_class))
    order = by_start(instance, plan.start)
    order = order[instance.duration[order] > 0]
    nodes = np.zeros((len(_ROWS), count + len(processors)), np.int64)
    nodes[_START] = np.concatenate((plan.start, np.full(len(processors), instance.horizon)))
    nodes[_END] = np.concatenate((ends(instance, plan), instance.available_from))
    nodes[_PROCESSOR] = np.concatenate((plan.processor, processors))
    linked = np.concatenate((count + processors, order))
    linked = linked[stable_order(nodes[_PROCESSOR, linked])]
    following = np.roll(linked, -1)
    following = np.where(following < count, following, count + nodes[_PROCESSOR, linked])
    nodes[_AFTER, linked], nodes[_BEFORE, following] = following, linked
    return Rings(
        order=order,
        nodes=nodes,
        gaps=np.zeros((2, len(_COLUMNS)), np.int64),
        moved=np.zeros((2, _MOST_MOVED), np.int64),
        saved=np.zeros((_PLACE_ROWS, 2 * _MOST_MOVED), np.int64),
    )


@kernel
def _sweep(instance: Instance, rings: Rings, heat: Heat, chance: Chance, tries: int, until: int) -> int:
    """Works until `heat.left` is down to `until`. `tries`, which it returns, says how far the sweep is."""
    order, processor, last = rings.order, rings.nodes[_PROCESSOR], len(rings.order) - 1
    reach = len(instance.speed_class)
    while heat.left > until:
        heat.left -= _TRY_WORK
        tries = tries + 1 if tries < _TRIES_A_TASK * last else 0
        place = tries // _TRIES_A_TASK
        near = min(max(place - reach + below(chance, 2 * reach + 1), 0), last)
        one, other = order[place], order[near]
        if processor[one] == processor[other] or not below(chance, 4):
            is_move = _rotate(rings, one, below(chance, 6), len(instance.due))
        else:
            is_move = _swap(instance, rings, heat, one, other)
        if is_move:
            _settle(instance, rings, heat, tolerance(heat, chance))
    return tries


@inline
def _rotate(rings: Rings, task: int, shape: int, count: int) -> bool:
    """Of two to four tasks in a row, the first goes to the back or the last to the front."""
    gaps, size = rings.gaps, 2 + shape // 2
    gaps[0, _LEFT] = rings.nodes[_BEFORE, task]
    for index in range(size):
        if task >= count:
            return False
        rings.moved[0, (index + (1 if shape & 1 else size - 1)) % size] = task
        task = rings.nodes[_AFTER, task]
    gaps[0, _RIGHT], gaps[0, _SIZE], gaps[1, _SIZE] = task, size, 0
    return True


@inline
def _swap(instance: Instance, rings: Rings, heat: Heat, one: int, other: int) -> bool:
    """Grows a run from each task until each run fits the gap that the other leaves."""
    nodes, gaps = rings.nodes, rings.gaps
    gaps[0, _LEFT], gaps[0, _RIGHT], gaps[0, _SIZE] = nodes[_BEFORE, one], one, 0
    gaps[1, _LEFT], gaps[1, _RIGHT], gaps[1, _SIZE] = nodes[_BEFORE, other], other, 0
    filled, other_filled, giver = nodes[_END, gaps[0, _LEFT]], nodes[_END, gaps[1, _LEFT]], 0
    for _ in range(_MOST_MOVED):
        task, taker = gaps[giver, _RIGHT], 1 - giver
        processor = nodes[_PROCESSOR, gaps[taker, _LEFT]]
        if task >= len(instance.due):
            return False
        heat.left -= len(row(instance.allowed, task))
        if not may_run(instance.allowed, task, processor):
            return False
        rings.moved[taker, gaps[taker, _SIZE]] = task
        gaps[taker, _SIZE] += 1
        gaps[giver, _RIGHT] = nodes[_AFTER, task]
        time = run_time(instance, task, processor)
        filled, other_filled = filled + time * giver, other_filled + time * taker
        if filled > nodes[_START, gaps[0, _RIGHT]]:
            giver = 0
        elif other_filled > nodes[_START, gaps[1, _RIGHT]]:
            giver = 1
        else:
            return True
    return False


@inner
def _settle(instance: Instance, rings: Rings, heat: Heat, tolerated: float) -> None:
    """Makes the move, and takes it back unless it is valid and costs no more than is tolerated."""
    nodes, gaps, saved = rings.nodes, rings.gaps, rings.saved
    change, holds = 0, True
    for side in range(2):
        free, processor = nodes[_END, gaps[side, _LEFT]], nodes[_PROCESSOR, gaps[side, _LEFT]]
        for index in range(gaps[side, _SIZE]):
            task = rings.moved[side, index]
            for field in range(_PLACE_ROWS):
                saved[field, side * _MOST_MOVED + index] = nodes[field, task]
            start, due = max(free, instance.release[task]), instance.due[task]
            free = start + run_time(instance, task, processor)
            holds &= free <= nodes[_START, gaps[side, _RIGHT]]
            change += instance.weight[task] * (max(free, due) - max(nodes[_END, task], due))
            nodes[_START, task], nodes[_END, task], nodes[_PROCESSOR, task] = start, free, processor
            heat.left -= _TASK_WORK
    holds &= change <= tolerated
    for side in range(2):
        for index in range(gaps[side, _SIZE]):
            holds = holds and _keeps_its_links(instance, nodes, heat, rings.moved[side, index])
    for side in range(2 if gaps[1, _SIZE] else 1):
        last, right = gaps[side, _LEFT], gaps[side, _RIGHT]
        for index in range(gaps[side, _SIZE]):
            task = rings.moved[side, index]
            if holds:
                nodes[_AFTER, last], nodes[_BEFORE, task], last = task, last, task
            else:
                for field in range(_PLACE_ROWS):
                    nodes[field, task] = saved[field, side * _MOST_MOVED + index]
        if holds:
            nodes[_AFTER, last], nodes[_BEFORE, right] = right, last


@inline
def _keeps_its_links(instance: Instance, nodes: IntGrid, heat: Heat, task: int) -> bool:
    """Whether the task's arcs and exclusions hold."""
    start, end, holds = nodes[_START, task], nodes[_END, task], True
    for before in row(instance.predecessors, task):
        holds &= nodes[_END, before] <= start
        heat.left -= _LINK_WORK
    for after in row(instance.successors, task):
        holds &= end <= nodes[_START, after]
        heat.left -= _LINK_WORK
    for group in row(instance.groups, task):
        for member in row(instance.members, group):
            holds &= (member == task) | (nodes[_END, member] <= start) | (end <= nodes[_START, member])
            heat.left -= _LINK_WORK
    return holds
