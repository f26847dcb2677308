"""Prices on time, and what a task pays at best when it may start whenever it likes.

Each pool of processors and each exclusion group has a row of rates, constant within the cells of a
grid, and each arc has a price on the time by which it is broken. For any such prices, what all
tasks pay less what all capacity is worth is a bound on total tardiness (Lagrangian relaxation).
A task's bill is piecewise linear in its start, so only the corners are tried: the cost grows with
the number of cells, whatever the unit of time. It is all in integers, and so exact.
"""

from typing import NamedTuple

from lateless.engine.compiling.jit import inline, inner
from lateless.engine.structures.primitives import NEVER, row
from lateless.instance.arrays import IntGrid, Ints, Lists


class Prices(NamedTuple):
    """Money is tardiness times `2**up / 2**down`. Time is free from cell `cells` on."""

    weight: Ints
    due: Ints
    groups: Lists  # the rows of each task's exclusion groups
    rate: IntGrid  # [row, cell]; the pools come first, and the last row is scratch
    total: IntGrid  # of the rate before each cell
    link: Ints  # by arc, in the order of `instance.predecessors`
    inward: Ints  # the sum of `link` over a task's predecessors
    outward: Ints
    origin: int
    cell_bits: int
    cells: int
    up: int
    down: int


@inline
def cell_of(prices: Prices, time: int) -> int:
    return min(max(time - prices.origin, 0) >> prices.cell_bits, prices.cells)


@inline
def worth_until(prices: Prices, resource: int, time: int) -> int:
    cell = cell_of(prices, time)
    within = max(time - prices.origin, 0) - (cell << prices.cell_bits)
    return prices.total[resource, cell] + within * prices.rate[resource, cell]


@inline
def tardiness_at(prices: Prices, task: int, end: int) -> int:
    return prices.weight[task] * max(end - prices.due[task], 0)


@inner
def bill(prices: Prices, task: int, pool: int, start: int, end: int) -> int:
    paid = tardiness_at(prices, task, end)
    paid += prices.outward[task] * end - prices.inward[task] * start
    groups = row(prices.groups, task)
    for index in range(len(groups) + 1):
        resource = groups[index - 1] if index else pool
        paid += worth_until(prices, resource, end) - worth_until(prices, resource, start)
    return paid


@inline
def combined_row(prices: Prices, task: int, pool: int) -> int:
    """A row with the rates of the pool and of the task's groups added up."""
    source, scratch = pool, len(prices.rate) - 1
    for group in row(prices.groups, task):
        for cell in range(prices.rate.shape[1]):
            prices.rate[scratch, cell] = prices.rate[source, cell] + prices.rate[group, cell]
            prices.total[scratch, cell] = prices.total[source, cell] + prices.total[group, cell]
        source = scratch
    return source


@inline
def sweep(prices: Prices, task: int, resource: int, start: int, length: int, bills: Ints) -> int:
    """Fills `bills` for `start` and for every whole number of cells later. Returns the least."""
    bits, mask = prices.cell_bits, (1 << prices.cell_bits) - 1
    first, last = cell_of(prices, start), cell_of(prices, start + length)
    start_within, end_within = (start - prices.origin) & mask, (start + length - prices.origin) & mask
    start_rate, start_total = prices.rate[resource][first:], prices.total[resource][first:]
    end_rate, end_total = prices.rate[resource][last:], prices.total[resource][last:]
    weight = prices.weight[task]
    lateness = weight * (start + length - prices.due[task])
    arcs = prices.outward[task] * (start + length) - prices.inward[task] * start
    arcs_step = (prices.outward[task] - prices.inward[task]) << bits
    least = NEVER
    for index in range(len(bills)):
        paid = end_total[index] + end_within * end_rate[index] + max(lateness, 0) + arcs
        paid -= start_total[index] + start_within * start_rate[index]
        bills[index] = paid
        least = min(least, paid)
        lateness += weight << bits
        arcs += arcs_step
    return least
