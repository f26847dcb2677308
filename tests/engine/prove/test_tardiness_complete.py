"""The tree search on its own, from a poor schedule, so that no local search can hide a wrong cut."""

import pytest

from lateless.engine.bound.lagrangian import Relaxation
from lateless.engine.pace import Pace
from lateless.engine.prove.tardiness.complete import CompleteSearch
from lateless.engine.reshape.kinds import matters
from lateless.engine.thesis.yalaoui_chu_rules import THEOREM_5
from tests.support.cases import small_problem
from tests.support.tardiness import finish, poorly_started, whole_model_case


def searched(problem, rules, priced):
    search, number = poorly_started(problem)
    pace = Pace(search)
    tree = CompleteSearch(search, pace, matters(search.instance), rules)
    if priced:
        helper, _ = poorly_started(problem)
        relaxation = Relaxation(helper, pace)
        finish(relaxation.tighten())
        finish(tree.take_prices(relaxation))
    finish(tree.raise_bound())
    return number(search.lower_bound), number(search.value)


@pytest.mark.parametrize(
    ("rules", "priced", "cases"), [(0, False, 500), (THEOREM_5, False, 1000), (THEOREM_5, True, 300)]
)
def test_it_finds_and_proves_the_optimum(rules, priced, cases):
    for seed in range(cases):
        problem, best = whole_model_case(seed)
        assert searched(problem, rules, priced) == (best, best), seed


def test_dominance_and_prices_change_no_optimum_of_larger_cases():
    for seed in range(60):
        problem = small_problem(seed, "total_tardiness", most_tasks=9)
        assert searched(problem, THEOREM_5, True) == searched(problem, 0, False), seed
