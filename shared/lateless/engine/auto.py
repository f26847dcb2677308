"""`auto`: an exact method where one fits and pays. Otherwise the greedy's plan, then the methods in turn."""

from itertools import islice

from lateless.engine.methods import LATENESS, load, run_methods, size_of
from lateless.engine.search import Search, Slices
from lateless.engine.thesis.greedy import greedy
from lateless.problem.algorithms import fits

_LEAST_STEPS_AN_ITERATION = 4000


def auto(search: Search) -> Slices:
    is_plain_lateness = search.is_plain and search.objective in LATENESS
    if is_plain_lateness and fits("brucker-garey-johnson", search.instance, search.objective):
        yield from load("thesis.brucker_garey_johnson:brucker_garey_johnson")(search)
        return
    # A few rounds of justification settle most small problems sooner than the greedy's other passes.
    is_small = is_plain_lateness and len(search.instance.due) <= 1000
    yield from greedy(search, islice(load("improve.justification:justify")(search), 2) if is_small else ())
    size = iteration_steps(search)
    for steps in run_methods(search):
        yield steps / size


def iteration_steps(search: Search) -> int:
    """An iteration is about the work of building one schedule."""
    size = size_of(search.instance)
    return max(
        size // 6 if search.is_plain and search.objective not in LATENESS else size, _LEAST_STEPS_AN_ITERATION
    )
