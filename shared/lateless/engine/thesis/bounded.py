"""`bounded`: the thesis's bounded-iteration search (section 5), started from the greedy.

It asks whether a schedule with a maximum lateness of at most L exists, searches depth first for a
limited number of nodes, and bisects L. Unlike in the thesis, a probe that runs out of nodes proves
nothing: only an exhausted tree raises the bound. Each probe is tried on the mirrored problem too.
While budget is left, the bisection is repeated with more nodes a probe. An iteration is a node.

The tree's pruning does not hold under rules. There the learning search answers the same question, and
an iteration is the work of a node.
"""

from lateless.engine.bound.overload import sweep_briefly
from lateless.engine.methods import load
from lateless.engine.search import SLICE_STEPS, Search, Slices
from lateless.engine.thesis.greedy import greedy
from lateless.engine.thesis.probe import bisect_with_probes, node_steps

_LEAST_STEPS_A_NODE = 1000


def bounded(search: Search) -> Slices:
    yield from greedy(search)
    for _ in sweep_briefly(search, 30 * SLICE_STEPS):
        yield 0
    if search.is_plain:
        yield from bisect_with_probes(search, search.budget.allowance)
    elif not search.proven:
        size = max(node_steps(search.instance), _LEAST_STEPS_A_NODE)
        yield from (steps / size for steps in load("prove.learning.prover:prove")(search))
