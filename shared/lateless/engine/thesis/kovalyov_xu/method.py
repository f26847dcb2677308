"""The search as a series of steps, each at most one pass over the tasks, so that it can pause anywhere."""

from typing import NamedTuple

from lateless.engine.compiling.jit import State, inner, kernel
from lateless.engine.search import Search, Slices
from lateless.engine.structures.primitives import NEVER, copy
from lateless.engine.thesis.greedy import greedy
from lateless.engine.thesis.kovalyov_xu.bounds import SWEEPS, Load, Scratch, new_load, serial_bound, sweep
from lateless.engine.thesis.kovalyov_xu.delays import Question, choose_question, close_z, latest_task
from lateless.engine.thesis.kovalyov_xu.node import (
    Arcs,
    Node,
    new_arcs,
    new_node,
    tighten_releases,
    tighten_tails,
)
from lateless.engine.thesis.kovalyov_xu.strategies import (
    STRATEGIES,
    Draft,
    Lister,
    begin_draft,
    free_successors,
    new_draft,
    new_lister,
    pick,
    place,
)
from lateless.engine.thesis.kovalyov_xu.tree import Tree, advance, ask, least_open_bound, new_tree
from lateless.instance.arrays import Flags, ints
from lateless.instance.model import Instance, Plan

# A node's steps, in order.
_TIGHTEN, _SERIAL_BOUND, _FIRST_DRAFT = range(3)
_FIRST_SWEEP = _FIRST_DRAFT + len(STRATEGIES)
_BRANCH = _FIRST_SWEEP + SWEEPS

# About as many visits to a task as make a slice.
_SLICE = 50_000


class _Status(State):
    step: int
    depth: int
    nodes: int  # finished in this slice
    exhausted: int
    bound: int  # of the current node
    root_bound: int
    draft_value: int  # the best at the current node
    value: int  # the best of all
    cutoff: int  # only values below it are sought
    abandoned: int  # the least bound of a node that was too deep to branch


class _Pace(NamedTuple):
    steps: int  # in a slice
    placements: int  # in a step
    enough: int  # a value that ends the search
    all_available: int


def kovalyov_xu(search: Search) -> Slices:
    """The three strategies can trail far behind `greedy` on large problems, so that gets a turn too."""
    slices = branch_and_bound(search)
    for nodes in slices:
        yield nodes
        if nodes:
            break
    yield from greedy(search)
    yield from slices


def branch_and_bound(search: Search, most_levels: int | None = None) -> Slices:
    """By default there are levels enough to pin every task and, up to 64 tasks, to order every pair."""
    instance, count = search.instance, len(search.instance.duration)
    levels = 2 * count + 2000 if most_levels is None else most_levels
    tree, best, status = new_tree(instance, levels), Plan(ints(count), ints(count)), _Status()
    workspace = (
        new_arcs(instance, levels),
        new_node(instance),
        new_lister(instance),
        new_draft(count),
        new_load(instance),
        Scratch(ints(count), ints(count)),
        Question(),
    )
    pace = _pace(search)
    status.bound, status.abandoned = search.lower_bound, NEVER
    while not status.exhausted:
        status.value = search.value
        status.cutoff = search.value if search.target is None else min(search.value, pace.enough + 1)
        _explore(instance, *workspace, tree, best, status, pace, max(1, search.budget.allowance(pace.steps)))
        if status.value < search.value:
            search.offer(best)
        unexplored = NEVER if status.exhausted else least_open_bound(tree, status.depth, status.bound)
        search.raise_bound(max(status.root_bound, min(unexplored, status.abandoned, status.cutoff)))
        yield int(status.nodes)


def _pace(search: Search) -> _Pace:
    instance, count = search.instance, len(search.instance.duration)
    links = len(instance.successors.items) + len(instance.groups.items) + count * len(instance.speed_class)
    pass_cost = count + links // 8
    return _Pace(
        steps=max(1, _SLICE // pass_cost),
        placements=max(1, count * _SLICE // pass_cost),
        enough=-NEVER if search.target is None else max(-NEVER, min(search.target, NEVER - 1)),
        all_available=int(instance.available_from.max()),
    )


@kernel
def _explore(
    instance: Instance,
    arcs: Arcs,
    node: Node,
    lister: Lister,
    draft: Draft,
    load: Load,
    scratch: Scratch,
    question: Question,
    tree: Tree,
    best: Plan,
    status: _Status,
    pace: _Pace,
    most_nodes: int,
) -> None:
    status.nodes = 0
    for _ in range(pace.steps):
        step, bound = status.step, -NEVER
        if step == _TIGHTEN:
            status.draft_value = bound = NEVER
            if tighten_releases(instance, arcs, node, pace.all_available):
                bound = tighten_tails(instance.due, arcs, node)
        elif step == _SERIAL_BOUND:
            bound = serial_bound(instance.members, node, scratch, lister.pending)
        elif step < _FIRST_SWEEP:
            if lister.counts.placed == 0:
                begin_draft(instance, arcs, node, lister, draft)
            for _ in range(min(pace.placements, len(node.pin) - lister.counts.placed)):
                task = pick(node, lister, step - _FIRST_DRAFT)
                place(instance, lister, draft, task, node.pin[task])
                free_successors(arcs, node.unmet, lister, draft, task)
            if lister.counts.placed < len(node.pin):
                continue
            lister.counts.placed = 0
            _judge_draft(node, draft, load.member, question, best, status)
        elif step < _BRANCH:
            bound = sweep(node, load, scratch.spare, step - _FIRST_SWEEP)
        elif status.depth < len(tree.task):
            ask(instance, tree, status.depth, question, status.bound)
            status.depth += 1
        else:
            status.abandoned = min(status.abandoned, status.bound)
        status.bound = max(status.bound, bound)
        if status.depth == 0:
            status.root_bound = status.bound
        status.step += 1
        # The root is not cut short, so that there is a schedule even where the target is out of reach.
        if step == _BRANCH or (status.depth and status.bound >= status.cutoff):
            status.nodes += 1
            status.depth = advance(instance, arcs, node.pin, tree, status.depth, status.cutoff)
            if status.depth == 0:
                status.exhausted = 1
                return
            status.step, status.bound = _TIGHTEN, tree.bound[status.depth - 1]
        if status.nodes == most_nodes or status.value <= pace.enough:
            return


@inner
def _judge_draft(
    node: Node, draft: Draft, in_z: Flags, question: Question, best: Plan, status: _Status
) -> None:
    """The node's best draft gives Z and the question. The best draft of all is kept."""
    latest = latest_task(node, draft)
    value = draft.end[latest] + node.tail[latest]
    if value < status.draft_value:
        status.draft_value = value
        close_z(node, draft, latest, in_z)
        choose_question(node, draft, latest, question)
    if value < status.value:
        status.value, status.cutoff = value, min(status.cutoff, value)
        copy(draft.start, best.start)
        copy(draft.processor, best.processor)
