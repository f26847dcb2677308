"""Places again the tasks of the window that a move has reached, and says what that costs."""

from lateless.engine.compiling.jit import inline, inner
from lateless.engine.improve.on_list.state import (
    AFTER,
    BEFORE,
    CALMEST,
    KNOWN,
    LAST,
    LAST_BEFORE_WINDOW,
    MAIN,
    OLD_PROCESSOR,
    OLD_START,
    POSITION,
    PRESSING,
    REACHED,
    TIE,
    TIE_DUE,
    TOUCHED,
    TRIED_BEFORE,
    WEIGHTED_COUNT,
    Listing,
)
from lateless.engine.rules.placing import (
    COLUMNS,
    END,
    MOMENT,
    NOBODY,
    PROCESSOR,
    READY,
    START,
    UNSTOCKED,
    WASTE,
    WORK,
    Floor,
    find_place,
    settle,
)
from lateless.engine.rules.stock import copy_resource, stocked_from
from lateless.engine.structures.primitives import row
from lateless.instance.model import Instance
from lateless.instance.rules import Rules

_STEPS_A_PLACING = 14


@inline
def task_cost(floor: Floor, listing: Listing, task: int) -> float:
    walk, aims, tasks = listing.walk, listing.aims, floor.tasks
    late = float(max(tasks[task, END] - aims[task, PRESSING] - walk.aim, 0))
    if walk.objective == WEIGHTED_COUNT and late:
        # Nearly a step, with a slope that leads back to being on time.
        late = walk.typical * (1 + 0.3 * late / (late + 2 * walk.typical))
    cost = walk.lateness_price * listing.weights[task, MAIN] * late * (1 + walk.convexity * late)
    cost += walk.effort_price * (tasks[task, WORK] + tasks[task, WASTE])
    if walk.tie == CALMEST:
        cost += walk.reassign_price * is_reassigned(floor, listing, task) + walk.shift_price * shift(
            floor, listing, task
        )
    elif walk.tie:
        cost += walk.tie_price * listing.weights[task, TIE] * max(tasks[task, END] - aims[task, TIE_DUE], 0)
    return cost


@inline
def is_reassigned(floor: Floor, listing: Listing, task: int) -> bool:
    old = listing.aims[task, OLD_PROCESSOR]
    return old >= 0 and floor.tasks[task, PROCESSOR] != old


@inline
def shift(floor: Floor, listing: Listing, task: int) -> int:
    old = listing.aims[task, OLD_START]
    return abs(floor.tasks[task, START] - old) if old >= 0 else 0


@inline
def remember(floor: Floor, listing: Listing, task: int) -> None:
    entry = listing.walk.logged
    for column in range(COLUMNS):
        listing.log[entry, column] = floor.tasks[task, column]
    listing.log[entry, COLUMNS], listing.log[entry, COLUMNS + 1] = task, floor.not_before[task]
    listing.cost_log[entry] = listing.cost[task]
    listing.walk.logged += 1


@inner
def undo(floor: Floor, listing: Listing) -> None:
    walk, log = listing.walk, listing.log
    for entry in range(walk.logged - 1, -1, -1):
        task = log[entry, COLUMNS]
        for column in range(COLUMNS):
            floor.tasks[task, column] = log[entry, column]
        floor.not_before[task], listing.cost[task] = log[entry, COLUMNS + 1], listing.cost_log[entry]
    for position in range(walk.first, walk.last + 1):
        listing.order[position] = task = listing.old_order[position]
        listing.marks[task, POSITION] = position


@inline
def commit(listing: Listing) -> None:
    for task in listing.log[: listing.walk.logged, COLUMNS]:
        listing.marks[task, BEFORE] = before = listing.marks[task, TRIED_BEFORE]
        if before != NOBODY:
            listing.marks[before, AFTER] = task


@inner
def reprice(
    instance: Instance, rules: Rules, floor: Floor, listing: Listing, most: float, hope: float
) -> float:
    """The change in cost. It stops, and leaves the rest stale, once that is more than `hope` above `most`.

    A move that begins badly seldom ends well, and most moves begin badly.
    """
    walk, tasks, lanes, marks = listing.walk, floor.tasks, listing.lanes, listing.marks
    move, uses = walk.move, rules.resources.uses.first
    change, unseen, stock_is_live = 0.0, walk.cost, False
    for position in range(walk.first, walk.high):
        task = listing.order[position]
        processor, holds = tasks[task, PROCESSOR], uses[task + 1] > uses[task]
        is_stale = lanes[processor, TOUCHED] == move or marks[task, REACHED] == move
        if holds:
            if not stock_is_live and (is_stale or walk.uses_resources):
                restock(rules, floor, listing, position)
                stock_is_live = True
            if stock_is_live and not is_stale:
                ready = max(tasks[task, UNSTOCKED], stocked_from(floor.stock, rules.resources, task))
                is_stale = ready != tasks[task, READY] or len(floor.stock.pins) > 0
        if is_stale:
            start, end, moment = tasks[task, START], tasks[task, END], tasks[task, MOMENT]
            remember(floor, listing, task)
            marks[task, TRIED_BEFORE] = before = _lane_before(instance, rules, floor, listing, position)
            find_place(instance, rules, floor, task, before)
            walk.steps += _STEPS_A_PLACING
            has_moved = (
                start != tasks[task, START] or end != tasks[task, END] or moment != tasks[task, MOMENT]
            )
            if has_moved or position <= walk.last:
                for link in row(rules.links.out_of, task):
                    marks[rules.links.later[link], REACHED] = move
            if instance.duration[task]:
                # A lane stays stale until a task past the move keeps its end.
                lanes[processor, TOUCHED] = move * (has_moved or position <= walk.last)
                lanes[processor, KNOWN], lanes[processor, LAST] = lanes[processor, TOUCHED], task
            unseen -= listing.cost[task]
            change -= listing.cost[task]
            listing.cost[task] = task_cost(floor, listing, task)
            change += listing.cost[task]
            if change - min(unseen, hope) > most:
                break
        if holds and stock_is_live:
            settle(rules, floor, task)
            walk.steps += 4
    walk.steps += (walk.high - walk.first) // 2
    return change


@inline
def _lane_before(instance: Instance, rules: Rules, floor: Floor, listing: Listing, position: int) -> int:
    processor = floor.tasks[listing.order[position], PROCESSOR]
    if rules.own_lanes:
        return NOBODY
    if listing.lanes[processor, KNOWN] == listing.walk.move:
        return listing.lanes[processor, LAST]
    for earlier in range(position - 1, listing.walk.low - 1, -1):
        task = listing.order[earlier]
        if floor.tasks[task, PROCESSOR] == processor and instance.duration[task]:
            return task
    return listing.lanes[processor, LAST_BEFORE_WINDOW]


@inner
def restock(rules: Rules, floor: Floor, listing: Listing, position: int) -> None:
    """Brings the window's resources to where they are before `position`."""
    walk, uses = listing.walk, rules.resources.uses
    few = len(listing.resource_marks) <= 16
    for resource in range(len(listing.resource_marks) * few):
        copy_resource(floor.stock, resource, listing.stock_before_window, floor.stock.rows)
    for task in listing.order[walk.low : walk.low if few else walk.high]:
        for resource in row(uses, task):
            if listing.resource_marks[resource] != walk.move:
                listing.resource_marks[resource] = walk.move
                copy_resource(floor.stock, resource, listing.stock_before_window, floor.stock.rows)
    for task in listing.order[walk.low : position]:
        if uses.first[task + 1] > uses.first[task]:
            settle(rules, floor, task)
            walk.steps += 3
    walk.steps += (position - walk.low) // 2
