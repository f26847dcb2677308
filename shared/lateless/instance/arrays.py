"""The array types that the library and the kernels share, and lists of lists in two arrays."""

from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import NDArray

# The second part of each is the numba type that a kernel is compiled for.
Ints = Annotated[NDArray[np.int64], "int64", 1]
IntGrid = Annotated[NDArray[np.int64], "int64", 2]
Floats = Annotated[NDArray[np.float64], "float64", 1]
FloatGrid = Annotated[NDArray[np.float64], "float64", 2]
Flags = Annotated[NDArray[np.bool_], "boolean", 1]

_HALF = 32


def ints(size: int, fill: int = 0) -> Ints:
    values = np.zeros(size, np.int64)
    if fill:
        values.fill(fill)
    return values


class Lists(NamedTuple):
    """List `i` is `items[first[i]:first[i + 1]]`, in rising order."""

    first: Ints
    items: Ints


def empty_lists(count: int) -> Lists:
    return Lists(ints(count + 1), ints(0))


def lists_from_pairs(owners: Ints, items: Ints, count: int) -> Lists:
    """`count` lists, with each item in its owner's list once."""
    if not len(items):
        return empty_lists(count)
    pairs = (owners << _HALF) | items
    pairs.sort()
    repeated = pairs[1:] == pairs[:-1]
    if repeated.any():
        pairs = np.delete(pairs, np.flatnonzero(repeated))
    first = ints(count + 1)
    np.bincount(pairs >> _HALF, minlength=count).cumsum(out=first[1:])
    return Lists(first, pairs & ((1 << _HALF) - 1))


def lengths(lists: Lists) -> Ints:
    return lists.first[1:] - lists.first[:-1]


def owners(lists: Lists) -> Ints:
    """For each of `lists.items`, the list that holds it."""
    return np.arange(len(lists.first) - 1).repeat(lengths(lists))


def gather(lists: Lists, chosen: Ints) -> tuple[Ints, Ints]:
    """The items of the chosen lists end to end, and the length of each list."""
    ends = lists.first[1:][chosen]
    sizes = ends - lists.first[chosen]
    shift = ends - sizes.cumsum()
    return lists.items[np.arange(sizes.sum()) + shift.repeat(sizes)], sizes


def stable_order(keys: Ints) -> Ints:
    """Indices by rising key, ties by index."""
    if len(keys) > 2000:
        # One plain sort of key and index packed together is several times faster than argsort.
        index_bits = len(keys).bit_length()
        least = int(keys.min())
        if (int(keys.max()) - least).bit_length() + index_bits < 63:
            packed = ((keys - least) << index_bits) | np.arange(len(keys))
            packed.sort()
            packed &= (1 << index_bits) - 1
            return packed
    return keys.argsort(kind="stable")
