"""The moves along one critical path, each priced by the longest path through the tasks that it shifts.

A block is a run of the path on one processor. A task may go to an end of its block, and one at an end may
go inside (Balas and Vazacopoulos; Zhang, Li, Guan and Rao). With set-ups, any may go anywhere in it.
A task may also go to another processor, at the places that can be best (Mastrolilli and Gambardella).
"""

from typing import NamedTuple

from lateless.engine.compiling.jit import State, inline
from lateless.engine.improve.shop.graph import Graph, Side, gap_on, setup_between
from lateless.engine.structures.chance import Chance, below
from lateless.engine.structures.primitives import NEVER
from lateless.instance.arrays import Ints, Lists

# A slide costs its length, and blocks can hold thousands of tasks.
_FARTHEST = 48
BANS = 1 << 14


class Pick(State):
    """The best move so far. One that is banned costs NEVER, unless it promises to beat `record`."""

    now: int
    record: int
    thrift: int  # the sixteenths of a move's added run time that count against it
    price: int
    equals: int
    task: int
    before: int
    option: int  # -1 within the processor
    direction: int
    steps: int


class Moves(NamedTuple):
    options: Lists  # the processors of each task
    run_time: Ints  # by option
    near: Ints  # by option: where on that processor the task fitted last time
    path: Ints  # from its end back
    banned_until: Ints  # by `ban_of`
    pick: Pick
    chance: Chance


@inline
def ban_of(task: int, node: int) -> int:
    """Of putting `task` before the task `node`, or on the processor of the ring `node`."""
    return (task * 1597 + node * 7) & (BANS - 1)


@inline
def trace_path(graph: Graph, moves: Moves, task: int) -> int:
    """Follows tight arcs back from `task`, by chance where there are several. Returns the length."""
    heads, length = graph.sides.heads, 0
    while 0 <= task < len(graph.order):
        moves.path[length], length = task, length + 1
        start, tight, earlier = heads.reach[task] - graph.work[task], 0, -1
        if heads.reach[heads.neighbour[task]] + heads.setup[task] == start:
            tight, earlier = 1, heads.neighbour[task]
        if heads.linked[task] == start:
            for link in range(heads.first[task], heads.first[task + 1]):
                if heads.reach[heads.other[link]] + heads.gap[link] == start:
                    tight += 1
                    if tight == 1 or below(moves.chance, tight) == 0:
                        earlier = heads.other[link]
        task = earlier
    return length


@inline
def pick_move(graph: Graph, moves: Moves, length: int) -> None:
    """Leaves `pick.equals` at 0 if there is none."""
    pick, path = moves.pick, moves.path
    pick.price, pick.equals = NEVER, 0
    for direction in range(2):
        near, far = graph.sides[direction], graph.sides[1 - direction]
        step, front = 2 * direction - 1, (length - 1) * (1 - direction)
        origin, final = front, length - 1 - front
        while front != final + step:
            back = front
            while back != final and far.neighbour[path[back]] == path[back + step]:
                back += step
            for index in range(front, back, step):
                room = (back - index) * step
                if room <= _FARTHEST or index == front or len(graph.setups.size):
                    # At an end of the whole path, another task gains only by an edge of its own.
                    start = near.reach[path[index]] - graph.work[path[index]]
                    opens = index == front and (front != origin or near.linked[path[index + step]] < start)
                    closes = back != final or far.linked[path[index]] < far.linked[path[back]]
                    _slide(graph, moves, near, far, direction, path[index], room, opens, closes)
            front = back + step
    for task in path[:length]:
        if moves.options.first[task + 1] - moves.options.first[task] > 1:
            _reassign(graph, moves, task)
    pick.steps += 8 * length


@inline
def _setup(graph: Graph, direction: int, processor: int, one: int, other: int) -> int:
    return setup_between(graph, processor, other if direction else one, one if direction else other)


