"""Builds plans in which no processor stands idle while it could work.

The list methods choose a processor for each task. Where processors differ, that leaves gaps, and
on a fully loaded shop the gaps add up for good. Here each processor that falls free chooses a task:
the most urgent one that it can finish in time. Tasks with few processors count as more urgent.

When a task comes out later than a limit, the last few choices are taken back and made again, with
that task hurried and some noise. The limit rises where many such tries fail.
"""

import random
from typing import NamedTuple

import numpy as np

from lateless.engine.compiling.jit import State, inline, inner, kernel
from lateless.engine.search import SLICE_STEPS, Search, Steps
from lateless.engine.structures.chance import Chance, below, new_chance
from lateless.engine.structures.min_tree import first_within, new_tree, set_key
from lateless.engine.structures.primitives import NEVER, may_run, row, run_time
from lateless.instance.arrays import Ints, ints, lengths, stable_order
from lateless.instance.model import Instance, Plan

_MOST_CANDIDATES = 200
_CANDIDATES_IN_A_RETRY = 12


class _Pass(State):
    now: int
    next_release: int  # a place in `releases`
    placed: int
    frontier: int  # the most that were placed when a task was too late
    tries: int
    most_tries: int
    aim: int  # the lateness that counts as in time
    limit: int
    typical_duration: int
    steps: int  # of the last slice; 0 before the first


class _Floor(NamedTuple):
    by_urgency: Ints
    position: Ints
    urgency: Ints
    hurry: Ints  # by how much a task's due is brought forward
    by_speed: Ints
    releases: Ints  # sorted
    unplaced_predecessors: Ints
    ready: Ints  # a tree over `by_urgency`, of the tasks whose predecessors are placed
    free: Ints
    group_free: Ints
    plan: Plan
    end: Ints
    log: Ints  # the tasks in the order placed
    was_free: Ints  # for each task, of its processor
    group_was_free: Ints  # in step with `instance.groups.items`
    state: _Pass
    chance: Chance


