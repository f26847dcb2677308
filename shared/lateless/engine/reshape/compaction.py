"""Removes needless waiting from a plan."""

from lateless.engine.compiling.jit import kernel
from lateless.engine.structures.primitives import choice, choice_count, row, run_time
from lateless.instance.arrays import Ints, ints, stable_order
from lateless.instance.model import Instance, Plan


def by_start(instance: Instance, start: Ints) -> Ints:
    """Tasks by rising start. Ties go by the graph, since a milestone starts with its successor."""
    return instance.order[stable_order(start[instance.order])]


def compact(instance: Instance, plan: Plan) -> Plan:
    """Starts each task as early as the order on its processor and in its groups allows.

    Milestones get a processor that is available.
    """
    order = by_start(instance, plan.start)
    compacted = Plan(plan.start.copy(), plan.processor.copy())
    group_free = ints(len(instance.members.first) - 1)
    _shift_left(instance, order, compacted, instance.available_from.copy(), group_free)
    return compacted


@kernel
def _shift_left(instance: Instance, order: Ints, plan: Plan, free: Ints, group_free: Ints) -> None:
    for task in order:
        start = instance.release[task]
        for before in row(instance.predecessors, task):
            start = max(start, plan.start[before] + run_time(instance, before, plan.processor[before]))
        if instance.duration[task] == 0:
            for index in range(choice_count(instance, task)):
                plan.processor[task] = choice(instance, task, index)
                if instance.available_from[plan.processor[task]] <= start:
                    break
        else:
            processor = plan.processor[task]
            start = max(start, free[processor])
            for group in row(instance.groups, task):
                start = max(start, group_free[group])
            free[processor] = start + run_time(instance, task, processor)
            for group in row(instance.groups, task):
                group_free[group] = free[processor]
        plan.start[task] = start
