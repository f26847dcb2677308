"""What the annealing on a list works with."""

from typing import NamedTuple

import numpy as np

from lateless.engine.compiling.jit import State
from lateless.engine.rules.placing import COLUMNS, NOBODY, PROCESSOR, START, WORK, Floor, new_floor
from lateless.engine.search import Search
from lateless.engine.structures.chance import Chance, new_chance
from lateless.instance.arrays import FloatGrid, Floats, IntGrid, Ints, ints
from lateless.instance.model import Plan
from lateless.instance.rules import choices_of

# How the objective is made of the tasks' lateness.
LARGEST, WEIGHTED_SUM, WEIGHTED_COUNT = range(3)
# What decides among equal values.
NO_TIE, SHORTEST, LEAST_TARDINESS, CALMEST = range(4)
# The columns of `Listing.aims`. PRESSING is the due that the cost counts from.
PRESSING, TIE_DUE, OLD_START, OLD_PROCESSOR = range(4)
# The columns of `Listing.weights`.
MAIN, TIE = range(2)
# The columns of `Listing.marks`, by task, and of `Listing.lanes`, by processor. Marks hold a move's number.
# BEFORE and AFTER hold a task's neighbours on its processor instead. AFTER may be out of date.
POSITION, REACHED, CARRIED, BEFORE, AFTER, TRIED_BEFORE = range(6)
TOUCHED, KNOWN, LAST, LAST_BEFORE_WINDOW = range(4)


class Walk(State):
    objective: int
    tie: int
    # What a tick costs: past the aim, past a tie-break's due, spent on work or set-up, or shifted.
    lateness_price: float
    convexity: float
    tie_price: float
    effort_price: float
    shift_price: float
    reassign_price: float
    hope: float  # the least that a move is allowed to win back on the tasks that it has yet to reach
    typical: int  # duration
    aim: int  # added to each pressing due
    aim_step: int  # how far below a value that is reached the next aim lies; 0 keeps the aim
    hottest: float
    temperature: float
    cooling: float
    width: int
    low: int
    high: int
    moves_a_window: int
    moves_left: int
    unsorted: int  # moves taken since the window was in the order of its starts
    reach: int
    cost: float
    move: int
    first: int  # the positions that the move changed
    last: int
    uses_resources: int
    logged: int
    steps: int
    goal: int
    best_value: int
    best_tie: int
    best_detail: float
    improved: int


class Listing(NamedTuple):
    order: Ints
    marks: IntGrid
    lanes: IntGrid
    aims: IntGrid
    weights: FloatGrid
    cost: Floats
    lateness_prices: Floats  # by the end of the window
    stock_before_window: IntGrid
    resource_marks: Ints
    old_order: Ints
    spare: Ints
    key: Ints
    log: IntGrid  # old rows of the floor, each followed by its task and its `not_before`
    cost_log: Floats
    best: Plan
    walk: Walk
    chance: Chance


def new_listing(search: Search, stream: int) -> tuple[Floor, Listing]:
    instance, rules, ties = search.instance, search.rules, search.ties
    floor, count = new_floor(instance, rules), len(instance.duration)
    order = instance.order[~rules.pinned[instance.order]]
    aims, weights = ints(4 * count, -1).reshape(count, 4), np.zeros((count, 2))
    aims[:, TIE_DUE], weights[:, TIE] = ties.due, ties.weight
    if search.baseline:
        aims[:, OLD_START], aims[:, OLD_PROCESSOR] = search.baseline
    return floor, Listing(
        order=order,
        marks=ints(6 * count, NOBODY).reshape(count, 6),
        lanes=ints(4 * len(instance.speed_class)).reshape(-1, 4),
        aims=aims,
        weights=weights,
        cost=np.zeros(count),
        lateness_prices=np.ones(len(order) + 1),
        stock_before_window=floor.stock.rows.copy(),
        resource_marks=ints(len(rules.resources.capacity)),
        old_order=ints(count),
        spare=ints(count),
        key=ints(count),
        log=ints(0).reshape(0, COLUMNS + 2),
        cost_log=np.zeros(0),
        best=Plan(ints(count), ints(count)),
        walk=Walk(),
        chance=new_chance(search.options.seed, stream),
    )


def restarted(
    search: Search, floor: Floor, listing: Listing, plan: Plan, empty: IntGrid, width: int
) -> Listing:
    """At the front of the list of `plan`. `empty` are the rows of a stock of which nothing is taken."""
    instance, rules, tasks = search.instance, search.rules, floor.tasks
    listing.order[:] = instance.order[~rules.pinned[instance.order]]
    tasks[listing.order, START] = plan.start[listing.order]
    working = listing.order[instance.duration[listing.order] > 0]
    if not rules.own_lanes:
        tasks[working, PROCESSOR] = plan.processor[working]
    tasks[working, WORK] = choices_of(instance, rules).on(working, tasks[working, PROCESSOR])
    listing.lanes[:, LAST_BEFORE_WINDOW] = NOBODY
    listing.marks[:, POSITION] = -1
    listing.stock_before_window[:] = empty
    walk = listing.walk
    walk.low = walk.high = walk.moves_left = 0
    walk.width = width
    if len(listing.cost_log) < 2 * width:
        log = ints(2 * width * (COLUMNS + 2)).reshape(2 * width, -1)
        return listing._replace(log=log, cost_log=np.zeros(2 * width))
    return listing
