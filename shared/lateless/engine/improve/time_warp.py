"""Simulated annealing on the processors' sequences, for tasks that have windows and no links.

A move swaps two short runs of tasks between processors, swaps the rest of two sequences, or
reorders a run. The cost is the time warp: how far the clock would have to be set back for every
task to end within its window (Vidal, Crainic, Gendreau and Prins). With each task's earliest end
and latest start at hand, a move is priced in O(1). At a warp of 0 the sequences are a schedule.
"""

from typing import NamedTuple

import numpy as np

from lateless.engine.compiling.jit import State, inline, inner, kernel
from lateless.engine.structures.chance import Chance, below, exponential
from lateless.engine.structures.primitives import NEVER, may_run, run_time
from lateless.instance.arrays import Ints, ints, stable_order
from lateless.instance.model import Instance, Plan, has_identical_processors

_STEPS_PER_MOVE = 12
_LONGEST_RUN = 6
_LONGEST_TAIL = 100


class Heat(State):
    warp: int
    steps: int
    temperature: float  # at 0, moves reach far in time and only gains are taken
    cooling: float  # the factor for each move


class Sequences(NamedTuple):
    """Doubly linked lists. After the n tasks come a first node for each processor, then a last."""

    opens: Ints
    closes: Ints
    previous: Ints
    next: Ints
    processor: Ints
    earliest_end: Ints
    latest_start: Ints
    by_time: Ints  # the tasks that take time, so that neighbours here are close in time
    runs: Ints  # the two runs of a move, one in each half
    identical: bool
    heat: Heat
    chance: Chance


def new_sequences(instance: Instance, plan: Plan, opens: Ints, closes: Ints, chance: Chance) -> Sequences:
    count, processors = len(opens), len(instance.speed_class)
    by_time = stable_order(plan.start)
    by_time = by_time[instance.duration[by_time] > 0]
    lanes = np.arange(processors)
    processor = np.concatenate((plan.processor, lanes, lanes))
    nodes = np.concatenate((count + lanes, by_time, count + processors + lanes))
    nodes = nodes[stable_order(processor[nodes])]
    previous, following = ints(len(processor)), ints(len(processor))
    previous[nodes[1:]], following[nodes[:-1]] = nodes[:-1], nodes[1:]
    return Sequences(
        opens=opens,
        closes=closes,
        previous=previous,
        next=following,
        processor=processor,
        earliest_end=np.concatenate((opens, instance.available_from, lanes)),
        latest_start=ints(len(processor), NEVER),
        by_time=by_time,
        runs=ints(2 * _LONGEST_RUN),
        identical=has_identical_processors(instance),
        heat=Heat(),
        chance=chance,
    )


def plan_of(instance: Instance, sequences: Sequences) -> Plan:
    """Valid when the warp is 0. Otherwise its starts are still in an order that keeps the windows'."""
    count = len(instance.duration)
    processor = sequences.processor[:count]
    run = instance.run_time[instance.speed_class[processor], np.arange(count)]
    return Plan(np.maximum(sequences.earliest_end[:count] - run, sequences.opens), processor)


