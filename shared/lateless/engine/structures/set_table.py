"""A hash table of sets of tasks, a bit each, that keeps the cheapest way to reach each set."""

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from lateless.engine.compiling.jit import State, inline
from lateless.instance.arrays import IntGrid, Ints, ints

MOST_MEMBERS = 62
# The columns of `SetTable.entries`. `PARENT` is the entry that this one extends.
SET, COST, PARENT, LOAD = _COLUMNS = range(4)


class Filling(State):
    count: int
    extended: int  # entries whose extensions are all in


class SetTable(NamedTuple):
    entries: IntGrid  # in the order of arrival
    by_hash: Ints  # 1 + the entry; never more than half full
    filling: Filling


def new_set_table(bits: int) -> SetTable:
    """Entry 0 is the empty set, at no cost. It does not count until `filling.count` says so."""
    return SetTable(np.zeros((1 << bits, len(_COLUMNS)), np.int64), ints(2 << bits), Filling())


@inline
def lowest_member(members: int) -> int:
    return trailing_zeros(members)  # type: ignore[call-arg]


@inline
def find(table: SetTable, members: int) -> int:
    """The set's entry, or -1."""
    return table.by_hash[_place(table, members)] - 1


@inline
def reach(table: SetTable, members: int, cost: int, parent: int, load: int) -> None:
    """Does nothing if the table is full."""
    place = _place(table, members)
    entry = table.by_hash[place] - 1
    if entry < 0:
        if table.filling.count == len(table.entries):
            return
        entry = table.filling.count
        table.by_hash[place] = table.filling.count = entry + 1
    elif table.entries[entry, COST] <= cost:
        return
    table.entries[entry, SET], table.entries[entry, COST] = members, cost
    table.entries[entry, PARENT], table.entries[entry, LOAD] = parent, load


@inline
def _place(table: SetTable, members: int) -> int:
    mask = len(table.by_hash) - 1
    place = (members ^ members >> 31) * 0x2545F4914F6CDD1D >> 36 & mask
    while table.by_hash[place] and table.entries[table.by_hash[place] - 1, SET] != members:
        place = (place + 1) & mask
    return place
