"""Local search: cycles of annealing that start from the best schedule and grow ever longer."""

from functools import partial
from itertools import count

import numpy as np

from lateless.engine.chance import new_chance
from lateless.engine.search import Search
from lateless.engine.tardiness.heat import Heat
from lateless.engine.tardiness.kinds import is_linked, processor_kinds
from lateless.engine.tardiness.pace import Pace, Work
from lateless.instance import Plan

_HEAT = 0.5  # in mean durations at the mean weight
_FIRST_CYCLE = 4000  # work for each task
_PATIENT_CYCLE = 100_000
_GROWTH = 1.5
_WINDOW = 48


def anneal(search: Search, pace: Pace, deadline: int | None = None) -> Work:
    """With a `deadline`, it also prefers schedules that end nearer to that."""
    instance = search.instance
    tasks, linked = len(instance.due), is_linked(instance)
    chance, kind = new_chance(search.options.seed, stream=7), processor_kinds(instance)
    mean_duration = int(instance.duration.sum()) / max(int(np.count_nonzero(instance.duration)), 1) + 1e-9
    mean_weight = max(int(instance.weight.sum()), 1) / max(int(np.count_nonzero(instance.weight)), 1)
    length = _FIRST_CYCLE * tasks * (4 if linked else 1)
    for cycle in count():
        heat = Heat()
        heat.length = heat.left = length
        heat.best, heat.best_makespan = search.value, search.makespan
        # A short cycle cannot recover from much heat, and no one temperature suits all problems.
        patience = min(length / (tasks * _PATIENT_CYCLE), 1)
        heat.hottest = _HEAT * mean_duration * mean_weight * patience * (1, 0.25, 3)[cycle % 3]
        if deadline is not None:
            heat.deadline, heat.pressure = (
                deadline,
                mean_weight / mean_duration * (0.1, 1, 0.01, 0.3)[cycle % 4],
            )
        if linked:
            from lateless.engine.tardiness.listing import anneal_list, lay_list

            run = partial(anneal_list, *lay_list(instance, search.plan, _WINDOW + 4 * len(kind)))
        else:
            from lateless.engine.tardiness.lanes import anneal_lanes, lay_lanes

            run = partial(anneal_lanes, *lay_lanes(instance, search.plan, kind, search.value))
        plan = Plan(search.plan.start.copy(), search.plan.processor.copy())
        yield 4 * pace.one_pass + 50_000
        while heat.left > 0:
            before = int(heat.left)
            run(heat, chance, plan, before - min(before, max(pace.slice, pace.one_pass)))
            if heat.improved:
                heat.improved = False
                search.offer(plan)
            yield before - int(heat.left)
        length = int(min(length * _GROWTH, 2**50))
