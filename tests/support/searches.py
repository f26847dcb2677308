"""A `Search` for tests that run one method of the engine without the driver."""

import math
from itertools import islice

import numpy as np

import lateless
from lateless import solver
from lateless.engine.budget import Budget, Stopwatch
from lateless.engine.reshape.compaction import compact
from lateless.engine.reshape.windows import chain_bound
from lateless.engine.thesis.els import els
from lateless.instance.model import ends
from lateless.result.schedule_check import schedule_faults
from lateless.result.timing import Timing


def new_search(document, should_stop=None, **options):
    """A search without a budget, and the function that turns its ticks into the document's numbers."""
    problem = lateless.Problem.from_dict(document, **options)
    budget = Budget(math.inf, math.inf, Stopwatch(), should_stop)
    search = solver.new_search(problem, budget)
    search.target = None
    return search, problem.encoded.scale.number


def started_search(document, **options):
    """The same, holding a poor plan and the chain bound, so that a method has all the work left to do."""
    search, number = new_search(document, **options)
    instance, tasks = search.instance, len(search.instance.due)
    search.offer(els(instance, search.windows, np.arange(tasks)[::-1].copy(), insert_idle=False))
    search.raise_bound(chain_bound(instance, search.windows))
    return search, number


def run(search, method, most_slices=10_000):
    """Runs `method` until it ends or the search is settled."""
    if not search.proven:
        for _ in islice(method(search), most_slices):
            if search.proven:
                break


def plan_faults(document, search):
    plan = compact(search.instance, search.plan)
    busy = search.instance.duration > 0
    # Only milestones lack their processor before compacting, so all else is checked as it was offered.
    plan.processor[busy], plan.start[:] = search.plan.processor[busy], search.plan.start
    timing = Timing(plan.start, ends(search.instance, plan), plan.processor)
    return list(schedule_faults(lateless.Problem.from_dict(document), timing))
