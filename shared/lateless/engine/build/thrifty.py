"""A few passes in which the processors choose their tasks, each with another weight on waste."""

import numpy as np

from lateless.engine.build.by_processors import choose_by_processors
from lateless.engine.reshape.pressure import pressing_dues
from lateless.engine.search import Search, Steps
from lateless.instance.arrays import Ints, ints
from lateless.instance.rules import choices_of

# For each pass: how many ticks of urgency a wasted tick outweighs, and the typical durations that a
# task is expected to wait for a processor.
_PASSES = ((40, 2), (10, 1), (80, 2), (20, 3), (3, 0), (40, 1))
# On a plan too long for the annealing to get far, further passes hurry the tasks that came out late.
_LONG_PLAN, _HURRIED_PASSES = 2000, 20


def build_thriftily(search: Search) -> Steps:
    """With a baseline, the same passes first keep its processors. The best of those is its best repair."""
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
            plan, end = yield from choose_by_processors(search, pressing, thrift, typical, kept)
            search.offer(plan, end)
            if (
                kept is not free
                and search.repaired
                and search.value_of(end) < search.value_of(search.ends(search.repaired))
            ):
                search.repaired = plan
    hurry = ints(len(due))
    for _ in range(_HURRIED_PASSES * (len(due) > _LONG_PLAN)):
        pressing = pressing_dues(instance, due - hurry, 3 * typical)
        plan, end = yield from choose_by_processors(search, pressing, 60, typical, free)
        search.offer(plan, end)
        late = end - instance.due
        hurry += (late - late.max() // 3).clip(0, 3 * typical) // 3


def _homes(search: Search) -> Ints:
    assert search.baseline
    home, tasks = search.baseline.processor, np.arange(len(search.instance.due))
    can_stay = choices_of(search.instance, search.rules).on(tasks, home.clip(min=0)) > 0
    return np.where(can_stay, home, -1)
