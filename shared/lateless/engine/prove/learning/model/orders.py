"""Which of two tasks comes first, where they may meet on a processor or cannot share a resource."""

import numpy as np

from lateless.engine.prove.learning.model.times import Times
from lateless.engine.prove.learning.trail import NO, YES
from lateless.instance.arrays import Flags, IntGrid, Ints


def add_orders(times: Times, rivals: Flags, neighbours: Flags) -> IntGrid:
    """Literals for `[one, other]`: one ends before the other starts. It may be false though that is so.

    `rivals` never overlap, and `neighbours` may share a processor.
    """
    statement = times.statement
    is_known = _sure_orders(times)
    before, is_open = np.where(is_known, YES, NO), ~is_known & ~is_known.T
    np.fill_diagonal(is_open, False)
    one, other = np.triu(is_open & rivals).nonzero()
    choices = statement.choices(len(one))
    before[one, other], before[other, one] = choices, choices ^ 1
    statement.decide(choices, lambda guide: guide.start[one] < guide.start[other])
    first, second = (is_open & neighbours & ~rivals).nonzero()
    if len(first):
        before[first, second] = statement.decide(
            statement.choices(len(first)),
            lambda guide: (
                (guide.end[first] <= guide.start[second]) & (guide.lane[first] == guide.lane[second])
            ),
        )
        once = first < second
        statement.add_clauses(before[first, second][once] ^ 1, before[second, first][once] ^ 1)
    earlier, later = (before > NO).nonzero()
    statement.add_lags(times.end.of(earlier), times.start.of(later), 0, before[earlier, later])
    return before


def _sure_orders(times: Times) -> Flags:
    """By the windows, or by a chain of links from ends to starts."""
    count, (first, items) = len(times.release), times.instance.predecessors
    follows = np.zeros((count, count), np.bool_)
    # An elapsed lag of 0 or more is at least that in working time too.
    for task in times.instance.order[np.diff(first)[times.instance.order] > 0].tolist():
        earlier: Ints = items[first[task] : first[task + 1]]
        follows[task] = follows[earlier].any(axis=0)
        follows[task, earlier] = True
    return follows.T | (times.deadline[:, None] <= times.release)