@kernel
def anneal(instance: Instance, sequences: Sequences, most_moves: int, most_steps: int) -> int:
    """Goes on to either limit, or to a warp of 0. Returns the moves tried."""
    heat, chance, by_time = sequences.heat, sequences.chance, sequences.by_time
    count, processors = len(sequences.opens), len(instance.speed_class)
    swaps_tails = sequences.identical and count <= _LONGEST_TAIL * processors
    _measure(instance, sequences)
    heat.steps = 0
    for move in range(most_moves):
        if heat.warp == 0 or heat.steps > most_steps:
            return move
        heat.steps += _STEPS_PER_MOVE
        heat.temperature *= heat.cooling
        # One draw is cut into all the small choices of a move.
        dice = below(chance, 1 << 62)
        place = _pick_place(sequences, dice & 7)
        task = by_time[place]
        doublings = (dice >> 4 & 1) * 2 if heat.temperature else below(chance, 12)
        reach = min(len(by_time), (2 * processors + 2) << doublings)
        other = by_time[min(max(place - reach // 2, 0), len(by_time) - reach) + below(chance, reach)]
        if dice >> 5 & 63 == 0:
            other = count + below(chance, processors)
        elif dice >> 11 & 1:
            other = sequences.previous[other]
        allowance = int(heat.temperature * exponential(dice >> 24)) if heat.temperature else -1
        if sequences.processor[other] == sequences.processor[task] or dice >> 12 & 7 == 0:
            _try_reorder(instance, sequences, task, dice >> 15, allowance)
        elif swaps_tails and dice >> 15 & 7 == 0:
            _try_tails(instance, sequences, sequences.previous[task], other, allowance)
        else:
            _try_runs(instance, sequences, sequences.previous[task], other, dice >> 18, allowance)
    return most_moves


@inline
def _pick_place(sequences: Sequences, redraws: int) -> int:
    """A random place in `by_time`, leaning to tasks that have a part in the warp."""
    place = below(sequences.chance, len(sequences.by_time))
    for _ in range(redraws):
        task = sequences.by_time[place]
        if sequences.earliest_end[sequences.previous[task]] > sequences.latest_start[task]:
            break
        if sequences.earliest_end[task] > sequences.latest_start[sequences.next[task]]:
            break
        place = below(sequences.chance, len(sequences.by_time))
    return place


@inline
def _warp(instance: Instance, sequences: Sequences, before: int, run: Ints, after: int) -> int:
    """The warp of `run` between two nodes, less what those have on their far sides."""
    time, warp, processor = sequences.earliest_end[before], 0, sequences.processor[before]
    for task in run:
        duration = instance.duration[task] if sequences.identical else run_time(instance, task, processor)
        end = max(time, sequences.opens[task]) + duration
        time = min(end, sequences.closes[task])
        warp += end - time
    return warp + max(0, time - sequences.latest_start[after])


@inline
def _read_run(sequences: Sequences, before: int, half: int, most: int) -> tuple[int, int]:
    """Copies up to `most` tasks into a half of `runs`. Returns their number and the next node."""
    node, length = sequences.next[before], 0
    while length < most and node < len(sequences.opens):
        sequences.runs[half * _LONGEST_RUN + length] = node
        node, length = sequences.next[node], length + 1
    return length, node


@inline
def _try_runs(
    instance: Instance, sequences: Sequences, one: int, two: int, dice: int, allowance: int
) -> None:
    length, after_one = _read_run(sequences, one, 0, max(1, dice & 3))
    other_length, after_two = _read_run(sequences, two, 1, (1, 1, 1, 0, 0, 2, 2, 3)[dice >> 2 & 7])
    run, other_run = sequences.runs[:length], sequences.runs[_LONGEST_RUN : _LONGEST_RUN + other_length]
    if len(instance.allowed.items) and not (
        _may_run_all(instance, run, sequences.processor[two])
        and _may_run_all(instance, other_run, sequences.processor[one])
    ):
        return
    change = _warp(instance, sequences, one, other_run, after_one) + _warp(
        instance, sequences, two, run, after_two
    )
    if change > allowance + sequences.heat.warp:
        return
    change -= _warp(instance, sequences, one, run, after_one) + _warp(
        instance, sequences, two, other_run, after_two
    )
    if change <= allowance:
        sequences.heat.warp += change
        _link(instance, sequences, one, other_run, after_one)
        _link(instance, sequences, two, run, after_two)


@inline
def _try_tails(instance: Instance, sequences: Sequences, one: int, two: int, allowance: int) -> None:
    end, latest = sequences.earliest_end, sequences.latest_start
    after_one, after_two = sequences.next[one], sequences.next[two]
    change = max(0, end[one] - latest[after_two]) + max(0, end[two] - latest[after_one])
    change -= max(0, end[one] - latest[after_one]) + max(0, end[two] - latest[after_two])
    if change <= allowance:
        sequences.heat.warp += change
        for before, after in ((one, after_two), (two, after_one)):
            node = after
            while node < len(sequences.opens):
                sequences.processor[node] = sequences.processor[before]
                sequences.heat.steps += 1
                node = sequences.next[node]
            _link(instance, sequences, before, sequences.runs[:0], after)


@inline
def _try_reorder(instance: Instance, sequences: Sequences, task: int, dice: int, allowance: int) -> None:
    before = sequences.previous[task]
    length, after = _read_run(sequences, before, 0, (2, 2, 2, 3, 3, 4, 5, _LONGEST_RUN)[dice & 7])
    run, turned = sequences.runs[:length], sequences.runs[_LONGEST_RUN : _LONGEST_RUN + length]
    shift = 1 if dice >> 3 & 1 else length - 1
    for index in range(length):
        turned[index] = run[index + shift - (length if index + shift >= length else 0)]
    change = _warp(instance, sequences, before, turned, after) - _warp(
        instance, sequences, before, run, after
    )
    if change <= allowance:
        sequences.heat.warp += change
        _link(instance, sequences, before, turned, after)


@inner
def _may_run_all(instance: Instance, run: Ints, processor: int) -> bool:
    may_all = True
    for task in run:
        may_all &= may_run(instance.allowed, task, processor)
    return may_all


@inner
def _link(instance: Instance, sequences: Sequences, before: int, run: Ints, after: int) -> None:
    """Puts `run` between two nodes, and passes the change on for as far as it reaches."""
    count, processor, last = len(sequences.opens), sequences.processor[before], before
    for task in run:
        sequences.next[last], sequences.previous[task], sequences.processor[task] = task, last, processor
        sequences.earliest_end[task] = sequences.latest_start[task] = NEVER
        last = task
    sequences.next[last], sequences.previous[after] = after, last
    task = sequences.next[before]
    while task < count:
        start = max(sequences.earliest_end[sequences.previous[task]], sequences.opens[task])
        end = min(start + run_time(instance, task, processor), sequences.closes[task])
        if end == sequences.earliest_end[task]:
            break
        sequences.earliest_end[task] = end
        sequences.heat.steps += 2
        task = sequences.next[task]
    while last < count:
        end = min(sequences.latest_start[sequences.next[last]], sequences.closes[last])
        start = max(end - run_time(instance, last, processor), sequences.opens[last])
        if start == sequences.latest_start[last]:
            break
        sequences.latest_start[last] = start
        sequences.heat.steps += 2
        last = sequences.previous[last]


@inner
def _measure(instance: Instance, sequences: Sequences) -> None:
    """Works out all times and the warp afresh, since the windows may have changed."""
    count, warp = len(sequences.opens), 0
    for processor in range(len(instance.speed_class)):
        node = sequences.next[count + processor]
        while node < count:
            start = max(sequences.earliest_end[sequences.previous[node]], sequences.opens[node])
            end = start + run_time(instance, node, processor)
            sequences.earliest_end[node] = min(end, sequences.closes[node])
            warp += end - sequences.earliest_end[node]
            node = sequences.next[node]
        node = sequences.previous[node]
        while node < count:
            end = min(sequences.latest_start[sequences.next[node]], sequences.closes[node])
            sequences.latest_start[node] = max(
                end - run_time(instance, node, processor), sequences.opens[node]
            )
            node = sequences.previous[node]
    sequences.heat.warp = warp
