"""`auto` for total tardiness: the greedy's schedule, then local search and bounds in turn.

Each method is imported when the search reaches it, so an easy problem loads little.
"""

import numpy as np

from lateless.catalog import fits
from lateless.engine.greedy import greedy
from lateless.engine.search import Search, Slices
from lateless.engine.tardiness.kinds import matters
from lateless.engine.tardiness.pace import Pace, Work, in_turns
from lateless.engine.windows import tightened


def minimise_tardiness(search: Search) -> Slices:
    yield from greedy(search)
    if search.proven:
        return
    pace = Pace(search)
    yield from map(pace.charge, in_turns((_improve(search, pace), 1), (_prove(search, pace), 1)))


def _improve(search: Search, pace: Pace) -> Work:
    from lateless.engine.tardiness.annealing import anneal

    yield from anneal(search, pace)


def _prove(search: Search, pace: Pace) -> Work:
    from lateless.engine.tardiness.relaxation import Relaxation

    windows = tightened(search.instance)
    from lateless.engine.tardiness.complete import MOST_TASKS, CompleteSearch
    from lateless.engine.tardiness.yalaoui_chu_rules import THEOREM_5, THEOREMS

    chosen = matters(search.instance)
    relaxation = Relaxation(search, windows, pace)
    if np.count_nonzero(chosen) > MOST_TASKS:
        yield from relaxation.tighten()
        return
    rules = THEOREMS if fits("yalaoui-chu", search.instance, search.objective) else THEOREM_5
    tree = CompleteSearch(search, windows, pace, chosen, rules)
    if np.count_nonzero(chosen) <= 8:
        yield from tree.exhaust(search.value)
    yield from relaxation.tighten()
    yield from tree.take_prices(relaxation)
    yield from tree.raise_bound()
