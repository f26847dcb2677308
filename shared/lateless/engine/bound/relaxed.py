"""Searches the instance without its rules. Whatever bound holds there holds with them too."""

from lateless.engine.methods import run_methods
from lateless.engine.search import Search, Steps
from lateless.engine.thesis.greedy import greedy


def bound_by_relaxing(search: Search) -> Steps:
    is_sum = search.objective == "total_tardiness"
    # For a sum, each task's own due counts.
    instance = search.tight._replace(due=search.instance.due) if is_sum else search.tight
    relaxed = search.part(instance, objective=search.objective)
    pass_steps = 20_000 + 30 * len(instance.due)
    for method in ((pass_steps for _ in greedy(relaxed)), run_methods(relaxed)):
        for steps in method:
            search.raise_bound(relaxed.lower_bound)
            if relaxed.fullest and relaxed.fullest.bound >= search.lower_bound:
                search.fullest = relaxed.fullest
            yield steps
            if relaxed.value <= search.lower_bound:
                return
        search.raise_bound(relaxed.lower_bound)
