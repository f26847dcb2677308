"""A schedule as a graph: the links, and an arc from each task to the next on its processor.

Lags, transfers and set-ups are lengths of arcs. The value is the longest path from a release to a due.
A topological order is kept up, so a move recomputes only the heads after it and the tails before it.

The nodes are the tasks, then one for each processor, which closes its tasks to a ring, and last a node
that stands for no neighbour at all.
"""

from typing import NamedTuple

import numpy as np

from lateless.engine.compiling.jit import inline, inner
from lateless.engine.rules.machines import setup_time
from lateless.engine.structures.indexing import unsigned
from lateless.engine.structures.primitives import NEVER
from lateless.instance.arrays import IntGrid, Ints, ints, stable_order
from lateless.instance.model import Instance
from lateless.instance.rules import FROM_START, TO_END, Rules, Setups

LONG_AGO = -NEVER // 2
# The columns of `Side.terms`. OWN and OTHERS say whether the link passes over that task's run time.
_LAG, _TRANSFER, _OWN, _OTHERS, _TWIN = range(5)


class Side(NamedTuple):
    """The graph as seen from the releases, or with time reversed from the dues."""

    edge: Ints  # the release, or minus the due
    first: Ints  # each task's first link. One without any has a link to no node
    other: Ints  # by link: the task that comes first on this side
    gap: Ints  # by link: from the end of that to the start of this
    terms: IntGrid
    neighbour: Ints  # the node that comes first on the processor
    setup: Ints  # between the two
    linked: Ints  # the earliest start that edge and links allow
    reach: Ints  # the earliest end


class Sides(NamedTuple):
    heads: Side
    tails: Side


class Graph(NamedTuple):
    sides: Sides
    processor: Ints  # -1 for a milestone
    work: Ints
    order: Ints
    position: Ints
    marked: Ints
    spare: Ints
    setups: Setups
    gaps_vary: bool  # with the processors


def new_graph(instance: Instance, rules: Rules) -> Graph:
    count, links = len(instance.duration), rules.links
    nodes = count + len(instance.speed_class) + 1
    from_start, to_end = links.kind & FROM_START > 0, links.kind & TO_END > 0
    heads, head_place = _new_side(instance.release, links.later, links.earlier, nodes)
    tails, tail_place = _new_side(-instance.due, links.earlier, links.later, nodes)
    heads.terms[head_place] = np.column_stack((links.lag, links.transfer, to_end, from_start, tail_place))
    tails.terms[tail_place] = np.column_stack((links.lag, links.transfer, from_start, to_end, head_place))
    heads.reach[count:-1] = instance.available_from
    return Graph(
        sides=Sides(heads, tails),
        processor=ints(nodes),
        work=ints(nodes),
        order=ints(count),
        position=ints(nodes, -1),
        marked=ints(nodes),
        spare=ints(count),
        setups=rules.setups,
        gaps_vary=bool(links.transfer.any() or from_start.any() or to_end.any()),
    )


def _new_side(edge: Ints, owner: Ints, other: Ints, nodes: int) -> tuple[Side, Ints]:
    """With the place of each link."""
    bare = np.flatnonzero(np.bincount(owner, minlength=len(edge)) == 0)
    owners, others = np.concatenate((owner, bare)), np.concatenate((other, ints(len(bare), nodes - 1)))
    order = stable_order(owners)
    side = Side(
        edge=edge,
        first=owners[order].searchsorted(np.arange(len(edge) + 1)),
        other=others[order],
        gap=ints(len(order)),
        terms=np.full((len(order), _TWIN + 1), [0, 0, 0, 0, -1]),
        neighbour=ints(nodes, nodes - 1),
        setup=ints(nodes),
        linked=ints(nodes),
        reach=ints(nodes, LONG_AGO),
    )
    return side, order.argsort()[: len(owner)]


@inline
def setup_between(graph: Graph, processor: int, before: int, after: int) -> int:
    if len(graph.setups.size) == 0 or after >= len(graph.order):
        return 0
    return setup_time(graph.setups, processor, before if before < len(graph.order) else -1, after)


@inline
def gap_on(graph: Graph, side: Side, link: int, processor: int, work: int) -> int:
    """If the link's own task ran on `processor`, for `work`."""
    terms, other = side.terms, side.other[link]
    gap = terms[link, _LAG] + terms[link, _TRANSFER] * (graph.processor[other] != processor)
    return gap - terms[link, _OWN] * work - terms[link, _OTHERS] * graph.work[other]


