import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lateless.engine.bound.ancestry import bound_by_ancestry
from lateless.engine.bound.energy import Load, Overload, new_ramps, raise_by_energy
from lateless.engine.bound.overload import quick_load_bound, sweep_resources
from lateless.engine.bound.packing import bound_by_packing
from tests.support.exhaustive import optimum
from tests.support.searches import run, started_search
from tests.support.solved import CASES, solved_case


def bound_of(problem, *methods):
    search, number = started_search(problem)
    for method in methods:
        run(search, method)
    return number(search.lower_bound)


@pytest.mark.parametrize(
    ("method", "least_gains"),
    [(quick_load_bound, 800), (sweep_resources, 1000), (bound_by_packing, 100), (bound_by_ancestry, 30)],
)
def test_no_bound_is_above_the_optimum(method, least_gains):
    gains = 0
    for seed in range(CASES):
        problem, best = solved_case(seed)
        bound = bound_of(problem, method)
        assert bound <= best, seed
        gains += bound > bound_of(problem)
    assert gains >= least_gains


def staged_problem(seed):
    """Two stages that fan out and gather, which is where ancestors matter."""
    rng = random.Random(seed)
    tasks, gate = [], []
    for stage in "ab":
        names = [f"{stage}{index}" for index in range(rng.randint(3, 4))]
        tasks += [{"id": name, "duration": rng.randint(1, 9), "after": gate} for name in names]
        tasks.append({"id": stage, "duration": rng.randint(0, 3), "after": rng.sample(names, 3)})
        gate = [stage]
    machines = [
        {"id": index, "speed": rng.choice([1, 1, 2]), "available_from": rng.choice([0, 0, 3])}
        for index in "xy"
    ]
    return {"processors": rng.choice([2, 2, machines]), "tasks": tasks}


def test_the_waits_of_two_stages_add_up_and_stay_true():
    gains = 0
    for seed in range(150):
        problem = staged_problem(seed)
        bound = bound_of(problem, sweep_resources, bound_by_ancestry)
        assert bound <= optimum(problem), seed
        gains += bound > bound_of(problem, sweep_resources)
    assert gains >= 30


def test_packing_counts_whole_tasks_where_work_alone_would_fit():
    problem = {"processors": 2, "tasks": [{"id": index, "duration": 10 + index} for index in range(5)]}
    assert (bound_of(problem, sweep_resources), bound_of(problem, bound_by_packing)) == (30, 33)


def is_overfull(windows, capacity, opens, lateness):
    for closes in range(opens + 1, 80):
        work = sum(
            max(
                0,
                min(duration, closes - opens, release + duration - opens, closes - due - lateness + duration),
            )
            for release, duration, due in windows
        )
        if work > capacity * (closes - opens):
            return True
    return False


@settings(max_examples=300)
@given(
    st.lists(st.tuples(st.integers(0, 9), st.integers(1, 6), st.integers(0, 15)), min_size=1, max_size=8),
    st.integers(1, 3),
    st.integers(0, 9),
)
def test_the_merge_of_ramps_agrees_with_trying_every_interval(windows, capacity, opens):
    load = Load(*(np.array(column) for column in zip(*windows, strict=True)), capacity, 1, False)
    overload = Overload()
    overload.bound = lateness = int((load.release + load.duration - load.due).max())
    raise_by_energy(load, new_ramps(load), np.array([opens]), overload)
    while is_overfull(windows, capacity, opens, lateness):
        lateness += 1
    assert overload.bound == lateness
