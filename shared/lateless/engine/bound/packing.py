"""A bound for tasks that are long against their window, where whole tasks count, not just work.

Within an interval each processor is a bin, and the part of each task that must fall inside is an
item. Two tests from bin packing apply: some bins must hold many of the largest items, and no small
item shares a bin with a very large one (Martello and Toth).
"""

import random

import numpy as np

from lateless.engine.bound.energy import Load
from lateless.engine.bound.loads import relax
from lateless.engine.search import Search, Steps
from lateless.instance.pools import all_processors

_INTERVALS = 400
_MOST_TASKS = 20_000


def bound_by_packing(search: Search) -> Steps:
    resource = all_processors(search.tight)
    if not 1 < len(resource.processors) < len(resource.tasks) <= _MOST_TASKS:
        return
    load = relax(search.tight, resource, search.lower_bound)
    # Bins are as fast as the fastest processor.
    load = load._replace(capacity=len(resource.processors))
    if load.elastic:
        return
    rng = random.Random(search.options.seed)
    pairs = [(load.release.min(), load.due.max())]
    if search.fullest:
        pairs.append((search.fullest.opens, search.fullest.closes))
    pairs += [(rng.choice(load.release), rng.choice(load.due)) for _ in range(_INTERVALS)]
    for opens, closes in dict.fromkeys(pairs):
        search.raise_bound(packing_bound(load, opens, closes, search.lower_bound, search.value))
        yield 8000 + 10 * len(load.due)


def packing_bound(load: Load, opens: int, closes: int, low: int, high: int) -> int:
    """A bound from `low`, which is known, to `high`, from the interval `opens` to `closes` + lateness."""
    lateness = low
    while low < high:
        if _cannot_pack(load, opens, closes, lateness):
            low = lateness + 1
        else:
            high = lateness
        lateness = (low + high) // 2
    return low


def _cannot_pack(load: Load, opens: int, closes: int, lateness: int) -> bool:
    room, bins = closes + lateness - opens, load.capacity
    after_opening = load.release + load.duration - opens
    items = np.minimum(
        np.minimum(load.duration, room), np.minimum(after_opening, closes - load.due + load.duration)
    )
    items = np.sort(items[items > 0])
    count = len(items)
    if count <= bins:
        return False
    below = np.concatenate(([0], items.cumsum()))
    # Of the `largest` items, `crowded` bins hold `each` or more: at least the smallest of those.
    largest = np.arange(1, count + 1)
    each = (largest - 1) // bins + 1
    crowded = largest - (each - 1) * bins
    if (below[count - largest + each * crowded] - below[count - largest] > crowded * room).any():
        return True
    small = items[: items.searchsorted(room // 2, "right")]
    alone_from = items.searchsorted(room - small, "right")
    return bool((below[alone_from] - below[: len(small)] + (count - alone_from) * room > bins * room).any())
