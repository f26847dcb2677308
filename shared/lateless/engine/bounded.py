"""`bounded`: the thesis's bounded-iteration search (section 5), started from the greedy.

It asks whether a schedule with a maximum lateness of at most L exists, searches depth first for a
limited number of nodes, and bisects L. Unlike in the thesis, a probe that runs out of nodes proves
nothing: only an exhausted tree raises the bound. Each probe is tried on the mirrored problem too.
While budget is left, the bisection is repeated with more nodes a probe. An iteration is a node.
"""

from lateless.engine.greedy import greedy
from lateless.engine.load_bound import sweep_resources
from lateless.engine.probe import bisect_with_probes
from lateless.engine.search import SLICE_STEPS, Search, Slices

# The full sweep for overloads is quadratic; on large problems this much of it is done.
_SWEEP_STEPS = 30 * SLICE_STEPS


def bounded(search: Search) -> Slices:
    yield from greedy(search)
    swept = 0
    for steps in sweep_resources(search):
        yield 0
        if (swept := swept + steps) > _SWEEP_STEPS:
            break
    yield from bisect_with_probes(search, search.budget.allowance)
