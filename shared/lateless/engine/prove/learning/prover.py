"""Drives the learning search: from above to find and prove the optimum, and from below for a bound."""

import numpy as np

from lateless.engine.prove.learning import search_loop
from lateless.engine.prove.learning.clauses import forget_half
from lateless.engine.prove.learning.left_shift import shifted_left
from lateless.engine.prove.learning.model.whole import Model
from lateless.engine.prove.learning.reach import is_within_reach, steps_for_pairs
from lateless.engine.prove.learning.search_loop import IMPOSSIBLE, OUT_OF_ROOM, PAUSED, SOLVED
from lateless.engine.prove.learning.solver import new_solver
from lateless.engine.reshape.compaction import compact
from lateless.engine.search import SLICE_STEPS, Search, Steps
from lateless.instance.arrays import ints

_LEARNED_CLAUSES = 6000
_CONFLICTS_A_RESTART = 60
_PROBES_A_ROUND = 5


def prove(search: Search) -> Steps:
    """Looks for plans better than the best, or that meet the target. Ends when there is none."""
    if is_within_reach(search):
        yield from _descend(search, search.value - 1 if search.target is None else search.goal)


def probe_from_below(search: Search) -> Steps:
    """Bisects for the highest limit that a short search refutes, with more steps in each round."""
    patience = 2
    while is_within_reach(search) and search.value - search.lower_bound > 1:
        too_hard = search.value - 1
        for _ in range(_PROBES_A_ROUND):
            too_hard = min(too_hard, search.value - 1)
            if too_hard <= search.lower_bound:
                break
            limit, left = (search.lower_bound + too_hard) // 2, 0
            for steps in _descend(search, limit):
                yield steps
                # The first slice builds the model, and is the measure of the rest.
                left = left - steps if left else patience * steps
                if left <= 0:
                    too_hard = limit
                    break
                if search.lower_bound > limit:
                    break
        patience *= 4


def _descend(search: Search, limit: int) -> Steps:
    """Each schedule within `limit` lowers it, until none is left."""
    model = Model(search, limit)
    solver = new_solver(model.statement, search.rules.calendars, _LEARNED_CLAUSES)
    bound = solver.trail.bound
    solution = ints(len(bound))
    yield 100_000 + steps_for_pairs(search)
    restarts, slice_steps, guide, values = 0, SLICE_STEPS // 16, None, ints(0)
    while True:
        if search.value <= limit:
            limit = search.value - 1
            views, least = model.limit_bounds(limit)
            bound[views] = np.maximum(bound[views], least)
            solver.run.unchecked_views = len(bound)
        if (bound[::2] + bound[1::2] > 0).any():
            break
        if guide is not search.plan:
            guide = search.plan
            solver.branching.preferred[:] = values = model.values(guide)
        elif restarts % 2 == 0:
            solver.branching.preferred[:] = values
        restarts += 1
        # Luby's sequence in short: mostly brief runs, and now and then a long one.
        solver.run.conflicts_to_restart = _CONFLICTS_A_RESTART * (restarts & -restarts)
        while (outcome := search_loop.search(solver, solution, slice_steps)) == PAUSED:
            yield int(solver.trail.marks.steps)
            slice_steps = min(2 * slice_steps, SLICE_STEPS)
        if outcome == IMPOSSIBLE:
            break
        steps = int(solver.trail.marks.steps) + 5000
        if outcome == SOLVED:
            plan = model.plan(solution)
            search.offer(shifted_left(search, plan) if search.given_rules else compact(search.instance, plan))
            steps += 100_000 * bool(search.given_rules)
        elif outcome == OUT_OF_ROOM:
            forget_half(solver.clauses)
            solver.trail.marks.size = solver.trail.marks.propagated = 0
            solver.run.unchecked_views = len(bound)
        yield steps
    search.raise_bound(limit + 1)
