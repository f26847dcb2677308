"""Solves short stretches of the plan afresh, around its critical tasks.

All before a stretch stays as it is, and all after it keeps its order. The tasks after it become
dues, and one blocker for each processor that says by when it is needed again. The maximum lateness
of that small problem is the worst that any chain through the stretch reaches in the whole plan.
"""

import random
from typing import NamedTuple

import numpy as np

from lateless.arrays import Ints, Lists, gather, ints
from lateless.engine.basics import NEVER
from lateless.engine.compaction import by_start, compact
from lateless.engine.lateness.core import core_turns
from lateless.engine.lateness.parts import restricted
from lateless.engine.lateness.portfolio import take_turns
from lateless.engine.lateness.slack import latest_starts
from lateless.engine.search import Search, Steps
from lateless.engine.windows import chain_bound
from lateless.instance import Instance, Plan, ends, has_identical_processors


class _Frame(NamedTuple):
    """A plan whose tasks are numbered by start, with the latest starts that would reach `aim`."""

    instance: Instance
    plan: Plan
    end: Ints
    latest_start: Ints
    aim: int


def focus(search: Search) -> Steps:
    instance, rng = search.tight, random.Random(search.options.seed)
    count, processors = len(instance.duration), len(instance.speed_class)
    pass_steps = 100_000 + 120 * count + 30 * len(instance.predecessors.items)
    followed, plan, effort = None, search.plan, 1.0
    while 3 * processors <= count:
        if followed is not search.plan:
            plan = compact(instance, search.plan)
        order = by_start(instance, plan.start)
        aim = search.value - 1 - (search.value - search.goal - 1) // rng.choice((1, 2, 4, 8))
        frame = _frame(restricted(instance, order), Plan(plan.start[order], plan.processor[order]), aim)
        followed = search.plan
        yield pass_steps
        size = min(count * 2 // 3, int((12 + 2 * processors) * rng.choice((1, 1.5, 2, 3))))
        sequence, lane = np.arange(count), frame.plan.processor.copy()
        renamed, done = np.arange(processors), 0
        for first in _choose_stretches(frame, size, rng):
            part = search.part(_stretch(frame, first, first + size), rng.getrandbits(30))
            yield from _solve(part, frame, first, int(effort * 3000 * size))
            lane[done:first] = renamed[lane[done:first]]
            done = first + size
            sequence[first:done] = first + part.plan.start[:size].argsort(kind="stable")
            lane[first:done] = renamed[part.plan.processor[:size]]
            # On identical processors a blocker may have moved, and what follows it moves along.
            renamed = renamed[part.plan.processor[size:]]
        lane[done:] = renamed[lane[done:]]
        processor = ints(count)
        processor[order] = lane
        candidate = compact(instance, Plan(plan.start, processor), order[sequence])
        effort = max(1.0, effort / 2) if search.offer(candidate) else min(30.0, effort * 1.1)
        if (ends(instance, candidate) - instance.due).max() <= search.value:
            plan, followed = candidate, search.plan


def _frame(instance: Instance, plan: Plan, aim: int) -> _Frame:
    return _Frame(instance, plan, ends(instance, plan), latest_starts(instance, plan, aim), aim)


def _choose_stretches(frame: _Frame, size: int, rng: random.Random) -> list[int]:
    """Where the stretches begin: the worst places first, and far enough apart not to meet."""
    count = len(frame.end)
    if rng.random() < 0.5:
        excess = frame.end - frame.instance.due - frame.aim
    else:
        excess = frame.plan.start - frame.latest_start
    late = (excess > 0).nonzero()[0]
    shuffled = (late * 0x9E3779B1 + rng.getrandbits(32)) * 0x85EBCA6B % 65521
    late = late[np.lexsort((shuffled, -excess[late]))]
    taken = np.zeros(count, np.bool_)
    firsts: list[int] = []
    for task in late[: 20 * size + count // 10].tolist():
        if not taken[task] and len(firsts) <= count // 300:
            first = min(max(0, task - rng.randrange(size // 3, size)), count - size)
            if not (taken[first] or taken[first + size - 1]):
                firsts.append(first)
                taken[max(0, first - size // 2) : first + size + size // 2] = True
    return sorted(firsts)


def _stretch(frame: _Frame, first: int, last: int) -> Instance:
    whole, size = frame.instance, last - first
    processors = len(whole.speed_class)
    tasks = np.arange(first, last)
    part = restricted(whole, tasks)
    for lists in _neighbours(whole, tasks):
        task, other = lists
        before, after = other < first, other >= last
        np.maximum.at(part.release, task[before], frame.end[other[before]])
        np.minimum.at(part.due, task[after], frame.latest_start[other[after]] - frame.aim)

    available, needed = _processor_limits(frame, first, last)
    np.maximum(part.release, available.min(), out=part.release)
    # Blockers end together, so late that a task placed behind one is worse than the present plan.
    beyond = max(int(frame.end[first:last].max()), int(available.max())) + 2 * int(part.duration.max())
    needed = np.minimum(needed, beyond)
    length = beyond + int((frame.plan.start - frame.latest_start)[first:last].max(initial=0)) + 1 - needed
    np.minimum(part.due, beyond - frame.aim, out=part.due)

    def padded(lists: Lists) -> Lists:
        return Lists(np.concatenate((lists.first, ints(processors, lists.first[-1]))), lists.items)

    allowed = padded(part.allowed)
    if not has_identical_processors(whole):
        allowed.first[size + 1 :] += np.arange(1, processors + 1)
        allowed = Lists(allowed.first, np.concatenate((allowed.items, np.arange(processors))))
    return part._replace(
        duration=np.concatenate((part.duration, length)),
        release=np.concatenate((part.release, np.maximum(needed, available.min()))),
        due=np.concatenate((part.due, needed + length - frame.aim)),
        weight=ints(size + processors),
        run_time=np.hstack((part.run_time, np.tile(length, (len(part.run_time), 1)))),
        available_from=available,
        predecessors=padded(part.predecessors),
        successors=padded(part.successors),
        allowed=allowed,
        groups=padded(part.groups),
        order=np.arange(size + processors),
    )


def _neighbours(instance: Instance, tasks: Ints) -> list[tuple[Ints, Ints]]:
    """Pairs of a place in `tasks` and a task that an arc or a group ties to it."""
    places, pairs = np.arange(len(tasks)), []
    for lists in (instance.predecessors, instance.successors):
        if len(lists.items):
            others, sizes = gather(lists, tasks)
            pairs.append((places.repeat(sizes), others))
    if len(instance.groups.items):
        groups, sizes = gather(instance.groups, tasks)
        others, group_sizes = gather(instance.members, groups)
        pairs.append((places.repeat(sizes).repeat(group_sizes), others))
    return pairs


def _processor_limits(frame: _Frame, first: int, last: int) -> tuple[Ints, Ints]:
    """When each processor is done with the tasks before the stretch, and is needed for those after."""
    whole, processor = frame.instance, frame.plan.processor
    available, needed = whole.available_from.copy(), ints(len(whole.speed_class), NEVER)
    # Tasks further off seldom matter, and the plan is rebuilt from its orders in any case.
    reach = 50 * len(available)
    before, after = (
        np.arange(max(0, first - reach), first),
        np.arange(last, min(len(processor), last + reach)),
    )
    before, after = before[whole.duration[before] > 0], after[whole.duration[after] > 0]
    np.maximum.at(available, processor[before], frame.end[before])
    np.minimum.at(needed, processor[after], frame.latest_start[after])
    return available, needed


def _solve(part: Search, frame: _Frame, first: int, patience: int) -> Steps:
    instance = part.instance
    processors = len(instance.speed_class)
    lanes = np.concatenate(
        (frame.plan.processor[first : first + len(instance.due) - processors], np.arange(processors))
    )
    part.offer(compact(instance, Plan(instance.release, lanes), instance.order))
    part.raise_bound(max(frame.aim, chain_bound(instance, part.windows)))
    yield (spent := 60_000)
    for steps in take_turns(part, core_turns(part)):
        yield steps
        if (spent := spent + steps) > patience:
            break
