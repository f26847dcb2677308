import json

import pytest

import lateless
from tests.support.data import DATA, needs_data
from tests.support.tardiness import random_problem, whole_model_case


def test_it_proves_the_optimum_of_small_cases():
    for seed in range(1000):
        problem, best = whole_model_case(seed)
        result = lateless.solve(problem)
        assert (result.status, result.value) == ("optimal", best), seed


def test_a_target_is_answered_truly():
    for seed in range(150):
        problem, best = whole_model_case(seed)
        assert lateless.solve(problem, target=best).meets_target is True, seed
        assert lateless.solve(problem, target=best - 0.001).meets_target is False, seed


@pytest.mark.parametrize("arcs", [False, True])
def test_the_same_budget_and_seed_give_the_same_schedule(arcs):
    problem = random_problem(0, 80, 4, weights=True, arcs=arcs)
    first, second, other = (lateless.solve(problem, iterations=800, seed=seed) for seed in (1, 1, 2))
    assert first.schedule == second.schedule != other.schedule


@pytest.mark.parametrize("traits", [{}, {"weights": True, "releases": True, "arcs": True}], ids=str)
def test_the_unit_of_time_changes_nothing(traits):
    problem, times = random_problem(0, 40, 3, **traits), {"duration", "release", "due"}
    tasks = [task | {key: task[key] * 1000 for key in times & task.keys()} for task in problem["tasks"]]
    plain, scaled = (lateless.solve(each, iterations=1000) for each in (problem, problem | {"tasks": tasks}))
    assert scaled.lower_bound == plain.lower_bound * 1000
    assert [row.start for row in scaled.schedule] == [row.start * 1000 for row in plain.schedule]


@pytest.mark.parametrize(
    "traits", [{}, {"longest": 86_400}, {"weights": True}, {"weights": True, "releases": True}], ids=str
)
def test_it_closes_most_of_the_greedys_gap(traits):
    problem = random_problem(0, 150, 5, **traits)
    greedy, result = lateless.solve(problem, algorithm="greedy"), lateless.solve(problem, iterations=10_000)
    assert greedy.lower_bound <= result.lower_bound <= result.value <= greedy.value
    assert result.gap < greedy.gap / 10


def test_a_far_origin_does_not_weaken_the_bound():
    problem = random_problem(0, 16, 3, weights=True)
    tasks = [task | {"release": 10**9, "due": task["due"] + 10**9} for task in problem["tasks"]]
    near, far = (lateless.solve(each, iterations=50_000) for each in (problem, problem | {"tasks": tasks}))
    assert (far.status, far.value) == ("optimal", near.value)


@needs_data
def test_it_reaches_and_proves_published_optima():
    lines = (DATA / "data" / "tanaka-araki" / "n20.jsonl").read_text().splitlines()
    proven = 0
    for case in map(json.loads, lines[::38]):
        result = lateless.solve(case["problem"], iterations=50_000)
        assert result.lower_bound <= case["optimum"] == result.value, case["name"]
        proven += result.status == "optimal"
    assert proven >= 29
