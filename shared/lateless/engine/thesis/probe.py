"""Bisects the maximum lateness with depth-first probes of a limited size."""

from collections.abc import Callable, Generator

from lateless.engine.reshape.mirror import mirrored, mirrors_exactly, turned_round
from lateless.engine.search import SLICE_STEPS, Search, Steps
from lateless.engine.thesis.depth_first import EXHAUSTED, FOUND, OPEN, explore, new_tree
from lateless.instance.model import Instance, has_identical_processors


def node_steps(instance: Instance) -> int:
    choices = 1 if has_identical_processors(instance) else len(instance.speed_class)
    return 10 + 2 * (len(instance.duration) * choices + len(instance.speed_class))


def probe(search: Search) -> Steps:
    for nodes in bisect_with_probes(search):
        yield nodes * node_steps(search.instance) + 10_000


def bisect_with_probes(search: Search, allowance: Callable[[int], int] = int) -> Steps:
    """Yields nodes; `allowance` may cut a slice short. The bound goes first, being most often the optimum."""
    sides = [search.tight]
    if mirrors_exactly(search.tight):
        sides.append(mirrored(search.tight))
    most_nodes = 2 * len(search.tight.duration) + 100
    while not search.proven:
        low = lateness = search.lower_bound
        while low < search.value:
            if search.target is not None and low <= search.target < search.value:
                lateness = search.target
            for side in sides:
                if (yield from _probe(search, side, lateness, most_nodes, allowance)):
                    break
            low = (
                max(low, search.lower_bound)
                if search.value <= lateness
                else max(lateness + 1, search.lower_bound)
            )
            lateness = (low + search.value - 1) // 2
        most_nodes *= 3


def _probe(
    search: Search, side: Instance, lateness: int, most_nodes: int, allowance: Callable[[int], int]
) -> Generator[int, None, bool]:
    """Says whether the question was answered."""
    tree = new_tree(side, lateness)
    while most_nodes > 0 and tree.cursor.verdict == OPEN:
        nodes = explore(side, tree, max(1, allowance(min(most_nodes, SLICE_STEPS // node_steps(side)))))
        most_nodes -= nodes
        if tree.cursor.verdict == FOUND:
            search.offer(tree.plan if side is search.tight else turned_round(side, tree.plan))
        elif tree.cursor.verdict == EXHAUSTED:
            search.raise_bound(lateness + 1)
        yield nodes
    return tree.cursor.verdict != OPEN
