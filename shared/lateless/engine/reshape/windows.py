"""Release and due times tightened along the graph."""

from typing import NamedTuple

from lateless.engine.compiling.jit import kernel
from lateless.engine.structures.primitives import row
from lateless.instance.arrays import Ints
from lateless.instance.model import Instance


class Windows(NamedTuple):
    """No task starts before `release`. One that ends after `due` makes itself or a later task as late."""

    release: Ints
    due: Ints


def tightened(instance: Instance) -> Windows:
    windows = Windows(instance.release.copy(), instance.due.copy())
    if len(instance.successors.items):
        tighten(instance, windows)
    return windows


def chain_bound(instance: Instance, windows: Windows) -> int:
    """The maximum lateness with as many processors as tasks."""
    return int((windows.release + instance.duration - windows.due).max())


@kernel
def tighten(instance: Instance, windows: Windows) -> None:
    release, due, duration = windows.release, windows.due, instance.duration
    for task in instance.order:
        for before in row(instance.predecessors, task):
            release[task] = max(release[task], release[before] + duration[before])
    for place in range(len(duration) - 1, -1, -1):
        task = instance.order[place]
        for after in row(instance.successors, task):
            due[task] = min(due[task], due[after] - duration[after])
