"""Keeps tasks out of the times at which too little of a resource is sure to be left for them.

A task is sure to run from its latest start to its earliest end. Identical processors are a resource too.
"""

from typing import NamedTuple

import numpy as np

from lateless.engine.compiling.jit import inline, inner
from lateless.engine.prove.learning.trail import RUNNING, Trail, cite, conclude, fail
from lateless.engine.structures.sorting import sort_by
from lateless.instance.arrays import IntGrid, Ints, ints

# An end is its view plus its shift.
START, END, END_SHIFT, AMOUNT = range(4)
_OPENS, _CLOSES, _LEFT = range(3)


class Timetable(NamedTuple):
    """A resource's users are `first[resource]:first[resource + 1]`. Each takes some time."""

    first: Ints
    users: IntGrid
    capacity: Ints
    latest_start: Ints
    earliest_end: Ints
    by_latest_start: Ints
    by_earliest_end: Ints
    spare: Ints
    stretches: IntGrid  # in each, the same tasks leave too little for some other


def new_timetable(first: Ints, users: IntGrid, capacity: Ints) -> Timetable:
    count = len(users)
    orders, stretches = (np.arange(count), np.arange(count)), ints(6 * count).reshape(-1, 3)
    return Timetable(first, users, capacity, ints(count), ints(count), *orders, ints(count), stretches)


@inline
def propagate_timetable(table: Timetable, trail: Trail) -> None:
    for resource in range(len(table.capacity)):
        if trail.marks.status == RUNNING:
            _propagate(table, trail, resource)


@inner
def _propagate(table: Timetable, trail: Trail, resource: int) -> None:
    low, high, users, stretches = (
        table.first[resource],
        table.first[resource + 1],
        table.users,
        table.stretches,
    )
    trail.marks.steps += 4 * (high - low)
    count = _find_stretches(table, trail, resource)
    if count == 0:
        return
    first = 0
    for user in table.by_earliest_end[low:high]:
        start, end, shift, amount = (
            users[user, START],
            users[user, END],
            users[user, END_SHIFT],
            users[user, AMOUNT],
        )
        earliest_start, latest_start = trail.bound[start], table.latest_start[user]
        earliest_end, latest_end = table.earliest_end[user], shift - trail.bound[end ^ 1]
        while first < count and stretches[first, _OPENS] < earliest_end:
            first += 1
        if earliest_start == latest_start:
            continue
        # The last stretch that stops the task if it starts first, apart from those it helps to fill.
        for at in range(first - 1, -1, -1):
            opens, closes = stretches[at, _OPENS], stretches[at, _CLOSES]
            if closes <= earliest_start:
                break
            if opens < latest_start and stretches[at, _LEFT] < amount:
                moment = min(closes, earliest_end) - 1
                cite(trail, end, moment + 1 - shift)
                _cite_busy(table, trail, resource, moment, closes, amount)
                conclude(trail, start, closes, False)
                break
        for at in range(first, count):
            opens, closes = stretches[at, _OPENS], stretches[at, _CLOSES]
            if opens >= latest_end or trail.marks.status != RUNNING:
                break
            if closes > latest_start and stretches[at, _LEFT] < amount:
                moment = max(opens, latest_start)
                cite(trail, start ^ 1, -moment)
                _cite_busy(table, trail, resource, opens, moment + 1, amount)
                conclude(trail, end ^ 1, shift - opens, False)
                break
        if trail.marks.status != RUNNING:
            return


@inline
def _find_stretches(table: Timetable, trail: Trail, resource: int) -> int:
    """Returns their number, or 0 after a failure."""
    low, high, users = table.first[resource], table.first[resource + 1], table.users
    latest_start, earliest_end, largest = table.latest_start, table.earliest_end, 0
    for user in range(low, high):
        latest_start[user] = -trail.bound[users[user, START] ^ 1]
        earliest_end[user] = trail.bound[users[user, END]] + users[user, END_SHIFT]
        largest = max(largest, users[user, AMOUNT])
    sort_by(table.by_latest_start[low:high], latest_start, table.spare)
    sort_by(table.by_earliest_end[low:high], earliest_end, table.spare)
    count, left, since, begun, ended = 0, table.capacity[resource], 0, low, low
    while ended < high:
        user = table.by_earliest_end[ended]
        begins = begun < high and latest_start[table.by_latest_start[begun]] < earliest_end[user]
        if begins:
            user = table.by_latest_start[begun]
        begun, ended = begun + begins, ended + (not begins)
        if latest_start[user] >= earliest_end[user]:
            continue
        now = latest_start[user] if begins else earliest_end[user]
        if left < 0 and now > since:
            moment = (since + now - 1) // 2
            _cite_busy(table, trail, resource, moment, moment + 1, 0)
            fail(trail)
            return 0
        if left < largest and now > since:
            stretches = table.stretches
            stretches[count, _OPENS], stretches[count, _CLOSES], stretches[count, _LEFT] = since, now, left
            count += 1
        since, left = now, left + users[user, AMOUNT] * (-1 if begins else 1)
    return count


@inner
def _cite_busy(table: Timetable, trail: Trail, resource: int, opens: int, closes: int, wanted: int) -> None:
    """Cites tasks that are sure to run from `opens` to `closes`, and leave less than `wanted`."""
    users, left = table.users, table.capacity[resource]
    trail.marks.steps += (table.first[resource + 1] - table.first[resource]) // 2
    for user in range(table.first[resource], table.first[resource + 1]):
        if table.latest_start[user] <= opens and table.earliest_end[user] >= closes and left >= wanted:
            cite(trail, users[user, START] ^ 1, -opens)
            cite(trail, users[user, END], closes - users[user, END_SHIFT])
            left -= users[user, AMOUNT]
            trail.marks.steps += 2
