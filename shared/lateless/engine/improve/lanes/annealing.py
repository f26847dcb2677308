"""Annealing whose move takes a run of tasks to its best place on a processor, perhaps in an exchange.

Maximum lateness is tardiness against dues that would beat the best schedule. The price on work and set-ups
then frees time on the processors that are not the latest. Cycles start from the best and grow ever longer.
"""

import itertools
from typing import NamedTuple

import numpy as np

from lateless.engine.compiling.jit import State, inline, inner, kernel
from lateless.engine.improve.lanes.insertion import best_place
from lateless.engine.improve.lanes.sequences import (
    BUSY,
    LATENESS,
    SIZE,
    TARDINESS,
    Lanes,
    Tasks,
    cost_of,
    fill_lanes,
    new_lanes,
    new_tasks,
    row_after,
    setup_for,
    time_lane,
)
from lateless.engine.search import SLICE_STEPS, Search, Steps
from lateless.engine.structures.chance import Chance, below, exponential, new_chance
from lateless.engine.structures.indexing import unsigned
from lateless.engine.structures.primitives import NEVER
from lateless.instance.arrays import IntGrid, ints
from lateless.instance.model import Plan

_FIRST_MOVES = 10  # for each task
_GROWTH = 1.4
_LONGEST_RUN = 24
# For a maximum and for a sum: the price of effort in mean weights, and the heat in what a usual set-up costs.
_EFFORT = (0.18, 1.0)
_HEAT = (1.8, 0.35)
# Of successive cycles: a factor on the heat, and the logarithm of the first temperature over the last.
_CYCLES = ((1, 1.4), (2, 2), (1.2, 1.3), (4, 2.7))


class _Cycle(State):
    is_sum: int
    is_fresh: int
    moves_left: int
    temperature: float
    cooling: float
    slack: int
    tardiness: int
    record: int  # without the milestones
    goal: int
    improved: int
    steps: int


class _Walk(NamedTuple):
    quickest: IntGrid  # [task, rank]: its processors by run time
    moves: IntGrid  # by side, rows of _LANE, _FROM, _TO, _PLACE
    best: Plan
    cycle: _Cycle
    chance: Chance


# A side of a move gives up the tasks from _FROM to before _TO, and takes the other side's at _PLACE.
_LANE, _FROM, _TO, _PLACE = range(4)


def anneal(search: Search) -> Steps:
    instance, is_sum = search.instance, search.objective == "total_tardiness"
    working, size = instance.duration > 0, len(instance.duration)
    tasks = new_tasks(instance, search.rules, instance.weight if is_sum else ints(size, 1))
    lanes, cycle, processors = new_lanes(instance), _Cycle(), len(tasks.opens)
    # Equal times are ranked from another processor on for each task.
    turn = (np.arange(size)[:, None] + np.arange(processors)) % processors
    quickest = np.lexsort((turn, tasks.run_time.T.astype(np.uint64))).copy()
    best = Plan(instance.release.copy(), ints(size))
    walk = _Walk(quickest, ints(8).reshape(2, 4), best, cycle, new_chance(search.options.seed, stream=24))
    fixed = int((instance.release - instance.due).clip(min=0) @ (instance.weight * ~working)) * is_sum
    mean_weight = tasks.weight.sum() / max(np.count_nonzero(tasks.weight), 1)
    cycle.is_sum, moves, slice_steps = is_sum, float(_FIRST_MOVES) * size, SLICE_STEPS // 32
    effort = mean_weight * _EFFORT[is_sum]
    yield 20_000 + 30 * len(tasks.setups) + 50 * tasks.run_time.size
    for heat, cooling in itertools.cycle(_CYCLES):
        fill_lanes(instance, lanes, search.plan)
        cycle.is_fresh, cycle.moves_left, cycle.record = True, 0, NEVER
        lanes.prices.aim = 0 if is_sum else search.value
        _walk_on(tasks, lanes, walk, 0)  # only times the lanes
        busy, end = int(lanes.totals[:-2, BUSY].sum()), search.ends(search.plan)
        cycle.slack = (busy - int((end - search.plan.start).sum())) // int(working.sum())
        # A tick that is lost on a processor holds up half of its late tasks.
        tick = effort + int(tasks.weight @ (end > instance.due)) / processors / 2 * is_sum
        usual = cycle.slack + 0.1 * busy / working.sum()
        cycle.temperature = usual * tick * _HEAT[is_sum] * heat
        cycle.moves_left, cycle.cooling = int(moves), 1 - cooling / moves
        while cycle.moves_left:
            # For a sum the price fades, since the least tardiness need not come with the least work.
            lanes.prices.effort = effort * (cycle.moves_left / moves if is_sum else 1)
            cycle.goal = search.goal - fixed
            _walk_on(tasks, lanes, walk, slice_steps)
            if cycle.improved:
                cycle.improved = False
                search.offer(best)
            slice_steps = min(2 * slice_steps, SLICE_STEPS)
            yield int(cycle.steps) + 10 * size
        moves = min(moves * _GROWTH, 1e12)


