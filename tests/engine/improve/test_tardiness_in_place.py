from itertools import islice

import pytest

import lateless
from benchmarks import cases
from lateless.engine.improve.tardiness.in_place import trade
from lateless.engine.pace import Pace
from tests.support.searches import plan_faults
from tests.support.tardiness import poorly_started, whole_model_case

TARDINESS = {"objective": "total_tardiness"}


def traded(problem, slices):
    """The first value and the last. Every plan that is offered is checked, kept or not."""
    search, number = poorly_started(problem)
    first, pace, offer = search.value, Pace(search), search.offer

    def checked_offer(plan):
        best, search.plan = search.plan, plan
        assert plan_faults(problem, search) == []
        search.plan = best
        return offer(plan)

    search.offer = checked_offer
    for work in islice(trade(search, pace), slices):
        pace.charge(work)
    return number(first), number(search.value)


def test_its_plans_are_valid_on_small_cases_of_the_whole_model():
    improved = 0
    for seed in range(300):
        problem, best = whole_model_case(seed)
        first, value = traded(problem, 8)
        assert best <= value <= first, seed
        improved += value < first
    assert improved >= 30


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("generate", [cases.graph, cases.mixed])
def test_it_improves_a_fully_loaded_plan(generate, seed):
    first, value = traded(generate(600, 6, seed=seed) | TARDINESS, 40)
    assert value < 0.9 * first


def test_it_ends_at_once_where_no_task_takes_time():
    search, _ = poorly_started({"processors": 2, "tasks": [{"id": 0, "duration": 0, "due": 1}]} | TARDINESS)
    assert list(trade(search, Pace(search))) == []


def test_auto_trades_repeatably_on_many_tasks():
    problem = cases.mixed(800, 6, seed=1) | TARDINESS
    one, other = (lateless.solve(problem, iterations=3000, seed=4) for _ in range(2))
    assert list(one.schedule) == list(other.schedule)
    assert one.value < lateless.solve(problem, algorithm="greedy").value
