"""List schedules from a rule for tardiness: by due while there is time, then by weight per duration.

The greedy's rules ignore weights and let one long task make many short ones late. This is the
modified due date rule, run on one processor that is as quick as all of them; `els` then follows its
order. A task shares in the weight of the denser tasks that wait for it. O((n + arcs) log n).
"""

from typing import NamedTuple

import numpy as np

from lateless.arrays import Floats, Ints, ints, lengths
from lateless.engine.basics import row
from lateless.engine.els import els
from lateless.engine.heap import Heap, new_heap, pop, push
from lateless.engine.jit import kernel
from lateless.engine.search import Search
from lateless.engine.tardiness.bounds import work_per_tick
from lateless.engine.tardiness.kinds import effective_weight, sparseness
from lateless.engine.tardiness.pace import Pace, Work
from lateless.instance import Instance


class _Queues(NamedTuple):
    """A task moves from `waiting` to `calm` at its release, and on to `urgent` at its alarm."""

    waiting: Heap
    calm: Heap
    urgent: Heap
    release: Ints
    alarm: Ints
    sparseness: Ints
    unplaced_predecessors: Ints


def dispatch(search: Search, pace: Pace) -> Work:
    """Looks ever further ahead for urgent tasks, for as long as that pays."""
    instance, windows, count = search.instance, search.windows, len(search.instance.due)
    weight, work = effective_weight(instance).astype(np.float64), instance.duration.astype(np.float64)
    if len(instance.successors.items):
        _share_weights(instance, weight, work)
    rank, span = sparseness(weight, work), search.makespan - int(windows.release.min())
    yield 2 * pace.one_pass
    for lookahead in (0, span // 8, span // 2):
        order, before = ints(count), search.value
        alarm = windows.due - instance.duration - lookahead
        heaps = new_heap(count), new_heap(count), new_heap(count)
        queues = _Queues(*heaps, windows.release.copy(), alarm, rank, lengths(instance.predecessors))
        _sequence(instance, queues, 1 / work_per_tick(instance), order)
        yield 8 * pace.one_pass
        yield from follow(search, pace, order)
        if lookahead and search.value == before:
            return


def follow(search: Search, pace: Pace, order: Ints) -> Work:
    """Offers the list schedules of `order`."""
    instance = search.instance
    can_idle = bool(search.windows.release.any() or len(instance.groups.items))
    for insert_idle in (False, True)[: 1 + can_idle]:
        search.offer(els(instance, search.windows, order, insert_idle, waits_for_first=False))
        yield 8 * pace.one_pass + 30_000


@kernel
def _share_weights(instance: Instance, weight: Floats, work: Floats) -> None:
    """Each task takes in its denser successors, in equal parts with their other predecessors."""
    for place in range(len(work) - 1, -1, -1):
        task = instance.order[place]
        for after in row(instance.successors, task):
            if weight[after] * work[task] > weight[task] * work[after]:
                parts = len(row(instance.predecessors, after))
                weight[task] += weight[after] / parts
                work[task] += work[after] / parts


@kernel
def _sequence(instance: Instance, queues: _Queues, ticks_per_work: float, order: Ints) -> None:
    waiting = calm = urgent = 0
    for task in range(len(order)):
        if not queues.unplaced_predecessors[task]:
            waiting = push(queues.waiting, waiting, queues.release[task], task)
    clock = 0.0
    for place in range(len(order)):
        now = int(clock)
        if not calm + urgent and queues.waiting.key[0] > now:
            now = queues.waiting.key[0]
            clock = float(now)
        while waiting and queues.waiting.key[0] <= now:
            task = queues.waiting.item[0]
            waiting, calm = pop(queues.waiting, waiting), push(queues.calm, calm, queues.alarm[task], task)
        while calm and (queues.calm.key[0] <= now or not urgent):
            task = queues.calm.item[0]
            calm, urgent = pop(queues.calm, calm), push(queues.urgent, urgent, queues.sparseness[task], task)
        task = order[place] = queues.urgent.item[0]
        urgent = pop(queues.urgent, urgent)
        clock += instance.duration[task] * ticks_per_work
        for after in row(instance.successors, task):
            queues.release[after] = max(queues.release[after], now + instance.duration[task])
            queues.unplaced_predecessors[after] -= 1
            if not queues.unplaced_predecessors[after]:
                waiting = push(queues.waiting, waiting, queues.release[after], after)
