"""An exact method for a few dozen independent tasks on one processor: dynamic programming from the last task.

Tardiness falls on the end of a sequence, so from there the Lagrangian surcharge prunes at once. From the
front, every order of the early tasks would be free. What is still open is a problem of the same kind, and
each rule keeps one of its optimal sequences:

- A task that is on time at the very end goes there (Elmaghraby).
- A task is not last while one is open that is no shorter, no heavier and due no sooner (Emmons).
- A task is not put in front of others if it would cost less among them.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from lateless.engine.bound.lagrangian import Relaxation
from lateless.engine.bound.prices import Prices, bill, tardiness_at, worth_until
from lateless.engine.compiling.jit import inline, kernel
from lateless.engine.pace import Pace, Work
from lateless.engine.prove.tardiness.partition import filled
from lateless.engine.search import Search
from lateless.engine.structures.set_table import COST, LOAD, PARENT, SET, SetTable, lowest_member, reach
from lateless.instance.arrays import Flags, IntGrid, Ints, ints
from lateless.instance.model import Plan


class _Members(NamedTuple):
    """By bit."""

    task: Ints
    duration: Ints
    least_bill: Ints
    followers: Ints  # the set of those that may be taken to come after it
    end: int  # of them all


def solve_from_the_back(search: Search, pace: Pace, chosen: Flags, relaxation: Relaxation) -> Work:
    """Proves the optimum, or gives up where that needs too much memory. It takes what `partition` does."""
    if relaxation.prices.down or not relaxation.can_tabulate:
        return
    prices, least_bill = yield from relaxation.tabulate()
    instance, tasks = search.instance, np.flatnonzero(chosen & (search.instance.duration > 0))
    tasks = tasks[np.lexsort((instance.due[tasks], -instance.weight[tasks], instance.duration[tasks]))]
    duration, weight, due = instance.duration[tasks], instance.weight[tasks], instance.due[tasks]
    precedes = (weight[:, None] >= weight) & (due[:, None] <= np.maximum(due, prices.origin + duration))
    followers = np.triu(precedes, 1) @ (1 << np.arange(len(tasks)))
    members = _Members(tasks, duration, least_bill[tasks, 0], followers, prices.origin + int(duration.sum()))
    cutoff, milestones = search.value, instance.duration == 0
    fixed_cost = int(np.maximum(prices.origin - instance.due, 0) @ (instance.weight * milestones))
    bound = int(members.least_bill.sum()) - int(worth_until(prices, 0, members.end))
    gap = ((cutoff - 1 - fixed_cost) << prices.up) - bound
    table = yield from filled(partial(_extend, members, prices, gap), pace, None)
    if table is None:
        return
    entry, optimum = table.entries[table.filling.count - 1], cutoff
    if entry[SET] == (1 << len(tasks)) - 1:
        optimum = fixed_cost + (bound + int(entry[COST]) >> prices.up)
        # Tasks that cannot cost anything come last.
        rest = instance.duration * ~chosen
        start = np.where(milestones, instance.release, members.end + rest.cumsum() - rest)
        while entry[SET]:
            parent = table.entries[entry[PARENT]]
            start[tasks[int(entry[SET] - parent[SET]).bit_length() - 1]] = members.end - entry[LOAD]
            entry = parent
        search.offer(Plan(start, ints(len(start))))
    search.raise_bound(optimum)
    yield 0


@kernel
def _extend(members: _Members, prices: Prices, gap: int, table: SetTable, allowed_work: int) -> int:
    """Sets arrive by rising size, so each has its best sequence by the time that it is extended."""
    filling, work = table.filling, 0
    while filling.extended < filling.count and work < allowed_work:
        entry = table.entries[filling.extended]
        end, is_open = members.end - entry[LOAD], (1 << len(members.task)) - 1 - entry[SET]
        candidates = 0
        for bit in range(len(members.task)):
            if is_open >> bit & 1 and tardiness_at(prices, members.task[bit], end) == 0:
                candidates = 1 << bit
                break
            candidates |= is_open & (members.followers[bit] & is_open == 0) << bit
        while candidates:
            bit, candidates = lowest_member(candidates), candidates & (candidates - 1)
            duration, work = members.duration[bit], work + 20
            cost = (
                entry[COST]
                + bill(prices, members.task[bit], 0, end - duration, end)
                - members.least_bill[bit]
            )
            if cost <= gap and not _gains_by_going_back(
                members, prices, table.entries, filling.extended, bit
            ):
                reach(table, entry[SET] | 1 << bit, cost, filling.extended, entry[LOAD] + duration)
            work += 150 * (cost <= gap)
        filling.extended += 1
        work += 3 * len(members.task)
    return work


@inline
def _gains_by_going_back(members: _Members, prices: Prices, entries: IntGrid, entry: int, bit: int) -> bool:
    """Whether a task in front of a sequence is better put anywhere in it, or exchanged with one there."""
    task, duration = members.task[bit], members.duration[bit]
    own_end = members.end - entries[entry, LOAD]
    paid, relief = tardiness_at(prices, task, own_end), 0
    while entry:
        parent = entries[entry, PARENT]
        other = lowest_member(entries[entry, SET] - entries[parent, SET])
        passed, end = members.task[other], members.end - entries[parent, LOAD]
        saved = paid - tardiness_at(prices, task, end) + tardiness_at(prices, passed, end)
        # The tasks between lose nothing by an exchange with a shorter task.
        longer_by = members.duration[other] - duration
        if longer_by <= 0 and saved > tardiness_at(prices, passed, own_end + longer_by):
            return True
        if saved + relief > tardiness_at(prices, passed, end - duration):
            return True
        relief += tardiness_at(prices, passed, end) - tardiness_at(prices, passed, end - duration)
        entry = parent
    return False