@inline
def _slide(
    graph: Graph,
    moves: Moves,
    near: Side,
    far: Side,
    direction: int,
    task: int,
    room: int,
    opens: bool,
    closes: bool,
) -> None:
    """Takes `task` past up to `room` others. It stops anywhere if it `opens`, at the last if it `closes`."""
    pick, processor, passed = moves.pick, graph.processor[task], near.neighbour[task]
    anywhere = opens or len(graph.setups.size) > 0
    time, longest, following, is_banned = near.reach[passed], -NEVER, far.neighbour[task], False
    for distance in range(1, min(room, _FARTHEST) + 1 if anywhere or closes else 0):
        time += _setup(graph, direction, processor, passed, following)
        passed, following = following, far.neighbour[following]
        if far.linked[task] >= far.reach[passed] and near.linked[passed] >= near.reach[task]:
            break  # a path may lead from the one to the other
        pick.steps += 3
        time = max(time, near.linked[passed]) + graph.work[passed]
        longest = max(longest, time + far.linked[passed])
        if longest > pick.price:
            break
        ban = ban_of(task, passed) if direction else ban_of(passed, task)
        is_banned |= moves.banned_until[ban] > pick.now
        # Two neighbours change places in one direction only.
        if (anywhere or distance == room) and distance > direction:
            start = max(time + _setup(graph, direction, processor, passed, task), near.linked[task])
            rest = far.reach[following] + _setup(graph, direction, processor, task, following)
            price = max(longest, start + graph.work[task] + max(rest, far.linked[task]))
            if _is_picked(moves, price, is_banned and price >= pick.record):
                pick.task, pick.option, pick.direction = task, -1, direction
                pick.before = following if direction else passed


@inline
def _reassign(graph: Graph, moves: Moves, task: int) -> None:
    heads, tails = graph.sides
    pick, count, own = moves.pick, len(graph.order), graph.processor[task]
    before, after = heads.neighbour[task], tails.neighbour[task]
    left = heads.reach[before] + setup_between(graph, own, before, after) + tails.reach[after]
    if left > pick.price:
        return
    for option in range(moves.options.first[task], moves.options.first[task + 1]):
        processor, work = moves.options.items[option], moves.run_time[option]
        ready, rest = (
            _linked_on(graph, heads, task, processor, work),
            _linked_on(graph, tails, task, processor, work),
        )
        waste = (work - graph.work[task]) * pick.thrift >> 4
        pick.steps += 2
        if processor == own or ready + work + rest + waste > pick.price:
            continue
        # What ends by the time that the task is ready cannot follow it, and nothing later can precede it.
        ring, before, limit = count + processor, moves.near[option], heads.linked[task]
        if before >= count or graph.processor[before] != processor:
            before = ring
        while before != ring and heads.reach[before] > limit:
            before = heads.neighbour[before]
        after = tails.neighbour[before]
        while after != ring and heads.reach[after] <= limit:
            before, after = after, tails.neighbour[after]
        moves.near[option] = before
        is_banned = moves.banned_until[ban_of(task, ring)] > pick.now
        pick.steps += 8
        for _ in range(_FARTHEST):
            pick.steps += 3
            start = max(ready, heads.reach[before] + setup_between(graph, processor, before, task))
            tail = max(rest, tails.reach[after] + setup_between(graph, processor, task, after))
            price = max(start + work + tail, left)
            if _is_picked(moves, price + waste, is_banned and price >= pick.record):
                pick.task, pick.option, pick.before = task, option, before
            if after == ring or tails.reach[after] <= tails.linked[task]:
                break
            before, after = after, tails.neighbour[after]


@inline
def _linked_on(graph: Graph, side: Side, task: int, processor: int, work: int) -> int:
    if not graph.gaps_vary:
        return side.linked[task]
    linked = side.edge[task]
    for link in range(side.first[task], side.first[task + 1]):
        linked = max(linked, side.reach[side.other[link]] + gap_on(graph, side, link, processor, work))
    return linked


@inline
def _is_picked(moves: Moves, price: int, is_banned: bool) -> bool:
    pick, price = moves.pick, NEVER if is_banned else price
    if price > pick.price:
        return False
    pick.equals = 1 + pick.equals * (price == pick.price)
    pick.price = price
    return pick.equals == 1 or below(moves.chance, pick.equals) == 0
