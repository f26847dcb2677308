"""The method on its own, from a poor schedule, so that no local search can hide a wrong cut."""

import functools

from lateless.engine.bound.lagrangian import Relaxation
from lateless.engine.pace import Pace
from lateless.engine.prove.tardiness import partition
from lateless.engine.prove.tardiness.from_the_back import solve_from_the_back
from lateless.engine.reshape.kinds import matters
from tests.support.cases import small_problem
from tests.support.exhaustive import optimum
from tests.support.searches import plan_faults
from tests.support.tardiness import finish, poorly_started, random_problem


def solved(problem, fitted=False):
    """The bound and the value, or None if the method does not take the problem."""
    (search, number), (helper, _) = poorly_started(problem), poorly_started(problem)
    chosen, pace = matters(search.instance), Pace(search)
    if not partition.can_partition(search.instance, chosen):
        return None
    relaxation = Relaxation(helper, pace)
    if fitted:
        finish(relaxation.tighten())
    finish(solve_from_the_back(search, pace, chosen, relaxation))
    assert not plan_faults(problem, search)
    return number(search.lower_bound), number(search.value)


def over_all_sets(tasks):
    @functools.cache
    def least(chosen):
        end = sum(tasks[index]["duration"] for index in chosen)
        costs = (
            least(chosen - {last}) + tasks[last]["weight"] * max(end - tasks[last]["due"], 0)
            for last in chosen
        )
        return min(costs, default=0)

    return least(frozenset(range(len(tasks))))


def test_it_agrees_with_exhaustive_search():
    taken = 0
    for seed in range(300):
        problem = small_problem(seed, "total_tardiness", ("zero", "undated", "weight"), most_tasks=6)
        if outcome := solved(problem := problem | {"processors": 1}, fitted=seed % 8 == 0):
            taken += 1
            assert outcome == (optimum(problem),) * 2, seed
    assert taken > 150


def test_it_agrees_with_a_table_of_all_sets_on_larger_cases_with_ties():
    for seed in range(90):
        problem = random_problem(seed, 10, 1, longest=(3, 10, 86_400)[seed % 3], weights=True)
        best, opens = over_all_sets(problem["tasks"]), 50 * (seed % 2)
        problem["processors"] = [{"id": 0, "available_from": opens}]
        for task in problem["tasks"]:
            task["due"] += opens
        assert solved(problem, fitted=seed % 5 == 0) == (best, best), seed


def test_out_of_room_it_claims_nothing(monkeypatch):
    problem = random_problem(0, 13, 1, weights=True)
    bound, value = solved(problem)
    assert 0 < bound == value
    monkeypatch.setattr(partition, "_TABLE_BITS", (2,))
    assert solved(problem)[0] == 0
