"""`yalaoui-chu`: branch and bound for total tardiness on identical processors (thesis, section 2.3).

A node is the beginning of a list, in which each task goes to the processor that is free first. It
costs O(n m). The theorems and bounds are in `yalaoui_chu_rules.py`, and the
walk, which `auto` shares, in `prove/tardiness/tree.py`.

Two things differ from the thesis. It keeps all open nodes in the order of their bounds; to bound
memory, this search goes depth first, in passes with a rising cutoff. And where the thesis's bounds
have not settled the problem soon, the Lagrangian bound joins them.
"""

from lateless.engine.bound.tardiness import quick_bound
from lateless.engine.pace import Pace
from lateless.engine.prove.tardiness.complete import CompleteSearch
from lateless.engine.reshape.kinds import matters
from lateless.engine.search import Search, Slices
from lateless.engine.thesis.els import els
from lateless.engine.thesis.yalaoui_chu_rules import ALL_RULES
from lateless.instance.arrays import stable_order

_NODES_BEFORE_PRICES = 1000
_WORK_BEFORE_PRICES = 50_000_000


def yalaoui_chu(search: Search) -> Slices:
    yield from _starting_rules(search)
    if search.proven:
        return
    pace = Pace(search)
    tree = CompleteSearch(search, pace, matters(search.instance), ALL_RULES)
    yield 0
    for work in tree.exhaust(search.value):
        yield pace.charge(work)
        if tree.nodes >= _NODES_BEFORE_PRICES or pace.spent >= _WORK_BEFORE_PRICES:
            break
    if search.proven:
        return
    from lateless.engine.bound.lagrangian import Relaxation

    relaxation = Relaxation(search, pace)
    yield from map(pace.charge, relaxation.tighten())
    yield from map(pace.charge, tree.take_prices(relaxation))
    yield from map(pace.charge, tree.raise_bound())


def count_nodes(search: Search, rules: int) -> int:
    """Searches to the end with only these of the thesis's rules, and with no prices."""
    for _ in _starting_rules(search):
        pass
    pace = Pace(search)
    tree = CompleteSearch(search, pace, matters(search.instance), rules)
    for work in tree.exhaust(search.value):
        pace.charge(work)
    return tree.nodes


def _starting_rules(search: Search) -> Slices:
    """Shortest first, earliest due and least slack."""
    instance = search.instance
    search.raise_bound(quick_bound(instance, search.windows))
    for key in (instance.duration, instance.due, instance.due - instance.duration):
        search.offer(els(instance, search.windows, stable_order(key), False))
        yield 0
