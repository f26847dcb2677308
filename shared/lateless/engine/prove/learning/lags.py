"""Constraints `target ≥ source + length` between views, each in force while its condition is true."""

from typing import NamedTuple

import numpy as np

from lateless.engine.compiling.jit import inner
from lateless.engine.prove.learning.trail import RUNNING, Trail, cite, conclude, is_false
from lateless.engine.structures.primitives import row
from lateless.instance.arrays import Ints, Lists, lists_from_pairs


class Lags(NamedTuple):
    source: Ints
    target: Ints
    length: Ints
    condition: Ints  # a view that is true from 1 on
    woken_by: Lists


def new_lags(source: Ints, target: Ints, length: Ints, condition: Ints, views: int) -> Lags:
    lag = np.arange(len(source))
    # View 0 is the constant truth, which never rises.
    wakers = np.concatenate((source, target ^ 1, condition))
    return Lags(source, target, length, condition, lists_from_pairs(wakers, np.tile(lag, 3), views))


@inner
def propagate_lags(lags: Lags, trail: Trail, risen: int) -> None:
    bound = trail.bound
    trail.marks.steps += 4 + len(row(lags.woken_by, risen))
    for lag in row(lags.woken_by, risen):
        if trail.marks.status != RUNNING:
            return
        source, target, length, condition = (
            lags.source[lag],
            lags.target[lag],
            lags.length[lag],
            lags.condition[lag],
        )
        if bound[condition] > 0:
            # The latest times follow by the same rule, with both views negated.
            for cause, effect in ((source, target), (target ^ 1, source ^ 1)):
                if bound[cause] + length > bound[effect] and trail.marks.status == RUNNING:
                    cite(trail, cause, bound[cause])
                    cite(trail, condition, 1)
                    conclude(trail, effect, bound[cause] + length, True)
        elif is_false(trail, target, bound[source] + length) and not is_false(trail, condition, 1):
            spare = (bound[source] + length + bound[target ^ 1] - 1) // 2
            cite(trail, source, bound[source] - spare)
            cite(trail, target ^ 1, 1 - length - bound[source] + spare)
            conclude(trail, condition ^ 1, 0, False)
