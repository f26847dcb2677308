"""The method on its own, from a poor schedule, so that no local search can hide a wrong cut."""

import numpy as np

import lateless
from lateless.engine.bound.lagrangian import Relaxation
from lateless.engine.pace import Pace
from lateless.engine.prove.tardiness import partition as module
from lateless.engine.prove.tardiness.partition import can_partition, partition
from lateless.engine.prove.tardiness.rebates import fit_rebates, rebates_of
from lateless.engine.reshape.kinds import matters
from tests.support.cases import small_problem
from tests.support.exhaustive import optimum
from tests.support.tardiness import finish, poorly_started, random_problem, whole_model_case


def partitioned(problem, fitted=False):
    """The bound and the value, or None if the method does not take the problem."""
    (search, number), (helper, _) = poorly_started(problem), poorly_started(problem)
    chosen, pace = matters(search.instance), Pace(search)
    if not can_partition(search.instance, chosen):
        return None
    relaxation = Relaxation(helper, pace)
    if fitted:
        finish(relaxation.tighten())
    finish(partition(search, pace, chosen, relaxation))
    return number(search.lower_bound), number(search.value)


def test_it_agrees_with_exhaustive_search():
    taken = 0
    for seed in range(600):
        problem = small_problem(seed, "total_tardiness", ("zero", "undated", "weight"), most_tasks=6)
        if outcome := partitioned(problem, fitted=seed % 8 == 0):
            taken += 1
            assert outcome == (optimum(problem),) * 2, seed
    assert taken > 300


def test_it_takes_no_problem_that_it_would_get_wrong():
    for seed in range(1000):
        problem, best = whole_model_case(seed)
        assert partitioned(problem) in (None, (best, best)), seed


def test_it_agrees_with_the_tree_search_on_larger_cases():
    for seed in range(15):
        problem = random_problem(seed, 13, 1 + seed % 5, longest=(4, 100, 86_400)[seed % 3])
        best = lateless.solve(problem, algorithm="yalaoui-chu", iterations=10**6)
        assert partitioned(problem, fitted=True) == (best.lower_bound, best.value), seed


def test_a_common_late_start_only_shifts_the_problem():
    problem = random_problem(0, 10, 3, weights=True)
    processors = [{"id": index, "available_from": 1000} for index in range(3)]
    tasks = [task | {"due": task["due"] + 1000} for task in problem["tasks"]]
    bound, value = partitioned(problem | {"processors": processors, "tasks": tasks})
    assert (bound, value) == partitioned(problem)


def test_out_of_room_it_claims_nothing(monkeypatch):
    problem = random_problem(0, 13, 2)
    bound, value = partitioned(problem)
    assert 0 < bound == value
    monkeypatch.setattr(module, "_TABLE_BITS", (4, 6))
    assert partitioned(problem)[0] == 0


def test_any_rebates_give_the_same_optimum(monkeypatch):
    def wild(members, surcharge, tasks, processors, gap, pace):
        yield 0
        return np.random.default_rng(len(members)).integers(-abs(gap) - 1, abs(gap) + 1, tasks)

    monkeypatch.setattr(module, "fit_rebates", wild)
    test_it_agrees_with_exhaustive_search()


def test_the_rebates_reach_the_bound_of_the_linear_program():
    # Three tasks on two processors: a pair and a single, at best 5 + 2.
    members, surcharge = np.array([3, 5, 6, 1, 2, 4]), np.array([9, 5, 8, 1, 2, 3]) * 1000
    fitting = fit_rebates(members, surcharge, 3, 2, 20_000, Pace(poorly_started(random_problem(0, 3, 2))[0]))
    rebate = finish(fitting)
    assert 6990 <= rebate.sum() + 2 * (surcharge - rebates_of(members, rebate)).min() <= 7000
