import json

import pytest

import lateless
from lateless.engine.pace import Pace
from lateless.engine.prove.tardiness.complete import CompleteSearch
from lateless.engine.reshape.kinds import matters
from lateless.engine.thesis import yalaoui_chu_rules as rules
from tests.support.data import DATA, needs_data
from tests.support.tardiness import finish, plain_case, poorly_started, random_problem

RULE_SETS = {
    "theorem 2": rules.THEOREM_2,
    "theorem 3": rules.THEOREM_3,
    "theorem 4": rules.THEOREM_4,
    "theorems 1 to 4": rules.THEOREMS & ~rules.THEOREM_5,
    "theorem 5": rules.THEOREM_5,
    "MSPTL": rules.MSPTL,
    "Azizoglu and Kirca": rules.AZIZOGLU_KIRCA,
    "all": rules.ALL_RULES,
}


def searched(problem, rule_set):
    """The value and the nodes, with no starting rule to hide a wrong cut."""
    search, number = poorly_started(problem)
    tree = CompleteSearch(search, Pace(search), matters(search.instance), rule_set)
    finish(tree.exhaust(search.value))
    assert search.proven
    return number(search.value), tree.nodes


@pytest.mark.parametrize("name", RULE_SETS)
def test_each_rule_keeps_the_optimum(name):
    for seed in range(400):
        problem, best = plain_case(seed)
        assert searched(problem, RULE_SETS[name])[0] == best, seed


def test_each_rule_saves_nodes_and_keeps_the_optimum_of_larger_cases():
    problems = [random_problem(seed, 9, 2 + seed % 3, longest=(3, 8, 30)[seed % 5 % 3]) for seed in range(45)]
    values, nodes = zip(*(searched(problem, 0) for problem in problems), strict=True)
    for name, rule_set in RULE_SETS.items():
        pruned_values, pruned_nodes = zip(*(searched(problem, rule_set) for problem in problems), strict=True)
        assert pruned_values == values, name
        assert sum(pruned_nodes) < sum(nodes), name


def test_it_agrees_with_exhaustive_search():
    for seed in range(1000):
        problem, best = plain_case(seed)
        result = lateless.solve(problem, algorithm="yalaoui-chu")
        assert (result.status, result.value) == ("optimal", best), seed


def test_equal_tasks_do_not_rule_each_other_out():
    tasks = [{"id": index, "duration": 2 + index // 4, "due": 3} for index in range(7)]
    problem = {"processors": 2, "objective": "total_tardiness", "tasks": tasks[::-1]}
    assert searched(problem, rules.ALL_RULES)[0] == searched(problem, 0)[0] == 17


@pytest.mark.parametrize("iterations", [1, 30, 1200, 3000])
def test_stopped_early_it_keeps_its_budget_and_a_true_bound(iterations):
    problem = random_problem(3, 18, 3)
    best = lateless.solve(problem, iterations=10**6)
    result = lateless.solve(problem, algorithm="yalaoui-chu", iterations=iterations)
    assert best.status == "optimal"
    assert 0 < result.lower_bound <= best.value <= result.value
    assert result.search.iterations <= iterations


def test_it_takes_a_large_problem():
    result = lateless.solve(random_problem(0, 20_000, 8), algorithm="yalaoui-chu", iterations=50)
    assert (result.status, result.search.stopped_by) == ("feasible", "iterations")


@needs_data
def test_it_proves_published_optima():
    lines = (DATA / "data" / "tanaka-araki" / "n20.jsonl").read_text().splitlines()
    proven = 0
    for case in map(json.loads, lines[::113]):
        result = lateless.solve(case["problem"], algorithm="yalaoui-chu", iterations=50_000)
        assert result.lower_bound <= case["optimum"] <= result.value, case["name"]
        proven += result.status == "optimal"
    assert proven >= 8
