"""A list of the tasks by any keys, in which every link leads forward."""

from lateless.engine.compiling.jit import kernel
from lateless.engine.structures.primitives import copy, row
from lateless.engine.structures.sorting import sort_by
from lateless.instance.arrays import Ints, Lists


@kernel
def list_by_keys(predecessors: Lists, topological: Ints, key: Ints, order: Ints, spare: Ints) -> None:
    """Fills `order`. The key of a task is first raised to those of its predecessors."""
    for task in topological:
        for earlier in row(predecessors, task):
            key[task] = max(key[task], key[earlier])
    copy(topological, order)
    sort_by(order, key, spare)
