"""A bound on the weight of the late tasks, from the work that cannot be done on time.

Let tasks be split freely, and each piece be worth its share of the weight. Earliest due first then
drops the least work. The lost weight is a sum of layers: the work that is dropped of the tasks with at
least so much weight a tick. A few layers are bounded, each standing in for the lighter ones, in O(n log n).
"""

import math
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np

from lateless.engine.bound.loads import relax, smaller_resources
from lateless.engine.compiling.jit import kernel
from lateless.engine.search import Search, Steps
from lateless.engine.structures.heap import Heap, new_heap, pop, push
from lateless.instance.arrays import Flags, Floats, Ints, owners, stable_order
from lateless.instance.model import Resource
from lateless.instance.pools import all_processors

_FEW_LAYERS, _MANY_LAYERS = 6, 100
_MOST_RESOURCES = 50
# Of the whole weight: far more than the error of the floats.
_ROUNDING = 1e-9


class _Demand(NamedTuple):
    tasks: Ints
    time: Floats  # for which each would take all of the resource


def quick_late_bound(search: Search) -> Steps:
    search.raise_bound(search.instance.weight @ _is_surely_late(search))
    if search.instance.duration.any():
        yield from _by_layers(search, _on(search, all_processors(search.instance)), _FEW_LAYERS)


def bound_late_tasks(search: Search) -> Steps:
    """By all processors, then by lists of allowed ones, exclusion groups and resources."""
    resources = chain([all_processors(search.instance)], smaller_resources(search.instance, _MOST_RESOURCES))
    for demand in chain((_on(search, each) for each in resources if len(each.tasks)), _on_stock(search)):
        yield from _by_layers(search, demand, _MANY_LAYERS)


def _is_surely_late(search: Search) -> Flags:
    return search.windows.release + search.instance.duration > search.instance.due


def _on(search: Search, resource: Resource) -> _Demand:
    load = relax(search.instance, resource, 0)
    work = load.duration[: len(resource.tasks)].astype(np.float64)
    return _Demand(resource.tasks, work * (load.unit / load.capacity))


def _on_stock(search: Search) -> Iterator[_Demand]:
    capacity, uses, amount = search.rules.resources
    task = owners(uses)
    time = search.instance.duration[task] * (amount / capacity[uses.items])
    for resource in np.argsort(-np.bincount(uses.items, time), kind="stable")[:_MOST_RESOURCES]:
        if capacity[resource] > 1:
            yield _Demand(task[uses.items == resource], time[uses.items == resource])


def _by_layers(search: Search, demand: _Demand, layers: int) -> Steps:
    instance, release, is_late = search.instance, search.windows.release, _is_surely_late(search)
    kept = np.flatnonzero(((instance.weight > 0) & ~is_late)[demand.tasks] & (demand.time > 0))
    kept = kept[stable_order(release[demand.tasks[kept]])]
    tasks, time = demand.tasks[kept], demand.time[kept]
    if not len(tasks):
        return
    worth, heap = instance.weight[tasks] / time, new_heap(len(tasks))
    sure, lost, covered = int(instance.weight @ is_late), -_ROUNDING * instance.weight[tasks].sum(), 0.0
    for layer in np.unique(np.sort(worth)[np.arange(layers) * len(tasks) // layers]):
        chosen = worth >= layer
        dropped = _dropped(release[tasks[chosen]], instance.due[tasks[chosen]], time[chosen], heap)
        lost, covered = lost + (layer - covered) * dropped, layer
        search.raise_bound(sure + math.ceil(lost))
        yield 5000 + 20 * len(tasks)
        if not dropped:
            return


@kernel
def _dropped(release: Ints, due: Ints, left: Floats, heap: Heap) -> float:
    """The time that is not worked by its due. `release` rises, and `left` is used up."""
    size, dropped = 0, 0.0
    for arrived in range(len(release)):
        size = push(heap, size, due[arrived], arrived)
        spent, is_last = 0.0, arrived + 1 == len(release)
        while size:
            task = heap.item[0]
            is_cut = not is_last and release[arrived + 1] < due[task]
            room = (release[arrived + 1] if is_cut else due[task]) - release[arrived] - spent
            done = max(0.0, min(left[task], room))
            spent, left[task] = spent + done, left[task] - done
            if is_cut and left[task] > 0:
                break
            dropped += left[task]
            size = pop(heap, size)
    return dropped
