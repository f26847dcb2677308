"""Topological order and cycles, without numba: the gateway validates graphs too."""

import numpy as np

from lateless.instance.arrays import Ints, Lists, gather, ints, lengths, owners

# From this many ready tasks on, one numpy step beats a Python loop.
_WIDE = 200


def topological_order(predecessors: Lists, successors: Lists) -> Ints:
    """Tasks with each after its predecessors. Those on or behind a cycle are left out."""
    count = len(predecessors.first) - 1
    if not len(predecessors.items) or (predecessors.items < owners(predecessors)).all():
        return np.arange(count)
    waiting = lengths(predecessors)
    order = ints(count)
    roots = np.flatnonzero(waiting == 0)
    order[: len(roots)] = roots
    done, found = 0, len(roots)
    first, items, waiting_view, order_view = (array.data for array in (*successors, waiting, order))
    while done < found:
        if found - done >= _WIDE:
            reached, times = np.unique(gather(successors, order[done:found])[0], return_counts=True)
            waiting[reached] -= times
            ready = reached[waiting[reached] == 0]
            order[found : found + len(ready)] = ready
            done, found = found, found + len(ready)
            continue
        task = order_view[done]
        done += 1
        for successor in items[first[task] : first[task + 1]]:
            waiting_view[successor] -= 1
            if not waiting_view[successor]:
                order_view[found] = successor
                found += 1
    return order[:found]


def find_cycle(predecessors: Lists, partial_order: Ints) -> list[int]:
    """A cycle among the tasks that `topological_order` left out, each before the next."""
    stuck = np.ones(len(predecessors.first) - 1, np.bool_)
    stuck[partial_order] = False
    first, items, is_stuck = predecessors.first.data, predecessors.items.data, stuck.data
    seen_at: dict[int, int] = {}
    task = int(stuck.argmax())
    while task not in seen_at:
        seen_at[task] = len(seen_at)
        task = next(before for before in items[first[task] : first[task + 1]] if is_stuck[before])
    cycle = list(seen_at)[seen_at[task] :]
    return [cycle[0], *reversed(cycle[1:])]
