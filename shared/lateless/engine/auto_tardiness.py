"""`auto` for total tardiness: the greedy's schedule, then local search and bounds in turn.

Each method is imported when the search reaches it, so an easy problem loads little.
"""

import numpy as np

from lateless.engine.pace import Pace, Work, by_merit, in_turns
from lateless.engine.reshape.kinds import is_linked, matters
from lateless.engine.search import Search, Slices
from lateless.engine.thesis.greedy import greedy
from lateless.problem.algorithms import fits

# Up to this many tasks, local search has the optimum almost at once and the proof needs the time.
_FEW_TASKS = 32
_TINY = 8
# On more tasks than this, local search or the bound often gains nothing, so they earn their turns.
_MANY_TASKS = 500
# Trading gains at once and then little. By merit it would starve the methods that gain late.
_TRADING_SHARE = 0.15


def minimise_tardiness(search: Search) -> Slices:
    yield from greedy(search)
    if search.proven:
        return
    pace, count = Pace(search), len(search.instance.due)
    if count > _FEW_TASKS:
        from lateless.engine.build.by_tardiness import dispatch

        yield from map(pace.charge, dispatch(search, pace))
    improve, prove = _improve(search, pace), _prove(search, pace)
    if count > _MANY_TASKS:
        turns = in_turns((_trade(search, pace), _TRADING_SHARE), (by_merit(search, improve, prove), 1))
    else:
        turns = in_turns((improve, 1), (prove, 4 if count <= _FEW_TASKS else 1))
    yield from map(pace.charge, turns)


def _improve(search: Search, pace: Pace) -> Work:
    from lateless.engine.improve.tardiness.annealing import anneal

    yield from anneal(search, pace)


def _trade(search: Search, pace: Pace) -> Work:
    # Without arcs or exclusions, lane annealing already judges each move exactly.
    if is_linked(search.instance):
        from lateless.engine.improve.tardiness.in_place import trade

        yield from trade(search, pace)


def _prove(search: Search, pace: Pace) -> Work:
    from lateless.engine.bound.lagrangian import Relaxation
    from lateless.engine.prove.tardiness.complete import CompleteSearch, is_within_reach
    from lateless.engine.prove.tardiness.partition import can_partition, partition
    from lateless.engine.thesis.yalaoui_chu_rules import THEOREM_5, THEOREMS

    chosen = matters(search.instance)
    if not is_within_reach(search.instance, chosen):
        yield from Relaxation(search, pace).tighten()
        return
    rules = THEOREMS if fits("yalaoui-chu", search.instance, search.objective) else THEOREM_5
    tree = CompleteSearch(search, pace, chosen, rules)
    if np.count_nonzero(chosen) <= _TINY:
        yield from tree.exhaust(search.value)
    relaxation = Relaxation(search, pace)
    yield from relaxation.tighten()
    if can_partition(search.instance, chosen):
        yield from partition(search, pace, chosen, relaxation)
    yield from tree.take_prices(relaxation)
    yield from tree.raise_bound()
