"""Fits the prices by the volume algorithm of Barahona and Anbil, a subgradient method.

In a round, every task takes its cheapest time. The prices of the best round so far then move along
a running mean of the excess demand. Floats only steer: the bound is worked out in integers.
"""

from typing import NamedTuple

from lateless.engine.bound.prices import Prices, bill, cell_of, combined_row, sweep
from lateless.engine.compiling.jit import State, inline, kernel
from lateless.engine.structures.primitives import NEVER, copy, fill, row
from lateless.instance.arrays import Floats, IntGrid, Ints, Lists

_MEMORY = 0.08  # the share of the latest round in the running means
_PATIENCE = 12  # failed rounds before the stride shrinks


class Market(NamedTuple):
    buyers: Ints  # the tasks that take part in a round
    release: Ints
    run_time: IntGrid  # [pool, task]
    predecessors: Lists
    order: Ints
    capacity: IntGrid  # [row, cell]
    share: float  # of all tasks, that the buyers are
    ceiling: int  # on a rate, against overflow
    falling: bool  # whether rates may only fall with time
    arc_pace: float  # how fast an arc's price moves, beside a rate


class Ascent(State):
    served: int  # buyers, in this round
    paid: int
    rounds: int
    failures: int
    value: int  # of the last round; a bound if every task took part
    best: int
    goal: int
    stride: float
    step: float


class Dual(NamedTuple):
    """The first three hold the rates, then the arcs' prices."""

    trial: Ints  # `prices.rate` and `prices.link` are views of it
    centre: Ints
    direction: Floats
    demand: IntGrid  # [row, cell], as differences from the cell before
    start: Ints
    end: Ints
    mean_end: Floats
    bills: Ints
    ascent: Ascent


@kernel
def ascend(market: Market, prices: Prices, dual: Dual, table: IntGrid, last_round: int, visits: int) -> int:
    """Serves at most `visits` buyers, and returns how many.

    If `table` has rows, [task, cell] is lowered to the least bill for a start within the cell.
    """
    ascent = dual.ascent
    for visit in range(visits):
        if ascent.rounds >= last_round:
            return visit
        if ascent.served == 0:
            _publish(market, prices, dual)
        task = market.buyers[ascent.served]
        ascent.paid += _serve(market, prices, dual, task, table)
        ascent.served += 1
        if ascent.served == len(market.buyers):
            _close_round(market, prices, dual)
    return visits


@inline
def _publish(market: Market, prices: Prices, dual: Dual) -> None:
    step, rates = dual.ascent.step, len(dual.trial) - len(prices.link)
    for index in range(len(dual.trial)):
        move = dual.direction[index] * (step if index < rates else step * market.arc_pace)
        dual.trial[index] = int(min(max(dual.centre[index] + move, 0.0), float(market.ceiling)))
    for resource in range(len(market.capacity)):
        rate, total = prices.rate[resource], prices.total[resource]
        if market.falling:
            _make_falling(rate[: prices.cells], dual.bills)
        for cell in range(len(rate) - 1):
            total[cell + 1] = total[cell] + (rate[cell] << prices.cell_bits)
    if len(prices.link):
        _limit_links(market, prices)


@inline
def _make_falling(rate: Ints, first: Ints) -> None:
    """The nearest rates that never rise: neighbours that are out of order share their mean."""
    blocks = 0
    for cell in range(len(rate)):
        begin, level = cell, float(rate[cell])
        while blocks and rate[first[blocks - 1]] < level:
            blocks -= 1
            level += (rate[first[blocks]] - level) * (begin - first[blocks]) / (cell + 1 - first[blocks])
            begin = first[blocks]
        first[blocks], rate[begin] = begin, int(level)
        blocks += 1
    for cell in range(len(rate) - 1, -1, -1):
        blocks -= cell < first[blocks - 1]
        rate[cell] = rate[first[blocks - 1]]


@inline
def _limit_links(market: Market, prices: Prices) -> None:
    """No task may earn more by waiting than it pays for it, or it would wait for ever."""
    fill(prices.outward, 0)
    first, before = market.predecessors
    for place in range(len(market.order) - 1, -1, -1):
        task = market.order[place]
        room, asked, granted = prices.weight[task] + prices.outward[task], 1.0, 0
        for arc in range(first[task], first[task + 1]):
            asked += prices.link[arc]
        for arc in range(first[task], first[task + 1]):
            link = min(int(prices.link[arc] * min(room / asked, 1.0)), room - granted)
            prices.link[arc] = link
            prices.outward[before[arc]] += link
            granted += link
        prices.inward[task] = granted


