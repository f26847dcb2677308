"""A tree of minima over positions: finds the first position whose key is within a limit."""

from lateless.engine.compiling.jit import inline, inner
from lateless.engine.structures.primitives import NEVER
from lateless.instance.arrays import Ints, ints


def new_tree(positions: int) -> Ints:
    """Node 1 is the root, and the second half holds the leaves. Every key starts as NEVER."""
    return ints(2 << max(positions - 1, 1).bit_length(), NEVER)


@inline
def least_key(tree: Ints) -> int:
    return tree[1]


@inner
def set_key(tree: Ints, position: int, key: int) -> None:
    node = position + (len(tree) >> 1)
    while node and tree[node] != key:
        tree[node] = key
        key = min(key, tree[node ^ 1])
        node >>= 1


@inline
def first_within(tree: Ints, limit: int, begin: int) -> int:
    """The first position from `begin` on with a key of at most `limit`, or -1.

    It climbs from `begin`, so the cost is the logarithm of the distance.
    """
    leaves = len(tree) >> 1
    if tree[1] > limit or begin >= leaves:
        return -1
    node = begin + leaves
    while tree[node] > limit:
        node += 1
        if node & (node - 1) == 0:
            return -1
        while node & 1 == 0:
            node >>= 1
    while node < leaves:
        node = 2 * node + (tree[2 * node] > limit)
    return node - leaves