@kernel
def _walk_on(tasks: Tasks, lanes: Lanes, walk: _Walk, most_steps: int) -> None:
    cycle, processors = walk.cycle, len(tasks.opens)
    cycle.steps = 0
    while True:
        if cycle.is_fresh:
            cycle.is_fresh = cycle.tardiness = 0
            for lane in range(processors):
                time_lane(tasks, lanes, lane, lane)
                cycle.tardiness += lanes.totals[lane, TARDINESS]
        if cycle.tardiness < (cycle.record if cycle.is_sum else 1):
            _keep(tasks, lanes, walk)
        elif cycle.steps >= most_steps or not cycle.moves_left:
            return
        else:
            cycle.moves_left = (cycle.moves_left - 1) * (cycle.record > cycle.goal)
            cycle.temperature *= cycle.cooling
            cycle.steps += 30
            sides = _propose(tasks, lanes, walk)
            if sides:
                _try(tasks, lanes, walk, sides, cycle.temperature * exponential(below(walk.chance, 1 << 40)))


@inline
def _propose(tasks: Tasks, lanes: Lanes, walk: _Walk) -> int:
    """Fills `walk.moves`. Returns how many lanes change."""
    chance, moves, processors = walk.chance, walk.moves, len(tasks.opens)
    one = below(chance, processors)
    size = lanes.totals[one, SIZE]
    if size == 0:
        return 0
    first, dice = below(chance, size), below(chance, 1 << 30)
    other = walk.quickest[lanes.task[one, first], (dice & 1023) ** 3 * processors >> 30]
    stop = min(first + 1 + (dice >> 10 & 15 == 0), size)
    if one == other:
        longest = max(min(size >> (dice >> 10 & 3), _LONGEST_RUN >> (dice >> 12 & 1)), 1)
        first = _cut(tasks, lanes, walk, one, 0, size)
        stop = _cut(tasks, lanes, walk, one, first + 1, min(first + longest, size) + 1)
    moves[0, _LANE], moves[0, _FROM], moves[0, _TO] = one, first, stop
    moves[1, _LANE], moves[1, _FROM], moves[1, _TO] = other, 0, 0
    if one != other and dice >> 13 & 1:
        # Of two tasks, the one that loses least by the exchange.
        least = NEVER
        for _ in range(min(lanes.totals[other, SIZE], 2)):
            place = below(chance, lanes.totals[other, SIZE])
            here, there = (
                tasks.run_time[one, lanes.task[other, place]],
                tasks.run_time[other, lanes.task[other, place]],
            )
            if here >= 0 and here - there < least:
                least, moves[1, _FROM], moves[1, _TO] = here - there, place, place + 1
    return 1 + (one != other)


