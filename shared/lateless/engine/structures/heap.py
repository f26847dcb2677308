"""A binary heap of items by rising key, ties by item. Its user keeps the size."""

from typing import NamedTuple

from lateless.engine.compiling.jit import inline, inner
from lateless.instance.arrays import Ints, ints


class Heap(NamedTuple):
    key: Ints
    item: Ints


def new_heap(capacity: int) -> Heap:
    return Heap(ints(capacity), ints(capacity))


@inline
def _precedes(key: int, item: int, other_key: int, other_item: int) -> bool:
    # Without short-circuiting, so that it compiles to no branch.
    return (key < other_key) | ((key == other_key) & (item < other_item))


@inner
def push(heap: Heap, size: int, key: int, item: int) -> int:
    """Returns the new size."""
    place = size
    while place > 0:
        parent = (place - 1) >> 1
        if not _precedes(key, item, heap.key[parent], heap.item[parent]):
            break
        heap.key[place], heap.item[place] = heap.key[parent], heap.item[parent]
        place = parent
    heap.key[place], heap.item[place] = key, item
    return size + 1


@inner
def replace_top(heap: Heap, size: int, key: int, item: int) -> None:
    place = 0
    while 2 * place + 1 < size:
        child = 2 * place + 1
        if child + 1 < size:
            child += _precedes(heap.key[child + 1], heap.item[child + 1], heap.key[child], heap.item[child])
        if not _precedes(heap.key[child], heap.item[child], key, item):
            break
        heap.key[place], heap.item[place] = heap.key[child], heap.item[child]
        place = child
    heap.key[place], heap.item[place] = key, item


@inline
def pop(heap: Heap, size: int) -> int:
    """Drops the top, which is `key[0]` and `item[0]`. Returns the new size."""
    replace_top(heap, size - 1, heap.key[size - 1], heap.item[size - 1])
    return size - 1
