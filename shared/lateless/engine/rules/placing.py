"""The one way to build a schedule under every rule: a task goes after the last one on its processor.

The greedy methods, the repair of a baseline, the annealing and the tie-breaks differ only in the
order and the processors that they give it. Pinned tasks are in place from the start, and in no list.
"""

from typing import NamedTuple

import numpy as np

from lateless.engine.compiling.jit import inline, inner
from lateless.engine.rules.machines import after_setup, ends_under, setup_time
from lateless.engine.rules.stock import Stock, hold, new_stock, serve_pins, stocked_from
from lateless.engine.rules.working_time import calendar_of, closing, fit, opening, worked, working_between
from lateless.instance.arrays import IntGrid, Ints, Lists, ints, lengths
from lateless.instance.model import Instance, Plan
from lateless.instance.rules import ELAPSED, FROM_START, PLAN, TO_END, Rules

# The columns of `Floor.tasks`. WASTE is the processor's time that the task's set-up and its waiting take.
# MOMENT is a milestone's real time. A task could start at UNSTOCKED but for its resources and calendars,
# and at READY but for its calendars.
START, END, PROCESSOR, WORK, WASTE, MOMENT, UNSTOCKED, READY = range(8)
COLUMNS = 8
NOBODY = -1


class Floor(NamedTuple):
    tasks: IntGrid
    not_before: Ints
    pins: Lists  # by processor, in the order of their starts
    stock: Stock


def new_floor(instance: Instance, rules: Rules) -> Floor:
    count, processors = len(instance.duration), len(instance.speed_class)
    tasks = ints(count * COLUMNS).reshape(count, COLUMNS)
    tasks[:, PROCESSOR] = np.arange(count) * rules.own_lanes
    listed = lengths(instance.allowed) > 0
    tasks[listed, PROCESSOR] = instance.allowed.items[instance.allowed.first[:-1][listed]]
    pinned = np.flatnonzero(rules.pinned)
    if len(pinned):
        tasks[:, START], tasks[:, MOMENT] = instance.release, rules.real_release
        tasks[:, END] = ends_under(instance, rules, Plan(instance.release, tasks[:, PROCESSOR].copy()))
    pinned = pinned[instance.duration[pinned] > 0]
    pinned = pinned[np.lexsort((tasks[pinned, START], tasks[pinned, PROCESSOR]))]
    pins = Lists(tasks[pinned, PROCESSOR].searchsorted(np.arange(processors + 1)), pinned)
    stock = new_stock(rules.resources, processors, pinned, tasks[:, START], tasks[:, END])
    return Floor(tasks, instance.release.copy(), pins, stock)


def unplaced_links(rules: Rules) -> Ints:
    """By task, before any is placed."""
    return np.bincount(rules.links.later[~rules.pinned[rules.links.earlier]], minlength=len(rules.pinned))


def plan_of(floor: Floor) -> tuple[Plan, Ints]:
    """With its ends."""
    return Plan(floor.tasks[:, START].copy(), floor.tasks[:, PROCESSOR].copy()), floor.tasks[:, END].copy()


@inline
def link_bounds(instance: Instance, rules: Rules, floor: Floor, task: int, processor: int) -> tuple[int, int]:
    """The earliest start and the earliest end that its links allow."""
    links, tasks = rules.links, floor.tasks
    ready, ends_from = floor.not_before[task], 0
    for link in range(links.first[task], links.first[task + 1]):
        before, kind = links.earlier[link], links.kind[link]
        wait = links.lag[link] + links.transfer[link] * (tasks[before, PROCESSOR] != processor)
        if kind & ELAPSED:
            to_end = kind & TO_END > 0
            moment = (
                worked(rules.calendars, PLAN, _real_side(instance, rules, floor, link) + wait - to_end)
                + to_end
            )
        else:
            moment = tasks[before, START if kind & FROM_START else END] + wait
        if kind & TO_END:
            ends_from = max(ends_from, moment)
        else:
            ready = max(ready, moment)
    return ready, ends_from


@inner
def _real_side(instance: Instance, rules: Rules, floor: Floor, link: int) -> int:
    before = rules.links.earlier[link]
    if instance.duration[before] == 0:
        return floor.tasks[before, MOMENT]
    if rules.links.kind[link] & FROM_START:
        return opening(rules.calendars, PLAN, floor.tasks[before, START])
    return closing(rules.calendars, PLAN, floor.tasks[before, END])


@inner
def find_place(instance: Instance, rules: Rules, floor: Floor, task: int, before: int) -> None:
    """Fills in the row of `task`, whose PROCESSOR and WORK are set, for a place after `before` or NOBODY.

    The task holds its resources only once it is `settle`d.
    """
    tasks, calendars, stock = floor.tasks, rules.calendars, floor.stock
    processor, work = tasks[task, PROCESSOR], tasks[task, WORK]
    linked, ends_from = link_bounds(instance, rules, floor, task, processor)
    if instance.duration[task] == 0:
        tasks[task, START] = tasks[task, END] = max(linked, ends_from)
        if len(calendars.pieces):
            _find_moment(instance, rules, floor, task)
        return
    free = instance.available_from[processor] if before == NOBODY else tasks[before, END]
    pin, last_pin = _next_pin(floor, processor, free), floor.pins.first[processor + 1]
    number = calendar_of(calendars, task, processor)
    while True:
        setup = setup_time(rules.setups, processor, before, task)
        prepared = after_setup(calendars, processor, free, setup)
        unstocked = max(linked, prepared)
        ready = max(unstocked, stocked_from(stock, rules.resources, task))
        start, end = fit(calendars, number, work, rules.unbroken[task], ready, ends_from)
        if pin < last_pin and not _leaves_room(rules, floor, task, end, floor.pins.items[pin]):
            before, pin = floor.pins.items[pin], pin + 1
            free = tasks[before, END]
        elif not (len(stock.pins) and serve_pins(stock, rules.resources, task, end)):
            break
    waits = ready > prepared and not rules.own_lanes
    tasks[task, WASTE] = setup + (working_between(calendars, processor, prepared, start) if waits else 0)
    tasks[task, START], tasks[task, END] = start, end
    tasks[task, UNSTOCKED], tasks[task, READY] = unstocked, ready


@inline
def settle(rules: Rules, floor: Floor, task: int) -> None:
    if len(floor.stock.pins):
        serve_pins(floor.stock, rules.resources, task, floor.tasks[task, END])
    hold(floor.stock, rules.resources, task, floor.tasks[task, START], floor.tasks[task, END])


@inline
def _next_pin(floor: Floor, processor: int, free: int) -> int:
    low, high = floor.pins.first[processor], floor.pins.first[processor + 1]
    while low < high:
        middle = (low + high) >> 1
        if floor.tasks[floor.pins.items[middle], START] < free:
            low = middle + 1
        else:
            high = middle
    return low


@inner
def _leaves_room(rules: Rules, floor: Floor, task: int, end: int, pin: int) -> bool:
    processor = floor.tasks[task, PROCESSOR]
    setup = setup_time(rules.setups, processor, task, pin)
    return after_setup(rules.calendars, processor, end, setup) <= floor.tasks[pin, START]


@inner
def _find_moment(instance: Instance, rules: Rules, floor: Floor, task: int) -> None:
    links = rules.links
    moment = max(rules.real_release[task], closing(rules.calendars, PLAN, floor.tasks[task, START]))
    for link in range(links.first[task], links.first[task + 1]):
        if links.kind[link] & ELAPSED:
            moment = max(moment, _real_side(instance, rules, floor, link) + links.lag[link])
    floor.tasks[task, MOMENT] = moment
