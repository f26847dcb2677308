"""Depth-first search over all schedules of the whole model, in the order of their starts.

A child starts a ready task on the first free processor of some kind. Children are taken in the
order of `prefix.py`, so a node needs only a cursor, and of two that tie the first visited wins.
Milestones are no decision: they happen as soon as they can.
"""

from typing import NamedTuple

from lateless.engine.bound.prices import Prices, bill, cell_of, worth_until
from lateless.engine.compiling.jit import State, inline, kernel
from lateless.engine.prove.tardiness.memory import Memory, is_dominated, toggle
from lateless.engine.prove.tardiness.prefix import (
    BLOCKED,
    PASSED,
    PLACED,
    READY,
    Prefix,
    belongs_earlier,
    cost_at,
    occupy,
    vacate,
)
from lateless.engine.structures.primitives import NEVER, copy, fill, row
from lateless.engine.thesis.yalaoui_chu_rules import (
    AZIZOGLU_KIRCA,
    MSPTL,
    THEOREM_2,
    THEOREM_3,
    THEOREM_4,
    THEOREM_5,
    Lineup,
    loses_to_open_task,
    open_tardiness,
)
from lateless.instance.arrays import IntGrid, Ints, Lists
from lateless.instance.model import Plan

# The columns of `Tree.path`. A move is `rank * kinds + kind`.
START, MOVE, WAS_FREE, COST = COLUMNS = range(4)


class Model(NamedTuple):
    ranked: Ints  # the tasks to place, in a topological order
    release: Ints
    tail: Ints  # the longest chain after a task
    run_time: IntGrid  # [kind, task]
    first_slot: Ints  # of each kind in `Tree.free`, and the end
    pool: Ints  # each kind's row of prices
    predecessors: Lists
    groups: Lists


class Walk(State):
    rules: int
    cutoff: int  # only cheaper schedules are wanted
    deadline: int
    timed: int  # whether the deadline binds
    depth: int  # -1 once the tree is exhausted
    entering: int
    surveyed: int
    found: int
    nodes: int
    # What the last survey saw:
    cost: int  # of the tasks that are placed or passed
    money: int  # what the others may pay above their least bills
    weight_left: int
    work_left: int
    soonest_end: int


class Tree(NamedTuple):
    prefix: Prefix
    free: Ints  # by slot, rising within each kind
    last: Ints  # each slot's last task, or -1 - its processor
    group_free: Ints
    ready: Ints
    least_bill: Ints
    times: Ints  # what the rest of the schedule depends on: by slot, then by rank if tasks are linked
    path: IntGrid  # [depth]: the last child tried, and the cost of the placed tasks
    walk: Walk


