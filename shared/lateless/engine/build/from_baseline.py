"""Repairs a baseline: its order and its processors are kept as far as the problem still allows."""

import numpy as np

from lateless.engine.build.under_rules import IN_ORDER, build_list
from lateless.engine.search import Search, Steps
from lateless.instance.arrays import stable_order

_THRIFT = 3


def repair(search: Search) -> Steps:
    """New tasks go in as late as their dues let them, and as early as they can; the best plan is kept."""
    if not (earlier := search.baseline):
        return
    known, windows = earlier.start >= 0, search.windows
    latest = np.maximum(windows.due - 2 * search.instance.duration, windows.release)
    for new_start in (latest, windows.release)[: 1 + (not known.all())]:
        order = stable_order(np.where(known, earlier.start, new_start))
        for not_before in (earlier.start, None):
            yield from build_list(
                search, order, IN_ORDER, thrift=_THRIFT, kept=earlier.processor, not_before=not_before
            )
