import lateless
from benchmarks import cases
from lateless.engine.build.by_tardiness import dispatch
from lateless.engine.pace import Pace
from lateless.engine.reshape.compaction import compact
from lateless.engine.search import UNKNOWN
from tests.support.tardiness import finish, poorly_started, random_problem, whole_model_case


def dispatched(problem):
    search, number = poorly_started(problem)
    search.value = UNKNOWN
    finish(dispatch(search, Pace(search)))
    return search, number(search.value)


def test_its_schedules_are_valid_and_have_no_needless_waiting():
    for seed in range(1000):
        problem, best = whole_model_case(seed)
        search, value = dispatched(problem)
        assert value >= best, seed
        assert (compact(search.instance, search.plan).start == search.plan.start).all(), seed


def test_a_light_task_inherits_the_weight_that_waits_for_it():
    tasks = [
        {"id": "other", "duration": 2, "due": 0, "weight": 2},
        {"id": "light", "duration": 2, "due": 0},
        {"id": "heavy", "duration": 1, "due": 0, "weight": 20, "after": ["light"]},
    ]
    assert dispatched({"processors": 1, "objective": "total_tardiness", "tasks": tasks})[1] == 2 + 60 + 10


def test_it_halves_the_greedys_value_with_weights_and_with_speeds():
    mixed = cases.mixed(12_000, 8) | {"objective": "total_tardiness"}
    for problem in random_problem(0, 2000, 8, weights=True, arcs=True), mixed:
        assert dispatched(problem)[1] < lateless.solve(problem, algorithm="greedy").value / 2
