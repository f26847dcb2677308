"""Resources while a schedule is built from front to back: how much of each is free from when on.

A task takes the units that fell free last before its start. Nothing goes into an earlier gap, so the
state is a few numbers a resource, and a list in the order of the starts still gives any schedule.
"""

from typing import NamedTuple

import numpy as np

from lateless.engine.compiling.jit import inline, inner
from lateless.instance.arrays import IntGrid, Ints, ints, owners
from lateless.instance.rules import Resources

# A resource's first row holds its last row in use and its next pin. The others are lots, by rising time.
_LAST, _NEXT_PIN = range(2)
_FREE_FROM, _AMOUNT = range(2)
_PIN_START, _PIN_END, _PIN_AMOUNT = range(3)
_MOST_LOTS = 4096


class Stock(NamedTuple):
    first: Ints  # each resource's first row
    rows: IntGrid
    first_pin: Ints
    pins: IntGrid  # by resource, then by start


def new_stock(resources: Resources, processors: int, pinned: Ints, start: Ints, end: Ints) -> Stock:
    """`start` and `end` are by task, and hold for those that are `pinned`."""
    capacity, uses, amount = resources
    task = owners(uses)
    places = np.flatnonzero(np.isin(task, pinned))
    places = places[np.lexsort((start[task[places]], uses.items[places]))]
    first_pin = uses.items[places].searchsorted(np.arange(len(capacity) + 1))
    users = np.bincount(uses.items, minlength=len(capacity))
    # With more lots than pins, merging the two earliest can never hold up a pin.
    lots = np.minimum(
        np.minimum(capacity, users + 1), np.diff(first_pin) + min(2 * processors + 8, _MOST_LOTS)
    )
    first = np.concatenate(([0], (lots + 3).cumsum()))
    rows = ints(2 * first[-1]).reshape(-1, 2)
    rows[first[:-1]] = np.stack((first[:-1] + 1, first_pin[:-1]), axis=1)
    rows[first[:-1] + 1, _AMOUNT] = capacity
    pins = np.stack((start[task[places]], end[task[places]], amount[places]), axis=1)
    return Stock(first, rows, first_pin, pins)


@inline
def copy_resource(stock: Stock, resource: int, source: IntGrid, destination: IntGrid) -> None:
    for at in range(stock.first[resource], source[stock.first[resource], _LAST] + 1):
        destination[at, 0], destination[at, 1] = source[at, 0], source[at, 1]


@inline
def stocked_from(stock: Stock, resources: Resources, task: int) -> int:
    """When all that `task` uses is free."""
    ready = 0
    for use in range(resources.uses.first[task], resources.uses.first[task + 1]):
        lot, missing = stock.first[resources.uses.items[use]], resources.amount[use]
        while missing > 0:
            lot += 1
            missing -= stock.rows[lot, _AMOUNT]
        ready = max(ready, stock.rows[lot, _FREE_FROM])
    return ready


@inner
def serve_pins(stock: Stock, resources: Resources, task: int, end: int) -> bool:
    """Serves the pins that start before `end` on the task's resources. Says if there were any."""
    served = False
    for use in range(resources.uses.first[task], resources.uses.first[task + 1]):
        resource = resources.uses.items[use]
        head, pins = stock.first[resource], stock.pins
        pin = stock.rows[head, _NEXT_PIN]
        while pin < stock.first_pin[resource + 1] and pins[pin, _PIN_START] < end:
            _take(stock, resource, pins[pin, _PIN_AMOUNT], pins[pin, _PIN_START], pins[pin, _PIN_END])
            pin, served = pin + 1, True
        stock.rows[head, _NEXT_PIN] = pin
    return served


@inline
def hold(stock: Stock, resources: Resources, task: int, start: int, end: int) -> None:
    for use in range(resources.uses.first[task], resources.uses.first[task + 1]):
        _take(stock, resources.uses.items[use], resources.amount[use], start, end)


@inner
def _take(stock: Stock, resource: int, amount: int, start: int, end: int) -> None:
    rows, head = stock.rows, stock.first[resource]
    lot = last = rows[head, _LAST]
    while rows[lot, _FREE_FROM] > start:
        lot -= 1
    following, missing = lot + 1, amount
    while missing and rows[lot, _AMOUNT] <= missing:
        missing -= rows[lot, _AMOUNT]
        lot -= 1
    if missing:
        rows[lot, _AMOUNT] -= missing
    for kept in range(following, last + 1):
        lot += 1
        rows[lot, 0], rows[lot, 1] = rows[kept, 0], rows[kept, 1]
    last = lot = lot + 1
    while lot > head + 1 and rows[lot - 1, _FREE_FROM] > end:
        rows[lot, 0], rows[lot, 1] = rows[lot - 1, 0], rows[lot - 1, 1]
        lot -= 1
    rows[lot, _FREE_FROM], rows[lot, _AMOUNT] = end, amount
    if last + 1 == stock.first[resource + 1]:
        rows[head + 2, _AMOUNT] += rows[head + 1, _AMOUNT]
        for lot in range(head + 1, last):
            rows[lot, 0], rows[lot, 1] = rows[lot + 1, 0], rows[lot + 1, 1]
        last -= 1
    rows[head, _LAST] = last
