"""Keeps tasks out of the times at which too little of a resource is sure to be left for them.

A task is sure to run from its latest start to its earliest end. Identical processors are a resource too.
"""

from typing import NamedTuple

import numpy as np

from lateless.engine.compiling.jit import inline
from lateless.engine.prove.learning.trail import RUNNING, Trail, cite, conclude, fail
from lateless.engine.structures.sorting import sort_by
from lateless.instance.arrays import IntGrid, Ints, ints


class Timetable(NamedTuple):
    """A resource's users are `first[resource]:first[resource + 1]`, largest first. Each takes time."""

    first: Ints
    capacity: Ints
    start: Ints  # views
    end: Ints
    end_shift: Ints  # added to the view
    amount: Ints
    latest_start: Ints
    earliest_end: Ints
    by_latest_start: Ints
    by_earliest_end: Ints
    spare: Ints
    opens: Ints  # the stretches in which the same tasks leave too little for some other
    closes: Ints
    left: Ints


def new_timetable(first: Ints, users: IntGrid, capacity: Ints) -> Timetable:
    """A row of `users` is a start, an end, its shift and an amount."""
    count = len(users)
    scratch, stretches = np.tile(np.arange(count), (5, 1)), ints(6 * count).reshape(3, 2 * count)
    return Timetable(first, capacity, *users.T.copy(), *scratch, *stretches)


@inline
def propagate_timetable(table: Timetable, trail: Trail) -> None:
    for resource in range(len(table.capacity)):
        if trail.marks.status != RUNNING:
            return
        count = _find_stretches(table, trail, resource)
        if count:
            _keep_out(table, trail, resource, count)


@inline
def _keep_out(table: Timetable, trail: Trail, resource: int, count: int) -> None:
    opens, closes, first = table.opens, table.closes, 0
    for user in table.by_earliest_end[table.first[resource] : table.first[resource + 1]]:
        start, latest_start = table.start[user], table.latest_start[user]
        if trail.bound[start] == latest_start:
            continue
        end, shift, amount = table.end[user], table.end_shift[user], table.amount[user]
        while first < count and opens[first] < table.earliest_end[user]:
            first += 1
        # The last stretch that stops the task if it starts first, apart from those it helps to fill.
        at = first - 1
        while at >= 0 and (opens[at] >= latest_start or table.left[at] >= amount):
            at -= 1
        if at >= 0 and closes[at] > trail.bound[start]:
            moment = min(closes[at], table.earliest_end[user]) - 1
            cite(trail, end, moment + 1 - shift)
            _cite_busy(table, trail, resource, moment, closes[at], amount)
            conclude(trail, start, closes[at], False)
        at = first
        while at < count and (closes[at] <= latest_start or table.left[at] >= amount):
            at += 1
        if at < count and opens[at] < shift - trail.bound[end ^ 1] and trail.marks.status == RUNNING:
            moment = max(opens[at], latest_start)
            cite(trail, start ^ 1, -moment)
            _cite_busy(table, trail, resource, opens[at], moment + 1, amount)
            conclude(trail, end ^ 1, shift - opens[at], False)
        if trail.marks.status != RUNNING:
            return


@inline
def _find_stretches(table: Timetable, trail: Trail, resource: int) -> int:
    """Returns their number, or 0 after a failure."""
    low, high = table.first[resource], table.first[resource + 1]
    latest_start, earliest_end = table.latest_start, table.earliest_end
    trail.marks.steps += 4 * (high - low)
    for user in range(low, high):
        latest_start[user] = -trail.bound[table.start[user] ^ 1]
        earliest_end[user] = trail.bound[table.end[user]] + table.end_shift[user]
    sort_by(table.by_latest_start[low:high], latest_start, table.spare)
    sort_by(table.by_earliest_end[low:high], earliest_end, table.spare)
    count, since, left, largest, ended = 0, 0, table.capacity[resource], table.amount[low], low
    for user in table.by_latest_start[low:high]:
        now = latest_start[user]
        if now >= earliest_end[user]:
            continue
        other = table.by_earliest_end[ended]
        while earliest_end[other] <= now or latest_start[other] >= earliest_end[other]:
            if left < largest and latest_start[other] < earliest_end[other]:
                count, since = _note(table, count, since, earliest_end[other], left), earliest_end[other]
            left += table.amount[other] * (latest_start[other] < earliest_end[other])
            ended += 1
            other = table.by_earliest_end[ended]
        if left < largest:
            count = _note(table, count, since, now, left)
        since, left = now, left - table.amount[user]
        if left < 0:
            moment = (now + earliest_end[other] - 1) // 2
            _cite_busy(table, trail, resource, moment, moment + 1, 0)
            fail(trail)
            return 0
    while left < largest:
        other, ended = table.by_earliest_end[ended], ended + 1
        if latest_start[other] < earliest_end[other]:
            count, since = _note(table, count, since, earliest_end[other], left), earliest_end[other]
            left += table.amount[other]
    return count


@inline
def _note(table: Timetable, count: int, opens: int, closes: int, left: int) -> int:
    table.opens[count], table.closes[count], table.left[count] = opens, closes, left
    return count + (opens < closes)


@inline
def _cite_busy(table: Timetable, trail: Trail, resource: int, opens: int, closes: int, wanted: int) -> None:
    """Cites tasks that are sure to run from `opens` to `closes`, and leave less than `wanted`."""
    left = table.capacity[resource]
    trail.marks.steps += (table.first[resource + 1] - table.first[resource]) // 2
    for user in range(table.first[resource], table.first[resource + 1]):
        if table.latest_start[user] <= opens and table.earliest_end[user] >= closes and left >= wanted:
            cite(trail, table.start[user] ^ 1, -opens)
            cite(trail, table.end[user], closes - table.end_shift[user])
            left -= table.amount[user]
            trail.marks.steps += 2
