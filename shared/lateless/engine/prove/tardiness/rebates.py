"""A rebate for each task: the duals of the linear program that covers every task once with columns.

Every cover gets each task's rebate once, so any rebates leave the covers in their order. Good ones move
cost from the columns into the bound. They are rounded to integers, so no proof rests on a float.
"""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from lateless.engine.compiling.jit import State, inline, kernel
from lateless.engine.pace import Pace
from lateless.engine.structures.set_table import lowest_member
from lateless.instance.arrays import FloatGrid, Floats, Ints

_BLOCK = 400  # columns that are priced for one pivot
_MOST_PIVOTS = 4000
_TINY = 1e-7


class _Progress(State):
    column: int
    priced_in_vain: int
    pivots: int


class _Simplex(NamedTuple):
    """It has a row for each task, and a last one that counts the processors. Costs are shares of the gap."""

    members: Ints
    cost: Floats
    inverse: FloatGrid  # of the basis, and the amounts of its columns in a last column
    dual: Floats
    direction: Floats
    progress: _Progress


def fit_rebates(
    members: Ints, surcharge: Ints, tasks: int, processors: int, gap: int, pace: Pace
) -> Generator[int, None, Ints]:
    rows = tasks + 1
    # Uneven amounts keep the pivots from going round in a circle.
    amounts = np.append(np.ones(tasks), processors) + 1e-6 * np.sqrt(np.arange(2, rows + 2))
    # A large prime stride gives each block columns of all kinds.
    mixed = np.arange(len(members)) * 2_147_483_647 % max(len(members), 1)
    cost, inverse = surcharge[mixed] / (abs(gap) + 1), np.column_stack((np.eye(rows), amounts))
    # The first basis covers each row with a stand-in that no cover can afford.
    dual = np.full(rows, 4.0)
    simplex = _Simplex(members[mixed] | 1 << tasks, cost, inverse, dual, np.zeros(rows), _Progress())
    while simplex.progress.priced_in_vain < len(members) and simplex.progress.pivots < _MOST_PIVOTS:
        yield _pivot_on(simplex, pace.slice)
    most = (1 << 59) // (tasks * processors)
    return np.nan_to_num(simplex.dual[:tasks] * (abs(gap) + 1)).clip(-most, most).astype(np.int64)


def rebates_of(members: Ints, rebate: Ints) -> Ints:
    """The sum for each set, looked up a byte at a time."""
    total = np.zeros_like(members)
    for low in range(0, len(rebate), 8):
        part = rebate[low : low + 8]
        total += ((np.arange(256)[:, None] >> np.arange(len(part)) & 1) @ part)[members >> low & 255]
    return total


@kernel
def _pivot_on(simplex: _Simplex, allowed_work: int) -> int:
    progress, count, work = simplex.progress, len(simplex.members), 0
    while work < allowed_work and progress.priced_in_vain < count:
        entering, least = -1, -_TINY
        stop = min(progress.column + _BLOCK, count)
        for column in range(progress.column, stop):
            reduced = simplex.cost[column] - _sum_over(simplex.members[column], simplex.dual)
            if reduced < least:
                entering, least = column, reduced
        progress.priced_in_vain += stop - progress.column
        work += 15 * (stop - progress.column)
        progress.column = stop % count
        if entering >= 0:
            _pivot(simplex, simplex.members[entering], least)
            progress.priced_in_vain, progress.pivots = 0, progress.pivots + 1
            work += 2 * simplex.inverse.size
    return work


@inline
def _sum_over(members: int, values: Floats) -> float:
    total = 0.0
    while members:
        total, members = total + values[lowest_member(members)], members & (members - 1)
    return total


@inline
def _pivot(simplex: _Simplex, members: int, reduced: float) -> None:
    inverse, direction, rows = simplex.inverse, simplex.direction, len(simplex.dual)
    leaving, step = -1, 1e300
    for row in range(rows):
        direction[row] = _sum_over(members, inverse[row])
        if direction[row] > _TINY and inverse[row, rows] < step * direction[row]:
            leaving, step = row, inverse[row, rows] / direction[row]
    if leaving < 0:
        return
    for column in range(rows + 1):
        inverse[leaving, column] /= direction[leaving]
    for row in range(rows):
        simplex.dual[row] += reduced * inverse[leaving, row]
        for column in range((rows + 1) * (row != leaving)):
            inverse[row, column] -= direction[row] * inverse[leaving, column]
