"""Which processors can stand in for each other, and which tasks count."""

import numpy as np

from lateless.engine.reshape.windows import Windows, tighten
from lateless.instance.arrays import Flags, Floats, IntGrid, Ints, lengths, lists_from_pairs, owners
from lateless.instance.model import Instance

FORBIDDEN = -1


def processor_kinds(instance: Instance) -> Ints:
    """Numbers from 0, by rising speed. Processors of a kind differ only in availability."""
    if not len(instance.allowed.items):
        return instance.speed_class
    first, tasks = lists_from_pairs(
        instance.allowed.items, owners(instance.allowed), len(instance.speed_class)
    )
    traits = [
        (speed, tasks[first[processor] : first[processor + 1]].tobytes())
        for processor, speed in enumerate(instance.speed_class.tolist())
    ]
    number = {trait: index for index, trait in enumerate(sorted(set(traits)))}
    return np.array([number[trait] for trait in traits])


def run_times(instance: Instance, pool: Ints) -> IntGrid:
    """[pool, task]: no processor of the pool is quicker; FORBIDDEN if none may run the task."""
    fastest = np.zeros(pool.max() + 1, np.int64)
    np.maximum.at(fastest, pool, instance.speed_class)
    times = instance.run_time[fastest]
    if len(instance.allowed.items):
        permitted = np.tile(lengths(instance.allowed) == 0, (len(fastest), 1))
        permitted[pool[instance.allowed.items], owners(instance.allowed)] = True
        times = np.where(permitted, np.maximum(times, instance.duration), FORBIDDEN)
    return times


def effective_weight(instance: Instance) -> Ints:
    """0 for a task that cannot be late."""
    return instance.weight * (instance.due < instance.horizon)


def sparseness(weight: Floats | Ints, duration: Floats | Ints) -> Ints:
    """Keys that rise with duration per weight."""
    # Positive floats rise with their bits, and the leading ones are enough.
    return (duration / np.maximum(weight, 0.001)).view(np.int64) >> 32


def matters(instance: Instance) -> Flags:
    """The tasks that can cost something, and all that they wait for."""
    costs = effective_weight(instance) > 0
    if not len(instance.successors.items):
        return costs
    marks = Windows(instance.release.copy(), np.where(costs, 0, instance.horizon + 1))
    tighten(instance, marks)
    return marks.due <= 0


def is_linked(instance: Instance) -> bool:
    """Whether a task can hold up another on a different processor."""
    return bool(len(instance.successors.items) or len(instance.groups.items))
