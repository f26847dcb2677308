"""`tie_break: makespan` under total tardiness: the shortest among the schedules of the best value."""

import numpy as np

from lateless.engine.bound.tardiness import makespan_bound
from lateless.engine.pace import Pace, Work
from lateless.engine.reshape.windows import Windows, tighten
from lateless.engine.search import Search, Slices
from lateless.engine.thesis.els import els
from lateless.engine.turns import Turn, take_turns
from lateless.instance.arrays import stable_order
from lateless.instance.model import ends

_HALVINGS = 8


def shorten(search: Search) -> Slices:
    """Ends once no schedule of this value or better can be shorter."""
    pace = Pace(search)
    floor = makespan_bound(search.instance, search.windows)
    if search.makespan <= floor:
        return
    for work in _attempts(search, pace, floor):
        if search.makespan <= floor:
            return
        yield pace.charge(work)


def _attempts(search: Search, pace: Pace, floor: int) -> Work:
    yield from _squeeze(search, pace, floor)

    from lateless.engine.bound.lagrangian import Relaxation
    from lateless.engine.improve.tardiness.annealing import anneal
    from lateless.engine.prove.tardiness.complete import CompleteSearch, is_within_reach
    from lateless.engine.thesis.yalaoui_chu_rules import THEOREM_5

    every, exhausted = np.ones(len(search.instance.due), np.bool_), False

    def prove() -> Work:
        nonlocal exhausted
        if not is_within_reach(search.instance, every):
            return
        tree = CompleteSearch(search, pace, every, THEOREM_5)
        if search.value and len(every) > 8:
            relaxation = Relaxation(search, pace)
            yield from relaxation.tighten()
            yield from tree.take_prices(relaxation)
        yield from tree.shorten()
        exhausted = True

    turns = (Turn(prove(), 1), Turn(anneal(search, pace, floor), 1))
    yield from take_turns(turns, lambda: not exhausted)


def _squeeze(search: Search, pace: Pace, floor: int) -> Work:
    """List schedules that aim to end each task no later than it costs now, and all by a common deadline."""
    instance, windows = search.instance, search.windows
    for _ in range(_HALVINGS):
        deadline = (floor + search.makespan) // 2
        harmless = np.maximum(ends(instance, search.plan), instance.due)
        aims = Windows(windows.release, np.where(instance.weight > 0, harmless, deadline).clip(max=deadline))
        tighten(instance, aims)
        order, shorter = stable_order(aims.due - instance.duration), False
        yield 3 * pace.one_pass
        for insert_idle in (False, True):
            shorter |= search.offer(els(instance, windows, order, insert_idle))
            yield 5 * pace.one_pass
        if not shorter:
            floor = deadline + 1
        if floor >= search.makespan:
            return
