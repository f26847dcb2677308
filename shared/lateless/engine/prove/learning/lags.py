"""Constraints `target ≥ source + length` between views, each in force while its condition is true."""

from typing import NamedTuple

import numpy as np

from lateless.engine.compiling.jit import inline
from lateless.engine.prove.learning.trail import RUNNING, YES, Trail, cite, conclude, is_false
from lateless.instance.arrays import IntGrid, Ints, stable_order

# The condition is that its view is at least THRESHOLD.
SOURCE, TARGET, LENGTH, CONDITION, THRESHOLD = range(5)


class Lags(NamedTuple):
    """The rows to look at when a view rises are `first[view]:first[view + 1]`."""

    first: Ints
    rows: IntGrid


def new_lags(rows: IntGrid, views: int) -> Lags:
    # The latest times follow by the same rule, with both views negated.
    backward = rows.copy()
    backward[:, SOURCE], backward[:, TARGET] = rows[:, TARGET] ^ 1, rows[:, SOURCE] ^ 1
    rows = np.concatenate((rows, backward))
    conditional = np.flatnonzero(rows[:, CONDITION] != YES)
    wakers = np.concatenate((rows[:, SOURCE], rows[conditional, CONDITION]))
    order = stable_order(wakers)
    chosen = np.concatenate((np.arange(len(rows)), conditional))[order]
    return Lags(wakers[order].searchsorted(np.arange(views + 1)), rows[chosen])


@inline
def propagate_lags(lags: Lags, trail: Trail, risen: int) -> None:
    bound, rows = trail.bound, lags.rows
    trail.marks.steps += 4 + lags.first[risen + 1] - lags.first[risen]
    for lag in range(lags.first[risen], lags.first[risen + 1]):
        source, target = rows[lag, SOURCE], rows[lag, TARGET]
        reached = bound[source] + rows[lag, LENGTH]
        if reached <= bound[target]:
            continue
        condition, threshold = rows[lag, CONDITION], rows[lag, THRESHOLD]
        if trail.marks.status != RUNNING:
            return
        if bound[condition] >= threshold:
            cite(trail, source, bound[source])
            cite(trail, condition, threshold)
            conclude(trail, target, reached, True)
        elif is_false(trail, target, reached) and not is_false(trail, condition, threshold):
            spare = (reached + bound[target ^ 1] - 1) // 2
            cite(trail, source, bound[source] - spare)
            cite(trail, target ^ 1, 1 - reached + spare)
            conclude(trail, condition ^ 1, 1 - threshold, False)
