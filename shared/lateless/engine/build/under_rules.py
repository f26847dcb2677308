"""The greedy list methods under every rule. A task goes to the processor where it ends first.

As in the thesis's ELS, the first candidate u in the order goes next, unless it would have to wait.
Then a later one goes first: under IIT one that ends by u's start, under ND the one that can start
first. A candidate's key in the tree is a lower bound, which is raised when a try shows it too low.
"""

from typing import NamedTuple

import numpy as np

from lateless.engine.compiling.jit import State, inline, inner, kernel
from lateless.engine.compiling.references import by_reference
from lateless.engine.rules.machines import option, option_count, time_on
from lateless.engine.rules.placing import (
    COLUMNS,
    END,
    NOBODY,
    PROCESSOR,
    START,
    WASTE,
    WORK,
    Floor,
    find_place,
    link_bounds,
    new_floor,
    plan_of,
    settle,
    unplaced_links,
)
from lateless.engine.search import SLICE_STEPS, Search, Steps
from lateless.engine.structures.min_tree import first_within, least_key, new_tree, set_key
from lateless.engine.structures.primitives import NEVER, row
from lateless.instance.arrays import Ints, ints, lengths
from lateless.instance.model import Instance
from lateless.instance.rules import Rules

# Which candidate goes next.
IN_ORDER, INSERT_IDLE, NO_DELAY = range(3)
# Of more processors than this, only the likely ones are tried.
_MOST_TRIED = 64
_SAMPLES = 12
_STEPS_A_TRY = 25
# How often a task may step back: the tries that all may cost together, and the least for each.
_TRIES_FOR_DEFERRALS = 1_000_000
_LEAST_DEFERRALS = 3


class _Progress(State):
    mode: int
    thrift: float
    most_deferrals: int
    admitted: int
    steps: int


class _Queue(NamedTuple):
    task: Ints  # by position
    position: Ints
    kept: Ints  # by task: the processor that it keeps if it can, or -1
    unplaced: Ints  # of its links' earlier tasks
    deferrals: Ints
    keys: Ints  # a tree over the positions
    last: Ints  # by processor
    free: Ints  # a tree over the processors
    family_home: Ints
    best: Ints  # a row of the floor
    progress: _Progress