@inner
def measure_links(graph: Graph, task: int) -> None:
    for direction in range(2):
        side = graph.sides[direction]
        for link in range(side.first[task], side.first[task + 1]):
            if side.terms[link, _TWIN] >= 0:
                side.gap[link] = gap_on(graph, side, link, graph.processor[task], graph.work[task])
                graph.sides[1 - direction].gap[side.terms[link, _TWIN]] = side.gap[link]


@inline
def join(graph: Graph, processor: int, before: int, after: int) -> None:
    heads, tails = graph.sides
    heads.neighbour[after], tails.neighbour[before] = before, after
    heads.setup[after] = tails.setup[before] = setup_between(graph, processor, before, after)


@inner
def lay_out(graph: Graph) -> None:
    """Makes the arcs from `order`, `processor` and `work`."""
    heads, tails = graph.sides
    count = len(graph.order)
    for ring in range(count, len(graph.work) - 1):
        heads.neighbour[ring] = tails.neighbour[ring] = ring
    for position in range(count):
        task = graph.order[position]
        graph.position[task], processor = position, graph.processor[task]
        measure_links(graph, task)
        if processor >= 0:
            _insert(graph, task, processor, heads.neighbour[count + processor])


@inner
def _insert(graph: Graph, task: int, processor: int, before: int) -> None:
    after = graph.sides.tails.neighbour[before]
    join(graph, processor, before, task)
    join(graph, processor, task, after)


@inline
def sweep(side: Side, work: Ints, order: Ints, position: int, stop: int, step: int) -> None:
    """Finds the longest paths to the tasks from `position` to before `stop`."""
    reach = side.reach
    while position != stop:
        task = unsigned(order[unsigned(position)])
        link, end = side.first[task], side.first[task + unsigned(1)]
        linked = max(side.edge[task], reach[unsigned(side.other[unsigned(link)])] + side.gap[unsigned(link)])
        while link + 1 < end:
            link += 1
            linked = max(linked, reach[unsigned(side.other[unsigned(link)])] + side.gap[unsigned(link)])
        side.linked[task] = linked
        reach[task] = max(linked, reach[unsigned(side.neighbour[task])] + side.setup[task]) + work[task]
        position += step


@inline
def move(graph: Graph, task: int, processor: int, work: int, before: int) -> tuple[int, int]:
    """Puts `task` after the node `before`. Returns the first stale head and the last stale tail.

    Where that would close a cycle, it changes nothing and the range is empty.
    """
    heads, tails = graph.sides
    count, at = len(graph.order), graph.position[task]
    old_before, old_after, after = heads.neighbour[task], tails.neighbour[task], tails.neighbour[before]
    low = min(at, graph.position[after]) if after < count else at
    high = max(at, graph.position[before])
    join(graph, graph.processor[task], old_before, old_after)
    if low < high and not _carry(graph, int(low < at), task, low if low < at else high):
        _insert(graph, task, graph.processor[task], old_before)
        return count, -1
    _insert(graph, task, processor, before)
    graph.processor[task], graph.work[task] = processor, work
    if graph.gaps_vary:
        measure_links(graph, task)
    return low, high


@inline
def _carry(graph: Graph, direction: int, task: int, target: int) -> bool:
    """Moves `task` past the position `target`, with all that must follow it, unless the target must."""
    side, order, marked, step = graph.sides[direction], graph.order, graph.marked, 1 - 2 * direction
    origin = graph.position[task]
    marked[task], graph.spare[0], carried = 1, task, 1
    for position in range(origin + step, target + step, step):
        passed = order[position]
        follows = marked[side.neighbour[passed]]
        for link in range(side.first[passed], side.first[passed + 1]):
            follows |= marked[side.other[link]]
        marked[passed], graph.spare[carried] = follows, passed
        carried += follows
    is_free, place = not marked[order[target]], origin
    for position in range(origin, target + step if is_free else origin, step):
        passed = order[position]
        order[place], graph.position[passed] = passed, place
        place += step * (1 - marked[passed])
    for passed in graph.spare[:carried]:
        marked[passed] = 0
        if is_free:
            order[place], graph.position[passed] = passed, place
            place += step
    return is_free