@inline
def _serve(market: Market, prices: Prices, dual: Dual, task: int, table: IntGrid) -> int:
    """Books the task's cheapest time and returns its bill."""
    release, mask = market.release[task], (1 << prices.cell_bits) - 1
    least, chosen = NEVER, 0
    for pool in range(len(market.run_time)):
        length = market.run_time[pool, task]
        if length < 0:
            continue
        resource = combined_row(prices, task, pool)
        # The corners: the release, ending on the due, and starting or ending on the grid.
        for corner in range(4 if length & mask else 3):
            if corner < 2:
                start = max(release, prices.due[task] - length) if corner else release
                bills = dual.bills[:1]
                cheapest = bills[0] = bill(prices, task, pool, start, start + length)
            else:
                start = release + ((prices.origin - release - (corner - 2) * length) & mask)
                bills = dual.bills[: prices.cells + 1 - cell_of(prices, start)]
                cheapest = sweep(prices, task, resource, start, length, bills)
            if len(table):
                cells = table[task][cell_of(prices, start) :]
                for index in range(len(bills)):
                    cells[index] = min(cells[index], bills[index])
            if cheapest < least + (corner == 1):
                index = 0
                while bills[index] != cheapest:
                    index += 1
                least, chosen = cheapest, pool
                dual.start[task] = start + (index << prices.cell_bits)
                dual.end[task] = dual.start[task] + length
    groups = row(prices.groups, task)
    for index in range(2 * len(groups) + 2):
        time, sign = (dual.end[task], -1) if index & 1 else (dual.start[task], 1)
        demand, cell = dual.demand[groups[index // 2 - 1] if index > 1 else chosen], cell_of(prices, time)
        within = (time - prices.origin) & mask
        demand[cell] += sign * (mask + 1 - within)
        demand[cell + 1] += sign * within
    fresh = _MEMORY if dual.ascent.rounds else 1.0
    dual.mean_end[task] += fresh * (dual.end[task] - dual.mean_end[task])
    return least


@inline
def _close_round(market: Market, prices: Prices, dual: Dual) -> None:
    ascent, direction = dual.ascent, dual.direction
    fresh, width = _MEMORY if ascent.rounds else 1.0, float(1 << prices.cell_bits)
    worth, slope, agreement, per_task = 0, 1e-9, 0.0, 1 / (market.share * width)
    for resource in range(len(market.capacity)):
        rate, demand, capacity = prices.rate[resource], dual.demand[resource], market.capacity[resource]
        mean = direction[resource * len(rate) :]
        booked = 0
        for cell in range(prices.cells):
            booked += demand[cell]
            demand[cell] = 0
            worth += rate[cell] * capacity[cell]
            excess = booked * per_task - capacity[cell] / width
            agreement += excess * mean[cell] * width
            mean[cell] += fresh * (excess - mean[cell])
            slope += mean[cell] * mean[cell] * width * (rate[cell] > 0 or mean[cell] > 0)
        demand[prices.cells] = demand[prices.cells + 1] = 0
    first, before = market.predecessors
    mean = direction[len(direction) - len(prices.link) :]
    for task in range(len(market.order) if len(prices.link) else 0):
        for arc in range(first[task], first[task + 1]):
            excess = float(dual.end[before[arc]] - dual.start[task])
            mean[arc] += fresh * (excess - mean[arc])
            if prices.link[arc] > 0 or mean[arc] > 0:
                agreement += excess * mean[arc] * market.arc_pace
                slope += mean[arc] * mean[arc] * market.arc_pace
    ascent.value = (ascent.paid if market.share == 1 else int(ascent.paid / market.share)) - worth
    if ascent.value > ascent.best or not ascent.rounds:
        ascent.best, ascent.failures = ascent.value, 0
        ascent.stride = min(ascent.stride * (1.1 if agreement > 0 else 1.0), 2.0)
        copy(dual.trial, dual.centre)
    else:
        ascent.failures += 1
        ascent.stride *= 0.66 if ascent.failures % _PATIENCE == 0 else 1.0
    ascent.step = ascent.stride * max(ascent.goal - ascent.best, ascent.goal >> 8) / slope
    ascent.served = ascent.paid = 0
    ascent.rounds += 1
