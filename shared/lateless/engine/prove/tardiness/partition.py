"""An exact method for a few dozen independent tasks on identical processors: dynamic programming on sets.

Under the Lagrangian prices, a schedule costs the bound plus a surcharge for each processor: what
its tasks pay above their least bills, and the worth of the time that it leaves idle. So only
sequences whose surcharge fits into the gap can be part of a better schedule. The best sequence of
every such set of tasks, a column, is listed first, and rebates rule most of them out. The tasks are
then covered with one column for each processor. The tree search would meet each column again beside every
choice for the others.

Some optimal schedule is a list schedule, which limits how late a task starts and a processor ends.
"""

from collections.abc import Callable, Generator
from functools import partial
from typing import NamedTuple

import numpy as np

from lateless.engine.bound.lagrangian import Relaxation
from lateless.engine.bound.prices import Prices, bill
from lateless.engine.compiling.jit import kernel
from lateless.engine.pace import Pace, Work
from lateless.engine.prove.tardiness.rebates import fit_rebates, rebates_of
from lateless.engine.reshape.kinds import is_linked
from lateless.engine.search import Search
from lateless.engine.structures.primitives import NEVER
from lateless.engine.structures.set_table import (
    COST,
    LOAD,
    MOST_MEMBERS,
    PARENT,
    SET,
    SetTable,
    find,
    new_set_table,
    reach,
)
from lateless.engine.thesis.els import els
from lateless.instance.arrays import Flags, IntGrid, Ints, ints, stable_order
from lateless.instance.model import Instance, has_identical_processors

_TABLE_BITS = (12, 16, 20)  # the sizes that are tried in turn; the last takes 48 MiB
_MOST_COVERS = 1 << 21
_LOOKUP_WORK = 50


class Members(NamedTuple):
    """All by bit, the longest task first."""

    task: Ints
    duration: Ints
    least_bill: Ints
    latest_start: Ints  # after the origin


class Columns(NamedTuple):
    """By lowest bit, then by rising surcharge."""

    first: Ints  # of each lowest bit, and the end
    members: Ints
    surcharge: Ints
    load: Ints
    sequences: SetTable  # a set's cost is its whole surcharge, or NEVER if it is no column
    everything: int
    total_load: int
    most_load: int


def can_partition(instance: Instance, chosen: Flags) -> bool:
    return bool(
        has_identical_processors(instance)
        and not is_linked(instance)
        and max(instance.release.max(), instance.available_from.max()) == instance.release.min()
        and len(instance.speed_class) < np.count_nonzero(instance.duration[chosen]) <= MOST_MEMBERS
    )


