"""Removes needless waiting under rules, also where a task starts before one that it is linked to."""

import numpy as np

from lateless.engine.prove.learning import search_loop
from lateless.engine.prove.learning.model.resources import users_of
from lateless.engine.prove.learning.model.statement import Statement
from lateless.engine.prove.learning.model.times import Times
from lateless.engine.prove.learning.solver import new_solver
from lateless.engine.prove.learning.trail import NO, YES
from lateless.engine.search import SLICE_STEPS, Search
from lateless.instance.arrays import ints
from lateless.instance.model import Plan
from lateless.instance.rules import choices_of


def shifted_left(search: Search, plan: Plan) -> Plan:
    """Tasks keep their processors, and their order there and on each resource where they did not overlap."""
    instance, rules, (start, lane) = search.instance, search.rules, plan
    end, statement, count = search.ends(plan), Statement(), len(start)
    run_time = np.full((count, int(lane.max()) + 1), -1)
    run_time[np.arange(count), lane] = choices_of(instance, rules).on(np.arange(count), lane).clip(min=0)
    times, links = Times(statement, search, run_time, end), rules.links
    times.add_links(np.where(lane[links.earlier] != lane[links.later], YES, NO)[links.transfer > 0])
    tasks = np.lexsort((start, lane))
    tasks = tasks[instance.duration[tasks] > 0]
    before = np.where(np.diff(lane[tasks], prepend=-1), -1, np.roll(tasks, 1))
    setup = times.setups_between(before, tasks, lane[tasks])
    times.add_gaps(times.free_after(before, lane[tasks]), tasks, lane[tasks], setup)
    for users, _, _ in users_of(rules.resources):
        follows = end[users, None] <= start[users]
        # An order with a whole task in between says nothing new.
        next_end = np.where(follows, end[users], end.max()).min(axis=1)
        one, other = (follows & (start[users] < next_end[:, None])).nonzero()
        statement.add_lags(times.end.of(users[one]), times.start.of(users[other]), 0)
    solver, bound = new_solver(statement, rules.calendars, 1), ints(2 * statement.variables)
    solver.run.conflicts_to_restart = 1
    if search_loop.search(solver, bound, SLICE_STEPS) != search_loop.SOLVED:
        return plan
    return Plan(bound[times.start.view], lane)
