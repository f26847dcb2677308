"""Each method of the anytime search on its own, from a poor plan."""

from itertools import islice

import pytest

from benchmarks import cases
from lateless.engine.build.branch_first import hurry
from lateless.engine.build.without_idling import dispatch
from lateless.engine.improve.justification import justify
from lateless.engine.improve.window_annealing import balance
from lateless.engine.prove.learning import prover
from lateless.engine.prove.learning.prover import prove
from lateless.engine.thesis.greedy import greedy
from lateless.engine.thesis.probe import bisect_with_probes
from tests.support.cases import FEATURES, IDENTICAL, small_problem
from tests.support.searches import plan_faults, run, started_search
from tests.support.solved import CASES, solved_case


def test_the_learning_search_agrees_with_exhaustive_search():
    for seed in range(CASES):
        problem, best = solved_case(seed)
        search, number = started_search(problem)
        run(search, prove)
        assert number(search.lower_bound) == number(search.value) == best, seed
        assert not plan_faults(problem, search), seed


@pytest.mark.parametrize("clauses", [6000, 40], ids=["roomy", "forgetful"])
def test_the_learning_search_agrees_with_the_tree_beyond_the_reach_of_exhaustive_search(clauses, monkeypatch):
    monkeypatch.setattr(prover, "_LEARNED_CLAUSES", clauses)
    settled = 0
    for seed in range(300):
        problem = small_problem(seed, "max_lateness", FEATURES if seed % 2 else IDENTICAL, 11, 4)
        searches = [started_search(problem)[0] for _ in range(2)]
        for search, method in zip(searches, (prove, bisect_with_probes), strict=True):
            run(search, method, 100)
        assert max(each.lower_bound for each in searches) <= min(each.value for each in searches), seed
        settled += all(each.proven for each in searches)
    assert settled > 200


@pytest.mark.parametrize(("method", "least_share"), [(justify, 0.9), (balance, 0.6), (dispatch, 0.5)])
def test_the_local_searches_offer_valid_plans_and_find_most_optima(method, least_share):
    reached = 0
    for seed in range(400):
        problem, best = solved_case(seed)
        search, number = started_search(problem)
        run(search, method, 6)
        assert not plan_faults(problem, search), seed
        assert number(search.value) >= best, seed
        reached += number(search.value) == best
    assert reached >= least_share * 400


@pytest.mark.parametrize("method", [justify, balance])
@pytest.mark.parametrize("kind", [cases.windows, cases.graph, cases.mixed, cases.workflow])
def test_the_local_searches_improve_larger_greedy_plans_and_keep_them_valid(method, kind):
    gains = 0
    for seed in range(6):
        problem = kind(150, 5, seed=seed)
        search, _ = started_search(problem)
        run(search, greedy)
        first = search.value
        run(search, method, 60)
        assert not plan_faults(problem, search)
        gains += search.value < first
    assert gains


def test_long_sequences_are_balanced_at_a_gathering_task():
    problem = cases.workflow(3000, 4, seed=1)
    search, _ = started_search(problem)
    run(search, greedy)
    first = search.value
    run(search, balance, 40)
    assert search.value < first
    assert not plan_faults(problem, search)


def test_hurrying_one_branch_fills_the_wait_for_the_other():
    tasks = []
    for branch in "ab":
        parts = [f"{branch}{index}" for index in range(8)]
        tasks += [{"id": name, "duration": 10} for name in parts]
        tasks.append({"id": branch, "duration": 10, "after": parts})
        tasks += [{"id": f"after {name}", "duration": 10, "after": [branch]} for name in [*parts, branch]]
    problem = {"processors": 4, "tasks": tasks}
    search, _ = started_search(problem)
    run(search, greedy)
    first = search.value
    run(search, hurry, 100)
    assert search.value < first
    assert not plan_faults(problem, search)


def test_dispatching_leaves_valid_plans_after_taking_choices_back():
    for seed in range(300):
        problem = small_problem(seed, most_tasks=40, most_processors=5)
        search, _ = started_search(problem)
        for _ in islice(dispatch(search), 10):
            assert not plan_faults(problem, search), seed
            # Makes the next plan count as the best, whatever its value.
            search.value += 10**6


def test_dispatching_keeps_a_full_shop_from_falling_behind():
    problem = cases.mixed(5000, 8)
    search, _ = started_search(problem)
    run(search, greedy)
    first = search.value
    run(search, dispatch, 30)
    assert search.value < 0.6 * first
    assert not plan_faults(problem, search)
