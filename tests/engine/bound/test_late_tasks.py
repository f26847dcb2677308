import heapq
import random

import lateless
from lateless.engine.bound.late_tasks import bound_late_tasks
from tests.support.every_start import EveryStart
from tests.support.mixtures import mixture
from tests.support.searches import new_search


def bound_of(problem):
    search, _ = new_search(problem)
    list(bound_late_tasks(search))
    return lateless.Problem.from_dict(problem).encoded.value_scale.number(search.lower_bound)


def test_no_schedule_is_below_the_bound():
    raised = 0
    for seed in range(200):
        problem = mixture(random.Random(seed), 3, ["late_tasks"])
        raised += (bound := bound_of(problem)) > 0
        assert not EveryStart(problem, 20).schedule_below(bound), seed
    assert raised > 80


def test_it_is_close_to_the_optimum_of_thousands_of_tasks_on_one_processor():
    draw = random.Random(1).randint
    tasks = [{"id": index, "duration": draw(1, 50), "due": draw(50, 30_000)} for index in range(3000)]
    # Moore and Hodgson's method is exact here.
    on_time, busy = [], 0
    for task in sorted(tasks, key=lambda task: task["due"]):
        heapq.heappush(on_time, -task["duration"])
        if (busy := busy + task["duration"]) > task["due"]:
            busy += heapq.heappop(on_time)
    fewest = len(tasks) - len(on_time)
    problem = {"processors": 1, "objective": "late_tasks", "tasks": tasks}
    assert 0.97 * fewest < bound_of(problem) <= fewest
    assert 0.7 * fewest < lateless.solve(problem, algorithm="greedy").lower_bound <= fewest


def test_a_scarce_resource_counts_where_processors_are_plenty():
    tasks = [{"id": index, "duration": 2, "due": 10, "uses": {"crew": 1 + index % 2}} for index in range(40)]
    problem = {"processors": "unlimited", "resources": [{"id": "crew", "capacity": 4}], "tasks": tasks}
    assert bound_of(problem | {"objective": "late_tasks"}) == 20
