"""All that the search loop works on, made from a statement."""

from typing import NamedTuple

import numpy as np

from lateless.engine.compiling.jit import State
from lateless.engine.prove.learning.analysis import Analysis, new_analysis
from lateless.engine.prove.learning.branching import Branching, new_branching
from lateless.engine.prove.learning.clauses import Clauses, new_clauses
from lateless.engine.prove.learning.curves import Curves, new_curves
from lateless.engine.prove.learning.edges import Machines, new_machines
from lateless.engine.prove.learning.lags import Lags, new_lags
from lateless.engine.prove.learning.model.statement import Statement
from lateless.engine.prove.learning.sums import Sums
from lateless.engine.prove.learning.timetable import Timetable, new_timetable
from lateless.engine.prove.learning.trail import Trail, new_trail
from lateless.instance.arrays import ints
from lateless.instance.rules import Calendars

_LITERALS_A_CLAUSE = 60


class Run(State):
    conflicts_to_restart: int
    unchecked_views: int  # those below this have bounds that Python set at the root


class Solver(NamedTuple):
    trail: Trail
    clauses: Clauses
    lags: Lags
    curves: Curves
    sums: Sums
    timetable: Timetable
    machines: Machines
    branching: Branching
    analysis: Analysis
    run: Run


def new_solver(statement: Statement, calendars: Calendars, learned_clauses: int) -> Solver:
    views, decidable = 2 * statement.variables, np.zeros(statement.variables, np.bool_)
    for variables, _ in statement.decisions:
        decidable[variables >> 1] = True
    entries = 20_000 + 8 * views
    trail = new_trail(np.concatenate(statement.bounds).ravel(), entries, 30 * entries)
    literals = learned_clauses * _LITERALS_A_CLAUSE + 2 * views
    run = Run()
    run.unchecked_views = views
    return Solver(
        trail=trail,
        clauses=new_clauses(*statement.clauses(), views, learned_clauses, literals),
        lags=new_lags(np.concatenate(statement.lags), views),
        curves=new_curves(np.concatenate(statement.curves), calendars, views),
        sums=Sums(*statement.sums.packed()),
        timetable=new_timetable(*statement.resources.packed()),
        machines=new_machines(*statement.machines.packed()[:2]),
        branching=new_branching(decidable, ints(len(decidable))),
        analysis=new_analysis(trail),
        run=run,
    )
