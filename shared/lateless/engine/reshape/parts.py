"""Cuts a smaller instance out of a larger one."""

import numpy as np

from lateless.instance.arrays import Ints, Lists, empty_lists, gather, lists_from_pairs
from lateless.instance.model import Instance


def restricted(instance: Instance, tasks: Ints) -> Instance:
    """Only `tasks`, which are in a topological order and are numbered in it, and their own links."""
    count = len(tasks)
    later, earlier = _pairs(instance.predecessors, tasks)
    by_number = tasks.argsort()
    place = by_number[np.minimum(tasks.searchsorted(earlier, sorter=by_number), count - 1)]
    inside = tasks[place] == earlier
    later, earlier = later[inside], place[inside]
    groups, members = empty_lists(count), empty_lists(0)
    if len(instance.groups.items):
        member, group = _pairs(instance.groups, tasks)
        used, group = np.unique(group, return_inverse=True)
        groups, members = lists_from_pairs(member, group, count), lists_from_pairs(group, member, len(used))
    return instance._replace(
        duration=instance.duration[tasks],
        release=instance.release[tasks],
        due=instance.due[tasks],
        weight=instance.weight[tasks],
        run_time=instance.run_time.take(tasks, axis=1),
        predecessors=lists_from_pairs(later, earlier, count),
        successors=lists_from_pairs(earlier, later, count),
        allowed=lists_from_pairs(*_pairs(instance.allowed, tasks), count),
        groups=groups,
        members=members,
        order=np.arange(count),
    )


def _pairs(lists: Lists, tasks: Ints) -> tuple[Ints, Ints]:
    """Each item of the tasks' lists, with the task's place in `tasks`."""
    if not len(lists.items):
        return lists.items, lists.items
    items, sizes = gather(lists, tasks)
    return np.arange(len(tasks)).repeat(sizes), items
