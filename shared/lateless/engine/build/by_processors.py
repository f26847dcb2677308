"""Builds plans in which each processor that falls free chooses the task that wastes least of its time.

Where processors are short of time, a slow choice, a set-up or a wait delays all that comes later. So
among the most urgent tasks that are ready, waste is weighed against urgency.
"""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from lateless.engine.compiling.jit import State, inline, inner, kernel
from lateless.engine.compiling.references import by_reference
from lateless.engine.rules.machines import after_setup, setup_time, time_on
from lateless.engine.rules.placing import (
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
from lateless.engine.search import SLICE_STEPS, Search
from lateless.engine.structures.min_tree import first_within, least_key, new_tree, set_key
from lateless.engine.structures.primitives import NEVER, row
from lateless.instance.arrays import Ints, Lists, ints, lengths, lists_from_pairs, owners
from lateless.instance.model import Instance, Plan
from lateless.instance.rules import Rules

_CANDIDATES = 24


class _Pass(State):
    thrift: float
    typical: int
    left: int
    milestones: int
    steps: int  # of the last slice; 0 before the first


class _Board(NamedTuple):
    """An entry is a task on the list of one processor, or on the last list, which is for all."""

    first: Ints  # by list
    task: Ints  # by entry; the most urgent first
    entries: Lists  # by task
    ready: Ints  # a tree over the entries
    due: Ints
    unplaced: Ints
    milestones: Ints
    last: Ints
    clock: Ints  # a tree over the processors: when each looks for a task next
    state: _Pass


def choose_by_processors(
    search: Search, due: Ints, thrift: float, typical: int, kept: Ints
) -> Generator[int, None, tuple[Plan, Ints]]:
    """A wasted tick outweighs `thrift` ticks of `due`. A task stays on any `kept` processor."""
    instance, rules = search.instance, search.rules
    floor, board = new_floor(instance, rules), _new_board(instance, rules, due, kept)
    board.state.thrift, board.state.typical = thrift, typical
    yield 50_000 + 60 * len(board.task)
    while board.state.left:
        yield _dispatch(instance, rules, floor, board, SLICE_STEPS)
    return plan_of(floor)


def _new_board(instance: Instance, rules: Rules, due: Ints, kept: Ints) -> _Board:
    count, processors = len(due), len(instance.speed_class)
    anywhere = np.flatnonzero(lengths(instance.allowed) == 0)
    task = np.concatenate((owners(instance.allowed), anywhere))
    lists = np.concatenate((instance.allowed.items, ints(len(anywhere), processors)))
    is_free, stays = kept[task] < 0, np.flatnonzero(kept >= 0)
    task, lists = np.concatenate((task[is_free], stays)), np.concatenate((lists[is_free], kept[stays]))
    order = np.lexsort((due[task], lists))
    state = _Pass()
    state.left = count - int(rules.pinned.sum())
    return _Board(
        first=lists[order].searchsorted(np.arange(processors + 2)),
        task=task[order],
        entries=lists_from_pairs(task[order], np.arange(len(task)), count),
        ready=new_tree(len(task)),
        due=due,
        unplaced=unplaced_links(rules),
        milestones=ints(count),
        last=ints(processors, NOBODY),
        clock=new_tree(processors),
        state=state,
    )


@kernel
def _dispatch(instance: Instance, rules: Rules, floor: Floor, board: _Board, most_steps: int) -> int:
    """Goes on for about `most_steps`. Returns the steps used."""
    instance, rules = by_reference(instance), by_reference(rules)
    floor, board = by_reference(floor), by_reference(board)
    state = board.state
    if not state.steps:
        _open(instance, rules, floor, board)
    state.steps = 1
    while state.left and state.steps < most_steps:
        if state.milestones:
            state.milestones -= 1
            task = board.milestones[state.milestones]
        else:
            task = _choose(instance, rules, floor, board)
        if task == NOBODY:
            continue
        processor = floor.tasks[task, PROCESSOR]
        find_place(instance, rules, floor, task, board.last[processor])
        if instance.duration[task]:
            settle(rules, floor, task)
            board.last[processor] = task
            set_key(board.clock, processor, floor.tasks[task, END])
            for entry in row(board.entries, task):
                set_key(board.ready, entry, NEVER)
        state.left -= 1
        state.steps += 100
        for link in row(rules.links.out_of, task):
            later = rules.links.later[link]
            board.unplaced[later] -= 1
            if board.unplaced[later] == 0:
                _admit(instance, rules, floor, board, later)
    return state.steps


@inner
def _open(instance: Instance, rules: Rules, floor: Floor, board: _Board) -> None:
    for processor, since in enumerate(instance.available_from):
        set_key(board.clock, processor, since)
    for task in range(len(board.due)):
        if board.unplaced[task] == 0 and not rules.pinned[task]:
            _admit(instance, rules, floor, board, task)


@inner
def _admit(instance: Instance, rules: Rules, floor: Floor, board: _Board, task: int) -> None:
    if instance.duration[task] == 0:
        board.milestones[board.state.milestones] = task
        board.state.milestones += 1
        return
    ready, ends_from = link_bounds(instance, rules, floor, task, NOBODY)
    for entry in row(board.entries, task):
        set_key(board.ready, entry, max(ready, ends_from - instance.duration[task]))
        board.state.steps += 10


@inline
def _choose(instance: Instance, rules: Rules, floor: Floor, board: _Board) -> int:
    """For the processor whose turn it is. If that has to wait, its clock moves on instead."""
    state, tasks, now = board.state, floor.tasks, least_key(board.clock)
    processor = first_within(board.clock, now, 0)
    last, state.steps = board.last[processor], state.steps + 30
    opens = after_setup(rules.calendars, processor, now, 1) - 1
    chosen, best = NOBODY, np.inf
    for each in (processor, len(board.last)):
        entry = board.first[each] - 1
        for _ in range(_CANDIDATES * (opens == now)):
            entry = first_within(board.ready, now + state.typical // 2, entry + 1)
            if not 0 <= entry < board.first[each + 1] or board.due[board.task[entry]] >= best:
                break
            task = board.task[entry]
            work, state.steps = time_on(instance, rules, task, processor), state.steps + 15
            score = board.due[task] + state.thrift * (work - instance.duration[task])
            if score + state.thrift * setup_time(rules.setups, processor, last, task) >= best:
                continue
            tasks[task, PROCESSOR], tasks[task, WORK] = processor, work
            find_place(instance, rules, floor, task, last)
            state.steps += 40
            # A pause that makes a task late, or keeps a resource idle, speaks for leaving it to another.
            pause = tasks[task, END] - tasks[task, START] - work
            harm = (
                pause
                if len(row(rules.resources.uses, task))
                else min(pause, tasks[task, END] - board.due[task])
            )
            score += state.thrift * tasks[task, WASTE] + 2 * max(harm, 0)
            if score < best:
                chosen, best = task, score
    if chosen == NOBODY:
        idle = now - (instance.available_from[processor] if last == NOBODY else tasks[last, END])
        waited = max(
            now + 1 + max(state.typical // 4, idle // 16), least_key(board.ready) - state.typical // 2
        )
        set_key(board.clock, processor, opens if opens > now else waited)
    return chosen
