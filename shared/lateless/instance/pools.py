"""Sets of processors to which some tasks are confined."""

from collections.abc import Iterator

import numpy as np

from lateless.instance.arrays import lengths, stable_order
from lateless.instance.model import Instance, Resource

_MOST_POOLS = 24


def all_processors(instance: Instance) -> Resource:
    return Resource(instance.duration.nonzero()[0], np.arange(len(instance.speed_class)))


def pools(instance: Instance) -> Iterator[Resource]:
    """The most used lists of allowed processors, each with the tasks that cannot leave it."""
    first, allowed = instance.allowed
    restricted = lengths(instance.allowed).nonzero()[0]
    if not len(restricted):
        return
    # Lists are told apart by a checksum. A collision only loses a pool.
    checksum = np.add.reduceat((allowed + 1) ** 3 % 1_000_003, first[restricted])
    _, example, uses = np.unique(checksum, return_index=True, return_counts=True)
    for task in restricted[example[stable_order(-uses)[:_MOST_POOLS]]]:
        processors = allowed[first[task] : first[task + 1]]
        outside = np.ones(len(instance.speed_class), np.bool_)
        outside[processors] = False
        tasks = restricted[~np.logical_or.reduceat(outside[allowed], first[restricted])]
        if len(tasks := tasks[instance.duration[tasks] > 0]):
            yield Resource(tasks, processors)
