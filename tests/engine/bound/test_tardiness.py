import pytest

from lateless.engine.bound.lagrangian import Relaxation
from lateless.engine.bound.tardiness import makespan_bound, quick_bound
from lateless.engine.pace import Pace
from tests.support.cases import small_problem
from tests.support.exhaustive import optimum
from tests.support.tardiness import finish, poorly_started, random_problem, whole_model_case


def lagrangian_bound(problem):
    search, number = poorly_started(problem)
    finish(Relaxation(search, Pace(search)).tighten())
    return number(search.lower_bound), number(search.value)


def test_the_quick_bound_is_true_and_often_exact():
    exact = 0
    for seed in range(1000):
        problem, best = whole_model_case(seed)
        search, number = poorly_started(problem)
        bound = number(quick_bound(search.instance, search.windows))
        assert bound <= best, seed
        exact += bound == best
    assert exact > 350


def test_the_quick_bound_sees_the_queue():
    tasks = [{"id": index, "duration": 2, "due": 2, "weight": 3} for index in range(4)]
    search, number = poorly_started({"processors": 1, "objective": "total_tardiness", "tasks": tasks})
    assert number(quick_bound(search.instance, search.windows)) == 3 * (2 + 4 + 6)


def test_the_makespan_bound_is_true():
    for seed in range(300):
        problem = small_problem(seed, "makespan", most_tasks=6)
        search, number = poorly_started(problem)
        assert number(makespan_bound(search.instance, search.windows)) <= optimum(problem), seed


def test_the_lagrangian_bound_is_true_and_mostly_close():
    close = 0
    for seed in range(300, 600):
        problem, best = whole_model_case(seed)
        bound, value = lagrangian_bound(problem)
        assert bound <= best <= value, seed
        close += bound >= 0.9 * best
    assert close > 240


@pytest.mark.parametrize("seed", range(20))
def test_the_lagrangian_bound_survives_numbers_near_the_limit(seed):
    longest, heaviest = [(10**14, 10), (10**9, 10**7), (10**12, 10**4), (3, 10**14)][seed % 4]
    problem = random_problem(seed, 6, 2, longest, weights=True, releases=seed % 3 == 0, arcs=seed % 5 < 2)
    for task in problem["tasks"]:
        task["weight"] = task["weight"] * heaviest // 10 + task["id"]
    bound, _ = lagrangian_bound(problem)
    assert optimum(problem) / 4 <= bound <= optimum(problem) * (1 + 1e-15)


def test_prices_fitted_on_a_sample_bound_a_large_problem_closely():
    search, _ = poorly_started(random_problem(1, 8000, 400, weights=True))
    pace = Pace(search)
    for work in Relaxation(search, pace).tighten():
        pace.charge(work)
        if search.lower_bound > 0.9 * search.value:
            break
    assert 0.9 * search.value < search.lower_bound <= search.value
