"""Bounds and exact methods for total tardiness, from the cheapest on. Each uses the prices of the last."""

import numpy as np

from lateless.engine.bound.lagrangian import Relaxation
from lateless.engine.pace import Pace, Work
from lateless.engine.prove.tardiness.complete import CompleteSearch, is_within_reach
from lateless.engine.prove.tardiness.from_the_back import solve_from_the_back
from lateless.engine.prove.tardiness.partition import can_partition, partition
from lateless.engine.reshape.kinds import matters
from lateless.engine.search import Search
from lateless.engine.thesis.yalaoui_chu_rules import THEOREM_5, THEOREMS
from lateless.problem.algorithms import fits

_TINY = 8


def prove(search: Search, pace: Pace) -> Work:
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
        exact = solve_from_the_back if len(search.instance.speed_class) == 1 else partition
        yield from exact(search, pace, chosen, relaxation)
    yield from tree.take_prices(relaxation)
    yield from tree.raise_bound()
