"""A few passes in which the processors choose their tasks, each with another weight on waste."""

import numpy as np

from lateless.engine.build.by_processors import choose_by_processors
from lateless.engine.reshape.pressure import pressing_dues
from lateless.engine.search import Search, Steps
from lateless.instance.arrays import Ints, ints
from lateless.instance.rules import choices_of

# For each pass: how many ticks of urgency a wasted tick outweighs, and the typical durations that a
# task is expected to wait for a processor.
_PASSES = ((40, 2), (10, 1), (80, 2), (20, 3), (3, 0), (60, 4))


def build_thriftily(search: Search) -> Steps:
    """With a baseline, the same passes first keep its processors."""
    instance = search.instance
    working = instance.duration[instance.duration > 0]
    if search.rules.own_lanes or not len(working):
        return
    typical, due = int(working.mean()), search.windows.due
    due = due.clip(max=due[due < instance.horizon].max(initial=0) + 100 * typical)
    free = ints(len(due), -1)
    for kept in (_homes(search), free) if search.baseline else (free,):
        for thrift, waits in _PASSES:
            pressing = pressing_dues(instance, due, waits * typical)
            search.offer(*(yield from choose_by_processors(search, pressing, thrift, typical, kept)))


def _homes(search: Search) -> Ints:
    assert search.baseline
    home, tasks = search.baseline.processor, np.arange(len(search.instance.due))
    can_stay = choices_of(search.instance, search.rules).on(tasks, home.clip(min=0)) > 0
    return np.where(can_stay, home, -1)
