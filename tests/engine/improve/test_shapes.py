"""The methods for lanes, shops and projects, each on its own from a poor schedule."""

import random
from functools import cache
from itertools import islice

import numpy as np
import pytest

import lateless
from lateless.engine.build.under_rules import IN_ORDER, build_list
from lateless.engine.improve.lanes.annealing import anneal
from lateless.engine.improve.project.breeding import breed
from lateless.engine.improve.shapes import shape_of
from lateless.engine.improve.shop.relinking import relink
from lateless.result.schedule_check import schedule_faults
from lateless.result.timing import timing_of
from tests.support.mixtures import mixture
from tests.support.searches import new_search

METHODS = {"lanes": anneal, "shop": relink, "project": breed}
each_shape = pytest.mark.parametrize("shape", METHODS)


@cache
def problem_of(shape, seed, tasks):
    """A mixture of all the rules that the shape takes."""
    chance = random.Random(seed)
    while True:
        problem = mixture(
            chance, tasks, ("makespan", "max_lateness", "total_tardiness")[: 2 + (shape == "lanes")]
        )
        for holder in (*problem.get("resources", ()), *problem["processors"]):
            if isinstance(holder, dict):
                holder.pop("calendar", None)
        for field in () if shape == "project" else ("resources", "exclusions"):
            problem.pop(field, None)
        for task in problem["tasks"]:
            for field in ("fixed", "pause", "uses" * (shape != "project"), "after" * (shape == "lanes")):
                task.pop(field, None)
            for link in task.get("after", ()):
                link.pop("elapsed", None)
        if shape_of(new_search(problem)[0]) == shape:
            return problem


def searched(shape, problem, slices, **options):
    """Every plan that the method offers must be valid, also one that is not kept."""
    search, _ = new_search(problem, tie_break="none", **options)
    for _ in build_list(search, search.instance.order, IN_ORDER):
        pass
    parsed, keep = lateless.Problem.from_dict(problem), search.offer

    def offer(plan):
        assert not list(schedule_faults(parsed, timing_of(parsed.encoded, plan)))
        return keep(plan)

    search.offer, first = offer, search.value
    for _ in islice(METHODS[shape](search), slices):
        pass
    return search, first, parsed.encoded.value_scale.number(search.value)


@each_shape
def test_its_plans_are_valid_and_better_on_mixtures(shape):
    outcomes = [searched(shape, problem_of(shape, seed, 24), 6) for seed in range(50)]
    assert sum(search.value < first for search, first, _ in outcomes) >= 35


@each_shape
def test_it_nearly_always_reaches_the_optimum_of_small_cases(shape):
    reached = 0
    for seed in range(50):
        problem = problem_of(shape, seed, 6)
        best, value = lateless.solve(problem, tie_break="none"), searched(shape, problem, 12)[2]
        assert best.status == "optimal"
        assert value >= best.value, seed
        reached += value == best.value
    assert reached >= 47


@each_shape
def test_a_seed_gives_the_same_schedule_again(shape):
    problem = problem_of(shape, 1, 40)
    one, other = (searched(shape, problem, 8, seed=5)[0].plan for _ in range(2))
    assert np.array_equal(one, other)


def test_resources_that_fill_several_words_are_all_kept():
    chance, names = random.Random(0), [f"r{index}" for index in range(12)]
    tasks = [
        {
            "id": index,
            "duration": chance.randint(1, 9),
            "uses": {name: chance.randint(1, 900_001) for name in chance.sample(names, 3)},
        }
        for index in range(40)
    ]
    resources = [{"id": name, "capacity": 1_000_003} for name in names]
    problem = {"processors": "unlimited", "objective": "makespan", "resources": resources, "tasks": tasks}
    search, first, _ = searched("project", problem, 8)
    assert search.value < first


@pytest.mark.parametrize(
    "change",
    [{"pause": False}, {"fixed": {"start": 5, "processor": 0}}],
)
def test_no_shape_takes_time_off_or_pins(change):
    tasks = [{"id": index, "durations": {"0": 2 + index, "1": 4 - index}} for index in range(3)]
    problem = {"processors": 2, "objective": "makespan", "calendar": {"off": [[1, 2]]}, "tasks": tasks}
    assert shape_of(new_search(problem)[0]) == "lanes"
    assert shape_of(new_search(problem | {"tasks": [tasks[0] | change, *tasks[1:]]})[0]) == "other"