def partition(search: Search, pace: Pace, chosen: Flags, relaxation: Relaxation) -> Work:
    """Proves the optimum, or gives up where that needs too much memory."""
    if relaxation.prices.down or not relaxation.can_tabulate:
        return
    prices, least_bill = yield from relaxation.tabulate()
    instance, processors = search.instance, len(search.instance.speed_class)
    tasks = np.flatnonzero(chosen & (instance.duration > 0))
    tasks = tasks[stable_order(-instance.duration[tasks])]
    duration = instance.duration[tasks]
    members = Members(tasks, duration, least_bill[tasks, 0], (duration.sum() - duration) // processors)
    cutoff, milestones = search.value, instance.duration == 0
    fixed_cost = int(np.maximum(prices.origin - instance.due, 0) @ (instance.weight * milestones))
    bound = int(members.least_bill.sum()) - processors * int(prices.total[0, prices.cells])
    gap = ((cutoff - 1 - fixed_cost) << prices.up) - bound

    sequences = yield from filled(partial(_list_sequences, members, prices, gap), pace, None)
    if sequences is None:
        return
    columns, raised = yield from _columns(members, prices, sequences, processors, gap, pace)
    bound, gap = bound + raised, gap - raised
    search.raise_bound(min(cutoff, fixed_cost - (-bound >> prices.up)))
    layers = [np.zeros((1, LOAD + 1), np.int64)]
    for left in range(processors - 1, -1, -1):
        extend = partial(_add_column, columns, layers[-1], left, gap)
        covers = yield from filled(extend, pace, len(layers[-1]))
        if covers is None or sum(map(len, layers)) > _MOST_COVERS:
            return
        layers.append(covers.entries[: covers.filling.count].copy())
    optimum = cutoff
    if len(layers[-1]):
        search.offer(els(instance, search.windows, _list_order(instance, members, sequences, layers), False))
        optimum = fixed_cost + (bound + int(layers[-1][0, COST]) >> prices.up)
    search.raise_bound(optimum)
    yield 0


def filled(
    extend: Callable[[SetTable, int], int], pace: Pace, sources: int | None
) -> Generator[int, None, SetTable | None]:
    """Extends `sources` entries into a new table. With None, the table grows from the empty set."""
    for bits in _TABLE_BITS:
        table = new_set_table(bits)
        filling = table.filling
        filling.count = int(sources is None)
        while filling.count < len(table.entries):
            if filling.extended == (filling.count if sources is None else sources):
                return table
            yield extend(table, pace.slice)
    return None


@kernel
def _list_sequences(members: Members, prices: Prices, gap: int, table: SetTable, allowed_work: int) -> int:
    """Sets arrive by rising size, so each has its best sequence by the time that it is extended."""
    filling, work = table.filling, 0
    while filling.extended < filling.count and work < allowed_work:
        entry = table.entries[filling.extended]
        start = prices.origin + entry[LOAD]
        for bit in range(len(members.task)):
            if not entry[SET] >> bit & 1 and entry[LOAD] <= members.latest_start[bit]:
                duration = members.duration[bit]
                paid = bill(prices, members.task[bit], 0, start, start + duration)
                cost = entry[COST] + paid - members.least_bill[bit]
                if cost <= gap:
                    reach(table, entry[SET] | 1 << bit, cost, filling.extended, entry[LOAD] + duration)
                    work += _LOOKUP_WORK
        filling.extended += 1
        work += 15 * len(members.task)
    return work


def _columns(
    members: Members, prices: Prices, sequences: SetTable, processors: int, gap: int, pace: Pace
) -> Generator[int, None, tuple[Columns, int]]:
    """The columns, and how much of every cover's surcharge has gone into the bound."""
    entries = sequences.entries[: sequences.filling.count]
    cell = np.minimum(entries[:, LOAD] >> prices.cell_bits, prices.cells)
    entries[:, COST] += (prices.total[0, prices.cells] - prices.total[0])[cell]
    entries[:, COST] -= (entries[:, LOAD] - (cell << prices.cell_bits)) * prices.rate[0][cell]
    yield 20 * len(entries)
    total_load = int(members.duration.sum())
    least_load = (total_load - int(members.duration[: processors - 1].sum())) // processors
    kept = np.flatnonzero((entries[:, COST] <= gap) & (entries[:, LOAD] >= max(least_load, 1)))
    sets, surcharge = entries[kept, SET], entries[kept, COST]
    rebate = yield from fit_rebates(sets, surcharge, len(members.task), processors, gap, pace)
    surcharge -= rebates_of(sets, rebate)
    least = int(surcharge.min()) if len(kept) else 0
    raised = min(int(rebate.sum()) + processors * least, gap + 1)
    entries[:, COST] = NEVER
    entries[kept, COST] = surcharge - least
    kept = kept[surcharge - least <= gap - raised]
    yield 40 * len(entries)
    kept = kept[stable_order(entries[kept, COST])]
    yield 100 * len(kept)
    lowest = entries[kept, SET] & -entries[kept, SET]
    order, bits = stable_order(lowest), 1 << np.arange(len(members.task) + 1)
    first, kept = lowest[order].searchsorted(bits), kept[order]
    yield 50 * len(kept)
    sets, surcharge, load = (entries[kept, field] for field in (SET, COST, LOAD))
    most_load = int(load.max(initial=0))
    return Columns(first, sets, surcharge, load, sequences, int(bits[-1]) - 1, total_load, most_load), raised


@kernel
def _add_column(
    columns: Columns, covers: IntGrid, left: int, gap: int, table: SetTable, allowed_work: int
) -> int:
    """Gives the longest open task of each cover a column, after which `left` processors remain."""
    filling, work = table.filling, 0
    least_load = columns.total_load - left * columns.most_load
    while filling.extended < len(covers) and work < allowed_work:
        cover, bit = covers[filling.extended], 0
        covered, room = cover[SET], gap - cover[COST]
        while covered >> bit & 1:
            bit += 1
        for column in range(
            columns.first[bit], columns.first[bit + 1] if covered < columns.everything else 0
        ):
            work += 1
            if columns.surcharge[column] > room:
                break
            if covered & columns.members[column] or cover[LOAD] + columns.load[column] < least_load:
                continue
            work += _LOOKUP_WORK
            joined, cost = covered | columns.members[column], cover[COST] + columns.surcharge[column]
            if left == 1:
                last = find(columns.sequences, columns.everything - joined)
                if last < 0 or cost + columns.sequences.entries[last, COST] > gap:
                    continue
                # From here on, only a better schedule is of use.
                gap = cost + columns.sequences.entries[last, COST] - 1
            reach(table, joined, cost, filling.extended, cover[LOAD] + columns.load[column])
        filling.extended += 1
        work += _LOOKUP_WORK
    return work


def _list_order(instance: Instance, members: Members, sequences: SetTable, layers: list[IntGrid]) -> Ints:
    """The tasks by their start in the best cover, then those that cost nothing."""
    start, entries = ints(len(instance.due), instance.horizon), sequences.entries[: sequences.filling.count]
    cover = layers[-1][0]
    for layer in layers[-2::-1]:
        before = layer[cover[PARENT]]
        entry = entries[np.argmax(entries[:, SET] == cover[SET] - before[SET])]
        while entry[SET]:
            parent = entries[entry[PARENT]]
            start[members.task[int(entry[SET] - parent[SET]).bit_length() - 1]] = parent[LOAD]
            entry = parent
        cover = before
    return stable_order(start)