@inline
def _cut(tasks: Tasks, lanes: Lanes, walk: _Walk, lane: int, low: int, high: int) -> int:
    """Of a few places from `low` to before `high`, the one with the longest set-up."""
    cut, longest = low, -1
    for _ in range(1 + below(walk.chance, 3)):
        place, setup = low + below(walk.chance, high - low), walk.cycle.slack
        if 0 < place < lanes.totals[lane, SIZE]:
            setup = setup_for(
                tasks, row_after(tasks, lane, lanes.task[lane, place - 1]), lanes.task[lane, place]
            )
        if setup > longest:
            cut, longest = place, setup
    return cut


@inline
def _try(tasks: Tasks, lanes: Lanes, walk: _Walk, sides: int, tolerance: float) -> None:
    """Drafts the lanes without their runs, finds the places, and drafts them in full if that looks good."""
    moves, cycle, drafts = walk.moves, walk.cycle, len(tasks.opens)
    for is_full in (False, True):
        room = tolerance
        for side in range(sides):
            lane = moves[side, _LANE]
            _draft(lanes, moves, side, sides - 1 - side, drafts + side, is_full)
            time_lane(tasks, lanes, drafts + side, lane)
            room -= cost_of(lanes, drafts + side) - cost_of(lanes, lane)
            cycle.steps += 10 + lanes.totals[lane, SIZE]
        for side in range(0 if is_full else sides):
            giver = sides - 1 - side
            run = lanes.task[moves[giver, _LANE]][moves[giver, _FROM] : moves[giver, _TO]]
            moves[side, _PLACE] = 0
            if len(run):
                skipped = (
                    below(walk.chance, 1 << 62) & below(walk.chance, 1 << 62) & below(walk.chance, 1 << 62)
                )
                skipped |= (sides == 1) << moves[side, _FROM] % 63
                place, price = best_place(
                    tasks, lanes, drafts + side, moves[side, _LANE], run, cycle.slack, skipped, room
                )
                cycle.steps += 20 + 5 * lanes.totals[drafts + side, SIZE] // 2
                if place < 0:
                    return
                moves[side, _PLACE], room = place, room - price
        if room < 0:
            return
    for side in range(sides):
        lane, draft = moves[side, _LANE], drafts + side
        cycle.tardiness += lanes.totals[draft, TARDINESS] - lanes.totals[lane, TARDINESS]
        for column in range(lanes.totals.shape[1]):
            lanes.totals[lane, column] = lanes.totals[draft, column]
        for place in range(lanes.totals[lane, SIZE]):
            lanes.task[lane, place], lanes.end[lane, place] = (
                lanes.task[draft, place],
                lanes.end[draft, place],
            )


@inline
def _draft(lanes: Lanes, moves: IntGrid, side: int, giver: int, draft: int, is_full: bool) -> None:
    own, given, new = lanes.task[moves[side, _LANE]], lanes.task[moves[giver, _LANE]], lanes.task[draft]
    first, lost = moves[side, _FROM], moves[side, _TO] - moves[side, _FROM]
    at, won = moves[side, _PLACE], (moves[giver, _TO] - moves[giver, _FROM]) * is_full
    kept = lanes.totals[moves[side, _LANE], SIZE] - lost
    for place in range(kept):
        new[unsigned(place + won * (place >= at))] = own[unsigned(place + lost * (place >= first))]
    for index in range(won):
        new[at + index] = given[moves[giver, _FROM] + index]
    lanes.totals[draft, SIZE] = kept + won


@inner
def _keep(tasks: Tasks, lanes: Lanes, walk: _Walk) -> None:
    cycle, lateness = walk.cycle, -NEVER
    for lane in range(len(tasks.opens)):
        lateness = max(lateness, lanes.totals[lane, LATENESS])
        for place in range(lanes.totals[lane, SIZE]):
            task = lanes.task[lane, place]
            walk.best.start[task] = lanes.end[lane, place] - tasks.run_time[lane, task]
            walk.best.processor[task] = lane
    cycle.record, cycle.improved = cycle.tardiness if cycle.is_sum else lateness, True
    cycle.steps += 3 * len(tasks.due)
    if not cycle.is_sum:
        lanes.prices.aim, cycle.is_fresh = lateness - 1, True
