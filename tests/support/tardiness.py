"""Cases and a bare `Search` for testing the total-tardiness methods one at a time."""

import functools
import math
import random

import lateless
from lateless.engine.budget import Budget, Stopwatch
from lateless.engine.reshape.windows import tightened
from lateless.engine.search import Search
from lateless.engine.thesis.els import els
from tests.support.cases import small_problem
from tests.support.exhaustive import optimum


@functools.cache
def whole_model_case(seed):
    """A problem and its optimum."""
    problem = small_problem(seed, "total_tardiness", most_tasks=6)
    return problem, optimum(problem)


@functools.cache
def plain_case(seed):
    """A problem that `yalaoui-chu` takes, and its optimum."""
    problem = small_problem(seed, "total_tardiness", ("zero", "undated"), most_tasks=7, most_processors=4)
    return problem, optimum(problem)


def random_problem(seed, tasks, processors, longest=100, weights=False, releases=False, arcs=False):
    rng = random.Random(seed)
    span = tasks * longest // (2 * processors)
    rows = []
    for index in range(tasks):
        row = {"id": index, "duration": rng.randint(1, longest), "due": rng.randint(span // 5, span * 4 // 5)}
        if weights:
            row["weight"] = rng.randint(1, 10)
        if releases:
            row["release"] = rng.randint(0, row["due"])
        if arcs and index and rng.random() < 0.5:
            row["after"] = [rng.randrange(index)]
        rows.append(row)
    return {"processors": processors, "objective": "total_tardiness", "tasks": rows}


def poorly_started(document, **options):
    """A search whose schedule takes no notice of the dues, and a function from its values to the user's."""
    problem = lateless.Problem.from_dict(document, **options)
    instance = problem.encoded.instance
    budget = Budget(math.inf, math.inf, Stopwatch(), None)
    search = Search(instance, problem.objective, problem.options, budget, None)
    search.offer(els(instance, tightened(instance), instance.order, False))
    return search, problem.encoded.value_scale.number


def finish(slices):
    """Runs a generator, and gives what it returns."""
    try:
        while True:
            next(slices)
    except StopIteration as end:
        return end.value
