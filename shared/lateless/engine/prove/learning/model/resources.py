"""Resources and exclusion groups, and identical processors as one more resource."""

from collections.abc import Iterator

import numpy as np

from lateless.engine.prove.learning.model.times import Times
from lateless.engine.prove.learning.trail import YES
from lateless.instance.arrays import Flags, Ints, ints, owners
from lateless.instance.rules import Resources

# Edge finding is quadratic.
MOST_ON_A_MACHINE = 120


def users_of(resources: Resources) -> Iterator[tuple[Ints, Ints, int]]:
    """For each resource that can run short: its users from the largest down, their amounts, its capacity."""
    task, resource = owners(resources.uses), resources.uses.items
    order = np.lexsort((-resources.amount, resource))
    for uses in np.split(order, np.flatnonzero(np.diff(resource[order])) + 1):
        if len(uses) > 1:
            yield task[uses], resources.amount[uses], int(resources.capacity[resource[uses[0]]])


def add_resources(times: Times) -> tuple[Flags, Flags]:
    """Returns the pairs of tasks that cannot overlap, and the tasks for which orders do not say all."""
    statement, count = times.statement, len(times.release)
    rivals, is_counted = np.zeros((count, count), np.bool_), np.zeros(count, np.bool_)
    for tasks, amount, capacity in users_of(times.rules.resources):
        rivals[tasks[:, None], tasks] |= amount[:, None] + amount > capacity
        large = tasks[: 1 + np.count_nonzero(amount[:-1] + amount[1:] > capacity)]
        if 2 < len(large) <= MOST_ON_A_MACHINE:
            statement.add_machine(
                times.start.of(large), times.end.of(large), times.instance.duration[large], YES
            )
        if len(large) < len(tasks):
            statement.resources.add(capacity, times.start.view[tasks], *times.end.of(tasks), amount)
            is_counted[tasks] = True
    return rivals, is_counted


def add_pool(times: Times) -> None:
    instance, statement = times.instance, times.statement
    tasks, first_release = np.flatnonzero(instance.duration), times.release.min()
    wait = instance.available_from[instance.available_from > first_release] - first_release
    # The wait for a processor is a task that cannot move.
    waiting = statement.integers(ints(len(wait), first_release), first_release)
    statement.resources.add(
        len(instance.speed_class),
        np.concatenate((times.start.view[tasks], waiting)),
        np.concatenate((times.end.view[tasks], waiting)),
        np.concatenate((times.end.shift[tasks], wait)),
        1,
    )