def build_list(
    search: Search,
    order: Ints,
    mode: int,
    *,
    thrift: float = 0,
    kept: Ints | None = None,
    not_before: Ints | None = None,
) -> Steps:
    """Offers the plan. With `thrift`, each tick of work and set-up counts as so many ticks of a later end."""
    instance, rules = search.instance, search.rules
    count, processors = len(order), len(instance.speed_class)
    floor = new_floor(instance, rules)
    if not_before is not None:
        np.maximum(floor.not_before, not_before, out=floor.not_before)
    position, progress = ints(count), _Progress()
    position[order] = np.arange(count)
    choices = np.where(lengths(instance.allowed), lengths(instance.allowed), min(processors, _MOST_TRIED))
    tries = count if rules.own_lanes else int(choices.sum())
    progress.mode, progress.thrift = mode, thrift
    progress.most_deferrals = max(_LEAST_DEFERRALS, _TRIES_FOR_DEFERRALS // tries)
    queue = _Queue(
        task=order,
        position=position,
        kept=ints(count, -1) if kept is None else kept,
        unplaced=unplaced_links(rules),
        deferrals=ints(count),
        keys=new_tree(count),
        last=ints(processors, NOBODY),
        free=new_tree(processors),
        family_home=ints(int(rules.setups.family.max()) + 1),
        best=ints(COLUMNS),
        progress=progress,
    )
    while not _build(instance, rules, floor, queue, 4 * SLICE_STEPS):
        yield int(progress.steps)
    search.offer(*plan_of(floor))
    yield int(progress.steps) + 20_000 + 10 * count


@kernel
def _build(instance: Instance, rules: Rules, floor: Floor, queue: _Queue, most_steps: int) -> bool:
    """Goes on for about `most_steps`. Says whether all tasks are placed."""
    instance, rules = by_reference(instance), by_reference(rules)
    floor, queue = by_reference(floor), by_reference(queue)
    progress = queue.progress
    progress.steps = 0
    if not progress.admitted:
        progress.admitted = True
        for processor, since in enumerate(instance.available_from):
            set_key(queue.free, processor, since)
        for task in queue.task:
            if queue.unplaced[task] == 0 and not rules.pinned[task]:
                _admit(instance, rules, floor, queue, task)
    while progress.steps < most_steps:
        if least_key(queue.keys) == NEVER:
            return True
        task = _choose(instance, rules, floor, queue)
        if task != NOBODY:
            _place(instance, rules, floor, queue, task)
    return False


@inner
def _admit(instance: Instance, rules: Rules, floor: Floor, queue: _Queue, task: int) -> None:
    # No processor has this number, so every transfer counts: a key is only a guide.
    ready, ends_from = link_bounds(instance, rules, floor, task, -1)
    duration = instance.duration[task]
    start = max(ready, ends_from - duration) if duration else 0
    set_key(queue.keys, queue.position[task], start + duration * (queue.progress.mode == INSERT_IDLE))


@inline
def _choose(instance: Instance, rules: Rules, floor: Floor, queue: _Queue) -> int:
    """The task to place, with its row filled in, or NOBODY if one has stepped back."""
    progress, keys, tasks = queue.progress, queue.keys, floor.tasks
    now = max(least_key(queue.free), least_key(keys)) if progress.mode == NO_DELAY else NEVER - 1
    first = queue.task[first_within(keys, now, 0)]
    _find_best(instance, rules, floor, queue, first)
    start = tasks[first, START]
    if progress.mode == NO_DELAY and start > now and instance.duration[first]:
        queue.deferrals[first] += 1
        if queue.deferrals[first] <= progress.most_deferrals:
            set_key(keys, queue.position[first], start)
            return NOBODY
    while progress.mode == INSERT_IDLE and start > least_key(queue.free):
        position = first_within(keys, start, queue.position[first] + 1)
        if position < 0:
            break
        filler = queue.task[position]
        _find_best(instance, rules, floor, queue, filler)
        if tasks[filler, END] <= start or instance.duration[filler] == 0:
            return filler
        queue.deferrals[filler] += 1
        set_key(
            keys,
            position,
            tasks[filler, END] if queue.deferrals[filler] < progress.most_deferrals else NEVER - 1,
        )
    return first


@inner
def _find_best(instance: Instance, rules: Rules, floor: Floor, queue: _Queue, task: int) -> None:
    tasks, kept, thrift = floor.tasks, queue.kept[task], queue.progress.thrift
    stays = kept >= 0 and not rules.own_lanes and time_on(instance, rules, task, kept) > 0
    count = 1 if stays or instance.duration[task] == 0 else option_count(instance, rules, task)
    links = rules.links.first[task + 1] - rules.links.first[task]
    is_sampled = count > _MOST_TRIED and not len(row(instance.allowed, task))
    best = (np.inf, 0)
    for index in range(2 + _SAMPLES + min(links, _MOST_TRIED) if is_sampled else count):
        processor, work = option(
            instance,
            rules,
            task,
            _likely(instance, rules, floor, queue, task, index) if is_sampled else index,
        )
        if stays:
            processor, work = kept, time_on(instance, rules, task, kept)
        queue.progress.steps += 2
        last = queue.last[processor]
        if last != NOBODY and tasks[last, END] + work + thrift * work > best[0]:
            continue
        queue.progress.steps += _STEPS_A_TRY + 2 * links
        tasks[task, PROCESSOR], tasks[task, WORK] = processor, work
        find_place(instance, rules, floor, task, last)
        spent = work + tasks[task, WASTE]
        if (tasks[task, END] + thrift * spent, spent) < best:
            best = (tasks[task, END] + thrift * spent, spent)
            for column in range(COLUMNS):
                queue.best[column] = tasks[task, column]
    for column in range(COLUMNS):
        tasks[task, column] = queue.best[column]


@inner
def _likely(instance: Instance, rules: Rules, floor: Floor, queue: _Queue, task: int, index: int) -> int:
    """The first processor that is free in time, its family's last, a few others, and its links' own."""
    if index == 0:
        ready = link_bounds(instance, rules, floor, task, -1)[0]
        return first_within(queue.free, max(ready, least_key(queue.free)), 0)
    if index == 1:
        return queue.family_home[rules.setups.family[task]]
    if index < 2 + _SAMPLES:
        return (task * _SAMPLES + index) * 7919 % len(queue.last)
    return floor.tasks[rules.links.earlier[rules.links.first[task] + index - 2 - _SAMPLES], PROCESSOR]


@inline
def _place(instance: Instance, rules: Rules, floor: Floor, queue: _Queue, task: int) -> None:
    set_key(queue.keys, queue.position[task], NEVER)
    if instance.duration[task]:
        if len(floor.stock.pins):
            # Other tries may have served pins since, which took units that this one counted on.
            find_place(instance, rules, floor, task, queue.last[floor.tasks[task, PROCESSOR]])
        settle(rules, floor, task)
        processor = floor.tasks[task, PROCESSOR]
        queue.last[processor], queue.family_home[rules.setups.family[task]] = task, processor
        set_key(queue.free, processor, floor.tasks[task, END])
    for link in row(rules.links.out_of, task):
        later = rules.links.later[link]
        queue.unplaced[later] -= 1
        if queue.unplaced[later] == 0:
            _admit(instance, rules, floor, queue, later)