def dispatch(search: Search) -> Steps:
    instance, rng = search.tight, random.Random(search.options.seed)
    count, processors = len(instance.duration), len(instance.speed_class)
    choices = lengths(instance.allowed)
    choices[choices == 0] = processors
    typical = int(instance.run_time[0].sum()) // count + 1
    scarcity = typical // choices - typical // processors
    scarcity += typical // 4 * np.minimum(lengths(instance.groups), 2)
    chance, most_tries = new_chance(search.options.seed, stream=2), 1
    while True:
        head_start = instance.duration * rng.randint(1, 6) + scarcity * rng.randint(2, 10)
        floor = _new_floor(instance, instance.due - head_start // 4, chance)
        state = floor.state
        state.aim = search.lower_bound - typical * rng.randint(-1, 4) // 4
        state.limit, state.most_tries, state.typical_duration = search.goal, most_tries, typical
        yield 20_000 + 30 * count
        while state.placed < count and (state.limit < search.value or most_tries == 1):
            yield _run(instance, floor, SLICE_STEPS)
        if state.placed == count:
            search.offer(floor.plan)
        most_tries = min(3 * most_tries, 1000)


def _new_floor(instance: Instance, urgency: Ints, chance: Chance) -> _Floor:
    count, by_urgency = len(urgency), stable_order(urgency)
    position = ints(count)
    position[by_urgency] = np.arange(count)
    state = _Pass()
    state.now = int(instance.release.min())
    return _Floor(
        by_urgency=by_urgency,
        position=position,
        urgency=urgency,
        hurry=ints(count),
        by_speed=stable_order(-instance.speed_class),
        releases=np.append(np.sort(instance.release), NEVER),
        unplaced_predecessors=lengths(instance.predecessors),
        ready=new_tree(count),
        free=instance.available_from.copy(),
        group_free=ints(len(instance.members.first) - 1),
        plan=Plan(ints(count), ints(count)),
        end=ints(count),
        log=ints(count),
        was_free=ints(count),
        group_was_free=ints(len(instance.groups.items)),
        state=state,
        chance=chance,
    )


@kernel
def _run(instance: Instance, floor: _Floor, most_steps: int) -> int:
    """Goes from event to event for about `most_steps`. Returns the steps used."""
    state, count = floor.state, len(floor.log)
    if state.steps == 0:
        for task in range(count):
            if floor.unplaced_predecessors[task] == 0:
                _admit(instance, floor, task)
        _let_successors_follow(instance, floor, 0)
    state.steps = 1
    while state.placed < count and state.steps < most_steps:
        state.steps += 10 + len(floor.free)
        while floor.releases[state.next_release] <= state.now:
            state.next_release += 1
        next_event = floor.releases[state.next_release]
        for processor in floor.by_speed:
            task = _choose(instance, floor, processor) if floor.free[processor] <= state.now else -1
            if task >= 0:
                _start(instance, floor, task, processor)
                if floor.end[task] - instance.due[task] > state.limit and _retries(instance, floor, task):
                    break
            if floor.free[processor] > state.now:
                next_event = min(next_event, floor.free[processor])
        else:
            state.now = next_event
    return state.steps


@inline
def _choose(instance: Instance, floor: _Floor, processor: int) -> int:
    """The most urgent task that would be in time or can run no faster; failing that, the least late."""
    state, position = floor.state, -1
    wanted = _CANDIDATES_IN_A_RETRY if state.placed < state.frontier else 1
    chosen, best = -1, (True, NEVER)
    for _ in range(_MOST_CANDIDATES):
        position = first_within(floor.ready, state.now, position + 1)
        if position < 0 or wanted == 0:
            break
        state.steps += 6
        task = floor.by_urgency[position]
        if _can_start(instance, floor, task, processor):
            duration = run_time(instance, task, processor)
            lateness = state.now + duration - instance.due[task]
            is_slow = lateness + floor.hurry[task] > state.aim and duration > instance.duration[task]
            noise = below(floor.chance, state.typical_duration) if state.placed < state.frontier else 0
            rank = lateness + floor.hurry[task] if is_slow else floor.urgency[task] - floor.hurry[task]
            if (is_slow, rank + noise) < best:
                chosen, best = task, (is_slow, rank + noise)
            wanted -= not is_slow
    return chosen


@inline
def _can_start(instance: Instance, floor: _Floor, task: int, processor: int) -> bool:
    can_start = may_run(instance.allowed, task, processor)
    for group in row(instance.groups, task):
        can_start &= floor.group_free[group] <= floor.state.now
    return can_start


@inline
def _start(instance: Instance, floor: _Floor, task: int, processor: int) -> None:
    state = floor.state
    set_key(floor.ready, floor.position[task], NEVER)
    floor.plan.start[task], floor.plan.processor[task] = state.now, processor
    floor.was_free[task] = floor.free[processor]
    floor.end[task] = floor.free[processor] = state.now + run_time(instance, task, processor)
    for place in range(instance.groups.first[task], instance.groups.first[task + 1]):
        group = instance.groups.items[place]
        floor.group_was_free[place], floor.group_free[group] = floor.group_free[group], floor.end[task]
    floor.log[state.placed] = task
    state.placed += 1
    _let_successors_follow(instance, floor, state.placed - 1)


@inner
def _let_successors_follow(instance: Instance, floor: _Floor, logged: int) -> None:
    """For the log from `logged` on, which grows by the milestones that are reached."""
    while logged < floor.state.placed:
        floor.state.steps += 50
        for later in row(instance.successors, floor.log[logged]):
            floor.state.steps += 5
            floor.unplaced_predecessors[later] -= 1
            if floor.unplaced_predecessors[later] == 0:
                _admit(instance, floor, later)
        logged += 1


@inner
def _admit(instance: Instance, floor: _Floor, task: int) -> None:
    ready = instance.release[task]
    for before in row(instance.predecessors, task):
        ready = max(ready, floor.end[before])
    floor.state.steps += len(row(instance.predecessors, task))
    floor.plan.start[task] = floor.end[task] = ready
    if instance.duration[task]:
        set_key(floor.ready, floor.position[task], ready)
    else:
        floor.log[floor.state.placed] = task
        floor.state.placed += 1


@inner
def _retries(instance: Instance, floor: _Floor, late: int) -> bool:
    """Goes back some choices, unless the limit has risen far enough for `late` to stay."""
    state, typical = floor.state, floor.state.typical_duration
    if state.placed > state.frontier + len(floor.free):
        state.tries = 0
    state.frontier, state.tries = max(state.frontier, state.placed), state.tries + 1
    excess = floor.end[late] - instance.due[late] - state.limit
    if state.tries > state.most_tries:
        state.limit += 1 + max(excess // 8, typical // 32)
        state.tries = 0
        if floor.end[late] - instance.due[late] <= state.limit:
            return False
    floor.hurry[late] = below(floor.chance, 2 * typical)
    for before in row(instance.predecessors, late):
        floor.hurry[before] = below(floor.chance, 2 * typical)
    kept = state.placed - below(floor.chance, len(floor.free) << (1 + below(floor.chance, 4)))
    # Never far behind the frontier, or tries that fail earlier and earlier would undo all.
    kept = max(kept, state.frontier - 32 * len(floor.free), 0)
    _take_back(instance, floor, min(kept, state.placed - 1))
    return True


@inline
def _take_back(instance: Instance, floor: _Floor, kept: int) -> None:
    """Keeps at most `kept` tasks, and every milestone whose predecessors are kept."""
    state = floor.state
    while kept > 0 and instance.duration[floor.log[kept]] == 0:
        kept -= 1
    while instance.duration[floor.log[kept]] == 0:
        kept += 1
    while state.placed > kept:
        state.placed -= 1
        state.steps += 20
        task = floor.log[state.placed]
        for later in row(instance.successors, task):
            floor.unplaced_predecessors[later] += 1
            set_key(floor.ready, floor.position[later], NEVER)
        if instance.duration[task]:
            state.now = floor.plan.start[task]
            floor.free[floor.plan.processor[task]] = floor.was_free[task]
            for place in range(instance.groups.first[task], instance.groups.first[task + 1]):
                floor.group_free[instance.groups.items[place]] = floor.group_was_free[place]
            _admit(instance, floor, task)
    while state.next_release > 0 and floor.releases[state.next_release - 1] > state.now:
        state.next_release -= 1