@kernel
def explore(
    model: Model, tree: Tree, prices: Prices, table: IntGrid, memory: Memory, lineup: Lineup, plan: Plan,
    steps: int,
) -> int:  # fmt: skip
    """Returns the steps taken, early if it has put a schedule below the cutoff into `plan`."""
    walk, prefix, path, kinds = tree.walk, tree.prefix, tree.path, len(model.pool)
    for step in range(steps):
        depth = walk.depth
        if depth < 0 or walk.found:
            return step
        now = path[depth - 1, START] if depth else 0
        alive = walk.surveyed or _survey(model, tree, prices, table, now)
        if alive and walk.entering:
            if not walk.work_left:
                walk.found, alive = True, False
                copy(prefix.start, plan.start)
                copy(prefix.previous, plan.processor)
            elif walk.rules & THEOREM_5:
                alive = not is_dominated(
                    memory, tree.times, walk.cost, -1 if walk.timed else walk.weight_left
                )
            if alive and walk.rules & (MSPTL | AZIZOGLU_KIRCA):
                alive = walk.cost + open_tardiness(prefix, lineup, tree.free, walk.rules) < walk.cutoff
        walk.entering, walk.surveyed = False, False
        if not (alive and _advance(model, tree, prices)):
            walk.depth -= 1
            if depth:
                task, kind = model.ranked[path[depth - 1, MOVE] // kinds], path[depth - 1, MOVE] % kinds
                prefix.status[task] = READY
                toggle(memory, task)
                vacate(
                    tree.free,
                    tree.last,
                    model.first_slot[kind],
                    task,
                    path[depth - 1, WAS_FREE],
                    prefix.previous[task],
                )
            continue
        task, kind = model.ranked[path[depth, MOVE] // kinds], path[depth, MOVE] % kinds
        slot, start = model.first_slot[kind], path[depth, START]
        prefix.start[task], prefix.end[task] = start, start + model.run_time[kind, task]
        prefix.previous[task] = tree.last[slot]
        if (walk.rules & THEOREM_5 and belongs_earlier(prefix, task, tree.ready[task])) or (
            walk.rules & (THEOREM_2 | THEOREM_3 | THEOREM_4)
            and loses_to_open_task(prefix, lineup, tree.free, tree.last, task, depth, walk.rules)
        ):
            walk.surveyed = True
            continue
        prefix.status[task] = PLACED
        lineup.turn[task] = lineup.turn[max(tree.last[slot], -1)] + 1
        toggle(memory, task)
        path[depth, WAS_FREE] = tree.free[slot]
        occupy(tree.free, tree.last, slot, model.first_slot[kind + 1], task, prefix.end[task])
        path[depth + 1, START], path[depth + 1, MOVE] = start, path[depth, MOVE]
        path[depth + 1, COST] = path[depth, COST] + cost_at(prefix, task, prefix.end[task])
        walk.depth, walk.entering = depth + 1, True
        walk.nodes += 1
    return steps


@inline
def _survey(model: Model, tree: Tree, prices: Prices, table: IntGrid, now: int) -> bool:
    """Finds when each open task can start at best. Says whether the bounds leave any hope."""
    walk, prefix, slots = tree.walk, tree.prefix, len(tree.free)
    money, room, first_free = _capacity_left(model, tree, prices, now)
    cost, alone, weight_left, work_left, soonest_end = tree.path[walk.depth, COST], 0, 0, 0, NEVER
    first, before = model.predecessors
    for rank in range(len(model.ranked)):
        task, head = model.ranked[rank], 0
        if prefix.status[task] != PLACED:
            ready, status, links = model.release[task], READY, 0
            for arc in range(first[task], first[task + 1]):
                ready = max(ready, prefix.end[before[arc]])
                if prefix.status[before[arc]] >= READY:
                    status = BLOCKED
                elif len(prices.link):
                    links += prices.link[arc]
            for group in row(model.groups, task):
                ready = max(ready, tree.group_free[group])
            duration = prefix.duration[task]
            head = max(ready, first_free) if duration else ready
            tree.ready[task], prefix.end[task] = ready, head + duration
            if head + duration + model.tail[task] > walk.deadline:
                return False
            if status == READY and not duration:
                cost += cost_at(prefix, task, head)
                status, prefix.start[task], head = PASSED, head, 0
            else:
                alone += cost_at(prefix, task, head + duration)
                tree.least_bill[task] = table[task, cell_of(prices, head)]
                money += tree.least_bill[task] + links * head
                weight_left += prefix.weight[task]
                work_left += duration
            prefix.status[task] = status
            for kind in range(len(model.pool) if status == READY else 0):
                if model.run_time[kind, task] >= 0:
                    start = max(ready, tree.free[model.first_slot[kind]])
                    soonest_end = min(soonest_end, start + model.run_time[kind, task])
        if len(tree.times) > slots:
            tree.times[slots + rank] = head
    walk.cost, walk.weight_left, walk.work_left, walk.soonest_end = cost, weight_left, work_left, soonest_end
    walk.money = ((walk.cutoff - 1 - cost) << prices.up >> prices.down) - money
    return cost + alone < walk.cutoff and walk.money >= 0 and work_left <= room


@inline
def _capacity_left(model: Model, tree: Tree, prices: Prices, now: int) -> tuple[int, int, int]:
    """Minus its worth, its length up to the deadline, and when it begins."""
    money, room, first_free = 0, 0, NEVER
    for kind in range(len(model.pool)):
        pool = model.pool[kind]
        for slot in range(model.first_slot[kind], model.first_slot[kind + 1]):
            free = tree.times[slot] = max(tree.free[slot], now)
            money += worth_until(prices, pool, free) - prices.total[pool, prices.cells]
            room += max(tree.walk.deadline - free, 0)
            first_free = min(first_free, free)
    groups = len(tree.group_free)
    if groups:
        fill(tree.group_free, 0)
        for depth in range(tree.walk.depth):
            task = model.ranked[tree.path[depth, MOVE] // len(model.pool)]
            for group in row(model.groups, task):
                tree.group_free[group] = tree.prefix.end[task]
        for group in range(groups if len(prices.groups.items) else 0):
            resource = len(prices.rate) - 1 - groups + group
            money += worth_until(prices, resource, max(tree.group_free[group], first_free))
            money -= prices.total[resource, prices.cells]
    return money, room, first_free


@inline
def _advance(model: Model, tree: Tree, prices: Prices) -> bool:
    """Moves the cursor to the next child that the prices allow, if there is one.

    No task starts so late that another could have run entirely before it.
    """
    walk, kinds, cursor = tree.walk, len(model.pool), tree.path[tree.walk.depth]
    best_start, best_move = walk.soonest_end, -1
    for rank in range(len(model.ranked)):
        task = model.ranked[rank]
        for kind in range(kinds if tree.prefix.status[task] == READY else 0):
            start, move = max(tree.ready[task], tree.free[model.first_slot[kind]]), rank * kinds + kind
            if (
                cursor[START] + (move <= cursor[MOVE]) <= start < best_start
                and model.run_time[kind, task] >= 0
            ):
                end = start + model.run_time[kind, task]
                surcharge = bill(prices, task, model.pool[kind], start, end) - tree.least_bill[task]
                if surcharge <= walk.money and end + model.tail[task] <= walk.deadline:
                    best_start, best_move = start, move
    cursor[START], cursor[MOVE] = best_start, best_move
    return best_move >= 0
