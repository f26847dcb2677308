"""A problem as the engine sees it: integer arrays, no ids."""

from typing import NamedTuple

import numpy as np

from lateless.instance.arrays import IntGrid, Ints, Lists


class Instance(NamedTuple):
    """Times are ticks. Tasks, processors and exclusion groups are numbered from 0.

    A task of duration 0 is a milestone: it takes no processor's time and is in no group.
    `horizon * processors` fits 61 bits, and so does `horizon * sum(weight)` under total tardiness.
    """

    duration: Ints  # on the fastest processor that the task may use
    release: Ints  # no earlier than the first of those is available
    due: Ints  # 0 under makespan; where none was given, too late to matter
    weight: Ints  # 0 without a due
    run_time: IntGrid  # [speed class, task]
    speed_class: Ints  # of each processor
    available_from: Ints  # of each processor
    predecessors: Lists
    successors: Lists
    allowed: Lists  # the processors of each task; an empty list means all
    groups: Lists  # the exclusion groups of each task
    members: Lists  # the tasks of each group
    order: Ints  # topological
    horizon: int  # no schedule without needless waiting ends later


class Plan(NamedTuple):
    """A schedule in ticks. A milestone's processor is ignored until the plan is finished."""

    start: Ints
    processor: Ints


class Resource(NamedTuple):
    """`tasks` can run only on `processors`; with none listed, they exclude each other."""

    tasks: Ints
    processors: Ints


class Interval(NamedTuple):
    """With a lateness L below `bound`, `resource` is overfull from `opens` to `closes + L`."""

    resource: Resource
    opens: int
    closes: int
    bound: int


def has_identical_processors(instance: Instance) -> bool:
    """Whether any task may run anywhere, at one speed. Availability may differ."""
    return len(instance.run_time) == 1 and not len(instance.allowed.items)


def ends(instance: Instance, plan: Plan) -> Ints:
    if len(instance.run_time) == 1:
        return plan.start + instance.duration
    return plan.start + instance.run_time[instance.speed_class[plan.processor], np.arange(len(plan.start))]
