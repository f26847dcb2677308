"""Drives the learning search: each schedule it finds lowers the limit, until none is left."""

import numpy as np

from lateless.engine.prove.learning import search_loop
from lateless.engine.prove.learning.analysis import new_analysis
from lateless.engine.prove.learning.branching import new_branching
from lateless.engine.prove.learning.clauses import forget_half, new_clauses
from lateless.engine.prove.learning.lags import new_lags
from lateless.engine.prove.learning.model import Model
from lateless.engine.prove.learning.search_loop import IMPOSSIBLE, OUT_OF_ROOM, PAUSED, SOLVED, Run, Solver
from lateless.engine.prove.learning.trail import new_trail
from lateless.engine.reshape.compaction import compact
from lateless.engine.search import SLICE_STEPS, Search, Steps
from lateless.instance.arrays import ints

_LEARNED_CLAUSES = 6000
_LITERALS_A_CLAUSE = 60
_CONFLICTS_A_RESTART = 60


def prove(search: Search) -> Steps:
    """Looks for plans better than the best, or that meet the target. Ends when there is none."""
    lateness = search.value - 1 if search.target is None else search.goal
    model = Model(search.tight, lateness)
    solver = _new_solver(model)
    bound = solver.trail.bound
    solution = ints(len(bound))
    yield 60_000 + 10 * len(bound) + 5 * int(solver.clauses.tally.count)
    restarts, slice_steps, guide = 0, SLICE_STEPS // 16, None
    while True:
        if search.value <= lateness:
            lateness = search.value - 1
            views, values = model.deadline_bounds(lateness)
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
            search.offer(compact(search.instance, model.plan(solution)))
        elif outcome == OUT_OF_ROOM:
            forget_half(solver.clauses)
            solver.trail.marks.size = solver.trail.marks.propagated = 0
            solver.run.unchecked_views = len(bound)
        yield int(solver.trail.marks.steps) + 5000
    search.raise_bound(lateness + 1)


def _new_solver(model: Model) -> Solver:
    bound, decidable = model.bounds(), model.decidable()
    views = len(bound)
    entries = 20_000 + 8 * views
    trail = new_trail(bound, entries, 30 * entries)
    literals = _LEARNED_CLAUSES * _LITERALS_A_CLAUSE + 2 * views
    sizes, view, value = model.clauses()
    source, target, length, condition = model.lags()
    run = Run()
    run.unchecked_views = views
    return Solver(
        trail=trail,
        clauses=new_clauses(sizes, view, value, views, _LEARNED_CLAUSES, literals),
        lags=new_lags(source, target, length, condition, views),
        timetable=model.timetable,
        branching=new_branching(decidable, ints(len(decidable))),
        analysis=new_analysis(trail),
        run=run,
    )
