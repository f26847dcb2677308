"""Tabu search: always the best move, except that what was just undone may not be redone for a while."""

from collections.abc import Generator
from itertools import cycle
from typing import NamedTuple

import numpy as np

from lateless.engine.compiling.jit import State, inline, kernel
from lateless.engine.improve.shop.graph import Graph, lay_out, move, new_graph, sweep
from lateless.engine.improve.shop.moves import BANS, Moves, Pick, ban_of, pick_move, trace_path
from lateless.engine.search import SLICE_STEPS, Search
from lateless.engine.structures.chance import below, new_chance
from lateless.engine.structures.listing import list_by_keys
from lateless.engine.structures.primitives import NEVER
from lateless.instance.arrays import Ints, ints, lists_from_pairs, owners
from lateless.instance.model import Plan
from lateless.instance.rules import choices_of

_TENURE = 5  # a ban lasts from once to twice as many moves
# Walks differ in how long a task stays away from a processor that it left, and in their `Pick.thrift`.
_MANNERS = ((8, 6), (3, 2), (12, 16))


class Found(NamedTuple):
    """A schedule in which every task starts as soon as its arcs allow."""

    start: Ints
    processor: Ints  # -1 for a milestone
    before: Ints  # the node that precedes it on its processor


class _Run(State):
    is_fresh: int
    patience: int  # moves without a record
    ends_at: int
    goal: int
    stay: int  # the tenure after a change of processor


class _Walk(NamedTuple):
    last_tasks: Ints  # only these can be the latest
    best: Found
    run: _Run


class Tabu:
    def __init__(self, search: Search) -> None:
        self._search, instance, links = search, search.instance, search.rules.links
        count, self._choices = len(instance.duration), choices_of(instance, search.rules)
        self._working = np.flatnonzero(instance.duration)
        options = lists_from_pairs(*self._choices.pairs(self._working), count)
        self._graph = new_graph(instance, search.rules)
        self._moves = Moves(
            options=options,
            run_time=self._choices.on(owners(options), options.items),
            near=count + options.items,
            path=ints(count),
            banned_until=ints(BANS),
            pick=Pick(),
            chance=new_chance(search.options.seed, stream=21),
        )
        self._predecessors = lists_from_pairs(links.later, links.earlier, count)
        is_last = np.ones(count, np.bool_)
        covers = (
            (links.kind == 0) & (links.lag >= 0) & (instance.due[links.later] <= instance.due[links.earlier])
        )
        is_last[links.earlier[covers]] = False
        self._walk = _Walk(np.flatnonzero(is_last), Found(ints(count), ints(count), ints(count)), _Run())
        self._slice_steps, self._manners = SLICE_STEPS // 32, cycle(_MANNERS)

    def improve(self, key: Ints, processor: Ints, patience: int) -> Generator[int, None, tuple[int, Found]]:
        """Starts from the tasks in the order of `key`. Returns the best value and schedule of this walk."""
        search, graph, working = self._search, self._graph, self._working
        pick, run, best = self._moves.pick, self._walk.run, self._walk.best
        list_by_keys(self._predecessors, search.instance.order, key, graph.order, graph.spare)
        graph.processor[:] = -1
        graph.processor[working] = processor[working]
        graph.work[working] = self._choices.on(working, processor[working])
        run.is_fresh, run.patience, pick.record = True, patience, NEVER
        run.stay, pick.thrift = next(self._manners)
        yield 20_000 + 50 * len(key) + 2 * len(self._choices.listed)
        while run.is_fresh or pick.now < run.ends_at:
            run.goal = search.goal
            _walk_on(graph, self._moves, self._walk, self._slice_steps)
            if pick.record < search.value:
                search.offer(Plan(best.start, best.processor.clip(min=0)))
            self._slice_steps = min(2 * self._slice_steps, SLICE_STEPS)
            yield int(pick.steps)
        return int(pick.record), Found(*(each.copy() for each in best))


@kernel
def _walk_on(graph: Graph, moves: Moves, walk: _Walk, most_steps: int) -> None:
    heads, tails = graph.sides
    pick, run, count = moves.pick, walk.run, len(graph.order)
    pick.steps = 0
    while pick.steps < most_steps and (run.is_fresh or pick.now < run.ends_at):
        low, high = 0, count - 1
        if run.is_fresh:
            lay_out(graph)
            run.is_fresh, pick.now = False, pick.now + 1000  # past every ban
        elif pick.equals:
            _ban_undoing(graph, moves, run)
            task, option = pick.task, pick.option
            processor = graph.processor[task] if option < 0 else moves.options.items[option]
            work = graph.work[task] if option < 0 else moves.run_time[option]
            low, high = move(graph, task, processor, work, pick.before)
        sweep(heads, graph.work, graph.order, low, count, 1)
        sweep(tails, graph.work, graph.order, high, -1, -1)
        pick.now += 1
        pick.steps += 60 + (count + high - low) * (count + len(heads.other)) // count
        pick_move(graph, moves, trace_path(graph, moves, _latest_task(graph, moves, walk)))
        if not pick.equals:
            run.ends_at -= run.patience // 8  # another critical path may still have moves


@inline
def _latest_task(graph: Graph, moves: Moves, walk: _Walk) -> int:
    """One of them by chance. A record is kept on the way."""
    heads, tails = graph.sides
    value, latest, equals = -NEVER, 0, 0
    for task in walk.last_tasks:
        lateness = heads.reach[task] + tails.edge[task]
        if lateness >= value:
            value, equals = lateness, 1 + equals * (lateness == value)
            if equals == 1 or below(moves.chance, equals) == 0:
                latest = task
    pick, run, best = moves.pick, walk.run, walk.best
    pick.steps += len(walk.last_tasks)
    if value < pick.record:
        pick.record, run.ends_at = value, pick.now + run.patience * (value > run.goal)
        for task in range(len(graph.order)):
            best.start[task] = heads.reach[task] - graph.work[task]
            best.processor[task], best.before[task] = graph.processor[task], heads.neighbour[task]
        pick.steps += len(graph.order) // 2
    return latest


@inline
def _ban_undoing(graph: Graph, moves: Moves, run: _Run) -> None:
    pick, task = moves.pick, moves.pick.task
    if pick.option >= 0:
        ring = len(graph.order) + graph.processor[task]
        moves.banned_until[ban_of(task, ring)] = pick.now + run.stay + below(moves.chance, run.stay + 1)
        return
    until, onward = pick.now + _TENURE + below(moves.chance, _TENURE + 1), graph.sides.tails.neighbour
    passed, last = (pick.before, graph.sides.heads.neighbour[task]) if pick.direction else (task, pick.before)
    while passed != last:
        passed = onward[passed]
        moves.banned_until[ban_of(passed, task) if pick.direction else ban_of(task, passed)] = until
