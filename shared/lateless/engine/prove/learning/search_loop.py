"""Propagate, decide, and on a conflict learn a clause and jump back."""

from lateless.engine.compiling.jit import inline, kernel
from lateless.engine.prove.learning.analysis import learn
from lateless.engine.prove.learning.branching import decay, decide, requeue_all, undo_to
from lateless.engine.prove.learning.clauses import propagate_clauses, watch_new_clauses
from lateless.engine.prove.learning.curves import propagate_curves
from lateless.engine.prove.learning.edges import propagate_machines
from lateless.engine.prove.learning.lags import propagate_lags
from lateless.engine.prove.learning.solver import Solver
from lateless.engine.prove.learning.sums import propagate_sums
from lateless.engine.prove.learning.timetable import propagate_timetable
from lateless.engine.prove.learning.trail import CONFLICT, FULL, RUNNING, cite, conclude
from lateless.engine.structures.primitives import NEVER, copy
from lateless.instance.arrays import Ints

PAUSED, SOLVED, IMPOSSIBLE, RESTARTED, OUT_OF_ROOM = range(5)


@kernel
def search(solver: Solver, solution: Ints, most_steps: int) -> int:
    """Goes on for about `most_steps`. Unless it is PAUSED, it ends at the root.

    When SOLVED, `solution` holds the bounds of all views.
    """
    trail, branching, run = solver.trail, solver.branching, solver.run
    marks = trail.marks
    marks.steps = 0
    if run.unchecked_views:
        watch_new_clauses(solver.clauses)
        requeue_all(branching)
    outcome = PAUSED
    while outcome == PAUSED and marks.steps < most_steps:
        if marks.status == FULL:
            outcome = OUT_OF_ROOM
        elif marks.status == CONFLICT:
            outcome = _recover(solver)
        elif not _propagate(solver) and marks.status == RUNNING:
            if marks.level == 0:
                marks.size = marks.propagated = 0
            if run.conflicts_to_restart <= 0:
                outcome = RESTARTED
            elif not decide(branching, trail):
                copy(trail.bound, solution)
                outcome = SOLVED
    if outcome != PAUSED:
        undo_to(branching, trail, 0)
    return outcome


@inline
def _propagate(solver: Solver) -> bool:
    """Does one piece of propagation. Says whether there may be more to do."""
    trail, run = solver.trail, solver.run
    marks = trail.marks
    if run.unchecked_views:
        run.unchecked_views -= 1
        view, before = run.unchecked_views, -NEVER
    elif marks.propagated < marks.size:
        view, before = trail.view_at[marks.propagated], trail.before[marks.propagated]
        marks.propagated += 1
    else:
        propagate_timetable(solver.timetable, trail)
        if marks.propagated == marks.size and marks.status == RUNNING:
            propagate_sums(solver.sums, trail)
        if marks.propagated == marks.size:
            propagate_machines(solver.machines, trail)
        return marks.propagated < marks.size
    propagate_clauses(solver.clauses, trail, view, before)
    # A view that has risen again will come up again.
    if trail.latest[view] < marks.propagated:
        propagate_lags(solver.lags, trail, view)
        propagate_curves(solver.curves, trail, view)
    return True


@inline
def _recover(solver: Solver) -> int:
    trail, clauses = solver.trail, solver.clauses
    clause = clauses.tally.count
    first = clauses.first[clause]
    if clause + 1 >= len(clauses.first) or first + len(trail.bound) + 1 >= len(clauses.view_at):
        return OUT_OF_ROOM
    level = learn(solver.analysis, trail, solver.branching, clauses)
    if level < 0:
        return IMPOSSIBLE
    undo_to(solver.branching, trail, level)
    for slot in range(first + 1, clauses.first[clause + 1]):
        cite(trail, clauses.view_at[slot] ^ 1, 1 - clauses.value_at[slot])
    conclude(trail, clauses.view_at[first], clauses.value_at[first], False)
    if level:
        clauses.tally.count += 1
        watch_new_clauses(clauses)
    decay(solver.branching)
    solver.run.conflicts_to_restart -= 1
    return PAUSED
