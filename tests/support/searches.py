"""A `Search` for tests that run one method of the engine without the driver."""

import math

import lateless
from lateless.engine.budget import Budget, Stopwatch
from lateless.engine.search import Search


def new_search(document, should_stop=None, **options):
    """A search without a budget, and the function that turns its ticks into the document's numbers."""
    problem = lateless.Problem.from_dict(document, **options)
    budget = Budget(math.inf, math.inf, Stopwatch(), should_stop)
    search = Search(problem._encoding.instance, problem.objective, problem.options, budget, None)
    return search, problem._encoding.scale.number
