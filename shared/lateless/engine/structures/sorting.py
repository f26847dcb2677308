"""A stable sort for compiled code, quick on lists that are short or nearly sorted."""

from lateless.engine.compiling.jit import inner
from lateless.instance.arrays import Ints

_RUN = 16


@inner
def sort_by(items: Ints, key: Ints, spare: Ints) -> None:
    """Sorts `items` in place by `key[item]`. `spare` is scratch of the same length or more."""
    count = len(items)
    for index in range(1, count):
        item, place = items[index], index
        while place % _RUN and key[items[place - 1]] > key[item]:
            items[place] = items[place - 1]
            place -= 1
        items[place] = item
    width = _RUN
    while width < count:
        for low in range(0, count - width, 2 * width):
            _merge(items[low : min(low + 2 * width, count)], width, key, spare)
        width *= 2


@inner
def _merge(items: Ints, middle: int, key: Ints, spare: Ints) -> None:
    low = middle
    while low > 0 and key[items[low - 1]] > key[items[middle]]:
        low -= 1
        spare[low] = items[low]
    left, right, place = low, middle, low
    while left < middle:
        if right < len(items) and key[items[right]] < key[spare[left]]:
            items[place] = items[right]
            right += 1
        else:
            items[place] = spare[left]
            left += 1
        place += 1
