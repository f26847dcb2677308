"""Drives the learning search: each schedule it finds lowers the limit, until none is left."""

import numpy as np

from lateless.engine.prove.learning import search_loop
from lateless.engine.prove.learning.clauses import forget_half
from lateless.engine.prove.learning.left_shift import shifted_left
from lateless.engine.prove.learning.model.whole import Model, is_within_reach
from lateless.engine.prove.learning.search_loop import IMPOSSIBLE, OUT_OF_ROOM, PAUSED, SOLVED
from lateless.engine.prove.learning.solver import new_solver
from lateless.engine.reshape.compaction import compact
from lateless.engine.search import SLICE_STEPS, Search, Steps
from lateless.instance.arrays import ints

_LEARNED_CLAUSES = 6000
_CONFLICTS_A_RESTART = 60


def prove(search: Search) -> Steps:
    """Looks for plans better than the best, or that meet the target. Ends when there is none."""
    if not is_within_reach(search):
        return
    limit = search.value - 1 if search.target is None else search.goal
    model = Model(search, limit)
    solver = new_solver(model.statement, search.rules.calendars, _LEARNED_CLAUSES)
    bound = solver.trail.bound
    solution = ints(len(bound))
    yield 60_000 + 10 * len(bound) + 5 * int(solver.clauses.tally.count)
    restarts, slice_steps, guide = 0, SLICE_STEPS // 16, None
    while True:
        if search.value <= limit:
            limit = search.value - 1
            views, values = model.limit_bounds(limit)
            bound[views] = np.maximum(bound[views], values)
            solver.run.unchecked_views = len(bound)
        if (bound[::2] + bound[1::2] > 0).any():
            break
        if guide is not search.plan or restarts % 2 == 0:
            guide = search.plan
            solver.branching.preferred[:] = model.values(guide)
        restarts += 1
        # Luby's sequence in short: mostly brief runs, and now and then a long one.
        solver.run.conflicts_to_restart = _CONFLICTS_A_RESTART * (restarts & -restarts)
        while (outcome := search_loop.search(solver, solution, slice_steps)) == PAUSED:
            yield int(solver.trail.marks.steps)
            slice_steps = min(2 * slice_steps, SLICE_STEPS)
        if outcome == IMPOSSIBLE:
            break
        if outcome == SOLVED:
            plan = model.plan(solution)
            search.offer(shifted_left(search, plan) if search.given_rules else compact(search.instance, plan))
        elif outcome == OUT_OF_ROOM:
            forget_half(solver.clauses)
            solver.trail.marks.size = solver.trail.marks.propagated = 0
            solver.run.unchecked_views = len(bound)
        yield int(solver.trail.marks.steps) + 5000
    search.raise_bound(limit + 1)
