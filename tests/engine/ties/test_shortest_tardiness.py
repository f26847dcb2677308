import pytest

import lateless
from tests.support.cases import small_problem
from tests.support.exhaustive import best
from tests.support.tardiness import random_problem


@pytest.mark.parametrize(
    ("algorithm", "traits", "cases"),
    [("auto", {}, 400), ("yalaoui-chu", {"features": ("zero", "undated")}, 150)],
)
def test_it_finds_the_shortest_of_the_best_schedules(algorithm, traits, cases):
    for seed in range(cases):
        problem = small_problem(seed, "total_tardiness", most_tasks=6, **traits)
        result = lateless.solve(problem, algorithm=algorithm, tie_break="makespan")
        assert (result.value, result.metrics.makespan) == best(problem), seed
        assert result.search.stopped_by == "proof", seed


@pytest.mark.parametrize("arcs", [False, True])
def test_it_shortens_a_large_schedule_at_no_cost(arcs):
    problem = random_problem(0, 500, 12, arcs=arcs)
    for task in problem["tasks"]:
        task["due"] += 10_000
    plain = lateless.solve(problem, algorithm="els-nd", rule="due")
    result = lateless.solve(problem, tie_break="makespan")
    even = sum(task["duration"] for task in problem["tasks"]) / 12
    assert plain.value == result.value == 0
    assert result.metrics.makespan < even + 5 < plain.metrics.makespan
