"""The annealing itself: a window after the other, each from hot to cold."""

from lateless.engine.compiling.jit import inline, inner, kernel
from lateless.engine.compiling.references import by_reference
from lateless.engine.improve.on_list.moves import make_move
from lateless.engine.improve.on_list.pricing import (
    commit,
    is_reassigned,
    reprice,
    restock,
    shift,
    task_cost,
    undo,
)
from lateless.engine.improve.on_list.state import (
    CALMEST,
    LARGEST,
    LAST_BEFORE_WINDOW,
    LEAST_TARDINESS,
    POSITION,
    REACHED,
    SHORTEST,
    TIE,
    TIE_DUE,
    WEIGHTED_SUM,
    Listing,
)
from lateless.engine.rules.placing import END, PROCESSOR, START, Floor
from lateless.engine.rules.stock import copy_resource
from lateless.engine.structures.chance import below, exponential
from lateless.engine.structures.primitives import NEVER, row
from lateless.engine.structures.sorting import sort_by
from lateless.instance.model import Instance
from lateless.instance.rules import Rules

_STEPS_A_MOVE = 30


@kernel
def walk_on(instance: Instance, rules: Rules, floor: Floor, listing: Listing, most_steps: int) -> bool:
    """Goes on for about `most_steps`, or to `walk.goal`. Says whether the last window is done."""
    instance, rules = by_reference(instance), by_reference(rules)
    floor, listing = by_reference(floor), by_reference(listing)
    walk, count = listing.walk, len(listing.order)
    walk.steps = 0
    while walk.steps < most_steps and walk.best_value > walk.goal:
        walk.move += 1
        is_fresh = walk.moves_left == 0 or walk.unsorted > walk.high - walk.low
        if walk.moves_left == 0:
            if walk.high == count:
                return True
            _next_window(instance, rules, floor, listing)
        if is_fresh:
            _lay_out(rules, floor, listing)
            most = hope = 1e300
        else:
            walk.moves_left -= 1
            walk.temperature *= walk.cooling
            walk.steps += _STEPS_A_MOVE
            # The hope has a long tail, so that any move is now and then judged in full.
            luck = below(listing.chance, 1 << 50)
            most, hope = walk.temperature * exponential(luck >> 10), walk.hope * 1024 / (1 + (luck & 1023))
            if not make_move(instance, rules, floor, listing, most + hope):
                continue
        change = reprice(instance, rules, floor, listing, most, hope)
        if change > most:
            undo(floor, listing)
            continue
        commit(listing)
        walk.cost += change
        walk.unsorted += 1
        if walk.width >= count and (change < 0 or is_fresh):
            _keep_if_best(instance, floor, listing)
    return False


@inner
def _next_window(instance: Instance, rules: Rules, floor: Floor, listing: Listing) -> None:
    """Windows overlap by half. What the last one leaves behind stays as it is."""
    walk, order = listing.walk, listing.order
    if walk.high == 0:
        _sort(rules, floor, listing, 0, len(order))
    else:
        low = walk.high - walk.width // 2
        restock(rules, floor, listing, low)
        for task in order[walk.low : low]:
            if instance.duration[task]:
                listing.lanes[floor.tasks[task, PROCESSOR], LAST_BEFORE_WINDOW] = task
            for resource in row(rules.resources.uses, task):
                copy_resource(floor.stock, resource, floor.stock.rows, listing.stock_before_window)
        walk.low = low
        walk.move += 1
    walk.high = min(walk.low + walk.width, len(order))
    walk.moves_left, walk.temperature = walk.moves_a_window, walk.hottest
    walk.lateness_price = listing.lateness_prices[walk.high]
    # The new half still has the starts of the last sweep, which must not be sorted in among the others.
    walk.unsorted = 0


@inner
def _lay_out(rules: Rules, floor: Floor, listing: Listing) -> None:
    """Makes a move that reaches every task of the window."""
    walk = listing.walk
    if walk.unsorted:
        _sort(rules, floor, listing, walk.low, walk.high)
    for task in listing.order[walk.low : walk.high]:
        listing.marks[task, REACHED], listing.cost[task] = walk.move, 0
    walk.first, walk.last, walk.logged, walk.uses_resources = walk.low, walk.high - 1, 0, True
    walk.cost, walk.unsorted = 0, 0


@inner
def _sort(rules: Rules, floor: Floor, listing: Listing, low: int, high: int) -> None:
    """By start, as far as the links allow. Neighbours in the list are then neighbours in time."""
    links, key, part = rules.links, listing.key, listing.order[low:high]
    for task in part:
        key[task] = floor.tasks[task, START]
        for link in range(links.first[task], links.first[task + 1]):
            before = links.earlier[link]
            if not rules.pinned[before] and (low == 0 or listing.marks[before, POSITION] >= low):
                key[task] = max(key[task], key[before])
    sort_by(part, key, listing.spare)
    for place, task in enumerate(part):
        listing.marks[task, POSITION] = low + place
    listing.walk.steps += 10 * len(part)


@inline
def _keep_if_best(instance: Instance, floor: Floor, listing: Listing) -> None:
    walk, tasks = listing.walk, floor.tasks
    value = -NEVER if walk.objective == LARGEST else 0
    for task in range(len(tasks)):
        late = tasks[task, END] - instance.due[task]
        if walk.objective == LARGEST:
            value = max(value, late)
        elif late > 0:
            value += instance.weight[task] * (late if walk.objective == WEIGHTED_SUM else 1)
    walk.steps += len(tasks) // 2
    if value > walk.best_value or (value == walk.best_value and not walk.tie):
        return
    tie, detail = _tie(floor, listing)
    if (value, tie, detail) >= (walk.best_value, walk.best_tie, walk.best_detail):
        return
    walk.best_value, walk.best_tie, walk.best_detail, walk.improved = value, tie, detail, True
    for task in range(len(tasks)):
        listing.best.start[task], listing.best.processor[task] = tasks[task, START], tasks[task, PROCESSOR]
    if walk.aim_step and value - walk.aim_step < walk.aim:
        walk.aim, walk.cost = value - walk.aim_step, 0
        for task in listing.order:
            listing.cost[task] = task_cost(floor, listing, task)
            walk.cost += listing.cost[task]


@inner
def _tie(floor: Floor, listing: Listing) -> tuple[int, float]:
    """As `Ties.key` has it."""
    kind, tie, detail = listing.walk.tie, 0, 0.0
    for task in range(len(floor.tasks)):
        end = floor.tasks[task, END]
        if kind == SHORTEST:
            tie = max(tie, end)
        elif kind == LEAST_TARDINESS:
            detail += listing.weights[task, TIE] * max(end - listing.aims[task, TIE_DUE], 0)
        elif kind == CALMEST:
            tie += is_reassigned(floor, listing, task)
            detail += shift(floor, listing, task)
    return tie, detail
