import csv
import json
import math
import random

import numpy as np
import pytest

import lateless
from benchmarks import cases
from lateless.engine.compiling.jit import kernel
from lateless.engine.structures.heap import Heap, new_heap
from lateless.engine.thesis.kovalyov_xu import bounds, method
from lateless.engine.thesis.kovalyov_xu.bounds import Load, Scratch
from lateless.engine.thesis.kovalyov_xu.node import (
    Arcs,
    Node,
    new_arcs,
    new_node,
    tighten_releases,
    tighten_tails,
)
from lateless.instance.arrays import ints
from lateless.instance.model import Instance
from tests.support.cases import small_problem
from tests.support.data import DATA, needs_data, outside_faults
from tests.support.exhaustive import best, optimum
from tests.support.searches import new_search

METHOD = "kovalyov-xu"
OBJECTIVES = ["max_lateness", "makespan"]


@pytest.fixture(scope="module")
def solved():
    # Exhaustive search is slow on the larger sizes, so they come less often.
    sizes = [7 if seed % 25 == 0 else 6 if seed % 3 == 0 else 5 for seed in range(2400)]
    problems = [small_problem(seed, OBJECTIVES[seed % 2], most_tasks=size) for seed, size in enumerate(sizes)]
    return [(problem, optimum(problem)) for problem in problems]


def test_agrees_with_exhaustive_search(solved):
    branched = 0
    for problem, value in solved:
        result = lateless.solve(problem, algorithm=METHOD)
        assert result.value == result.lower_bound == value, problem
        branched += result.search.iterations > 1
    assert branched > len(solved) // 10


def test_decides_targets_at_and_just_below_the_optimum(solved):
    for problem, value in solved[:800]:
        met = lateless.solve(problem, algorithm=METHOD, target=value)
        missed = lateless.solve(problem, algorithm=METHOD, target=round(value - 1e-6, 6))
        assert (met.meets_target, missed.meets_target) == (True, False), problem
        assert missed.lower_bound == value == met.value, problem


def test_the_bound_is_true_and_the_value_falls_wherever_the_search_stops(solved):
    stopped = 0
    for problem, value in solved[:1200]:
        previous = math.inf
        for iterations in 1, 2, 3, 5, 8, 20, 50:
            result = lateless.solve(problem, algorithm=METHOD, iterations=iterations)
            assert result.lower_bound <= value <= result.value <= previous, problem
            if result.status == "optimal":
                break
            assert (result.search.stopped_by, result.search.iterations) == ("iterations", iterations)
            previous, stopped = result.value, stopped + 1
    assert stopped > 300


def test_nodes_too_deep_to_branch_hold_the_bound_down(solved):
    unproven = 0
    for problem, value in solved[:800]:
        search, number = new_search(problem)
        list(method.branch_and_bound(search, most_levels=2))
        assert number(search.lower_bound) <= value <= number(search.value), problem
        unproven += not search.proven
    assert unproven > 20


def test_pausing_after_every_placement_changes_nothing(solved, monkeypatch):
    def outcome(problem):
        search, _ = new_search(problem)
        nodes = sum(method.branch_and_bound(search))
        return nodes, search.lower_bound, search.plan.start.tolist()

    whole = [outcome(problem) for problem, _ in solved[:100]]
    monkeypatch.setattr(method, "_SLICE", 1)
    assert [outcome(problem) for problem, _ in solved[:100]] == whole


@kernel
def chain_bound(instance: Instance, arcs: Arcs, node: Node) -> int:
    tighten_releases(instance, arcs, node, instance.horizon)
    return tighten_tails(instance.due, arcs, node)


@kernel
def serial_bound(instance: Instance, node: Node, scratch: Scratch, heap: Heap) -> int:
    return bounds.serial_bound(instance.members, node, scratch, heap)


@kernel
def sweep(node: Node, load: Load, scratch: Scratch, turn: int) -> int:
    return bounds.sweep(node, load, scratch.spare, turn)


def root_bounds(problem, rng=None):
    """Each bound on its own. The sweeps start from a random set, or from all tasks."""
    search, number = new_search(problem)
    instance, count = search.instance, len(problem["tasks"])
    node, load, scratch = new_node(instance), bounds.new_load(instance), Scratch(ints(count), ints(count))
    load.member[:] = [rng is None or rng.random() < 0.7 for _ in range(count)]
    found = {"chain": chain_bound(instance, new_arcs(instance, 0), node)}
    found["serial"] = serial_bound(instance, node, scratch, new_heap(count))
    found |= {turn: sweep(node, load, scratch, turn) for turn in range(bounds.SWEEPS)}
    return {name: number(bound) for name, bound in found.items()}


def test_each_bound_is_true_and_is_sometimes_the_only_tight_one(solved):
    rng, alone = random.Random(0), set()
    for problem, value in solved:
        found = root_bounds(problem, rng)
        assert max(found.values()) <= value, (found, problem)
        tight = {name if isinstance(name, str) else "load" for name, bound in found.items() if bound == value}
        alone |= tight if len(tight) == 1 else set()
    assert alone == {"chain", "serial", "load"}


def test_the_load_bound_counts_speeds():
    processors = [{"id": "slow"}, {"id": "fast", "speed": 3}]
    tasks = [{"id": index, "duration": 3} for index in range(8)]
    assert root_bounds({"processors": processors, "tasks": tasks})[0] == 6


def test_the_load_bound_lets_processors_stand_idle():
    tasks = [{"id": index, "duration": 1, "release": index, "due": index + 1} for index in range(8)]
    assert max(root_bounds({"processors": 40, "tasks": tasks}).values()) == 0


def test_the_load_bound_is_true_with_more_processors_than_lanes():
    for seed in range(200):
        rng = random.Random(seed)
        speeds = [rng.choice([1, 2, 4]) for _ in range(rng.randint(9, 14))]
        # Each processor gets two tasks that just fill a window of its own, so the optimum is at most 0.
        tasks = []
        for speed in speeds:
            release, first, second = rng.randint(0, 2), rng.randint(1, 9), rng.randint(1, 9)
            window = {"release": release, "due": release + 10}
            for run in 10 * first // (first + second), 10 - 10 * first // (first + second):
                tasks.append({"id": len(tasks), "duration": run * speed, **window})
        processors = [{"id": index, "speed": speed} for index, speed in enumerate(speeds)]
        assert -2 <= max(root_bounds({"processors": processors, "tasks": tasks}).values()) <= 0, seed


def test_a_task_is_put_off_for_a_rival_that_is_released_later():
    tasks = [
        {"id": "long", "duration": 10, "due": 20},
        {"id": "urgent", "duration": 1, "release": 1, "due": 2},
    ]
    problem = {"processors": 2, "tasks": tasks, "exclusions": [["long", "urgent"]]}
    result = lateless.solve(problem, algorithm=METHOD)
    assert (result.status, [row.start for row in result.schedule]) == ("optimal", [2, 1])


def test_settles_cases_of_the_size_in_the_thesis_within_the_default_budget():
    for seed in range(100):
        assert lateless.solve(cases.mixed(10, 2, seed), algorithm=METHOD).status == "optimal", seed


def test_fine_ticks_cost_no_more_nodes():
    nodes = np.zeros(2)
    for seed in range(60):
        problem, rng = cases.mixed(10, 2, seed), random.Random(seed)
        nodes[0] += lateless.solve(problem, algorithm=METHOD).search.iterations
        for task in problem["tasks"]:
            task["duration"] += rng.randint(1, 999) / 1e6
        result = lateless.solve(problem, algorithm=METHOD)
        assert result.status == "optimal"
        nodes[1] += result.search.iterations
    assert nodes[1] < 1.5 * nodes[0]


def test_times_near_the_limit_do_not_overflow(solved):
    for problem, value in solved[:300]:
        if isinstance(problem["processors"], int):
            tasks = [
                task | {key: task[key] * 10**12 for key in ("duration", "release", "due") if key in task}
                for task in problem["tasks"]
            ]
            # A milestone at time 1 keeps the tick at 1.
            tasks.append({"id": "tick", "duration": 0, "release": 1})
            result = lateless.solve(problem | {"tasks": tasks}, algorithm=METHOD)
            assert result.status == "optimal"
            assert result.value == pytest.approx(value * 10**12, abs=1), problem


def test_a_large_problem_ends_no_worse_than_greedy_and_is_repeatable():
    problem = lateless.Problem.from_dict(cases.mixed(10_000, 8))
    first, second = (lateless.solve(problem, algorithm=METHOD, iterations=3) for _ in range(2))
    assert first.schedule == second.schedule
    assert first.search.iterations == 3
    assert first.value <= lateless.solve(problem, algorithm="greedy").value


def test_stops_when_asked():
    result = lateless.solve(cases.mixed(300, 8), algorithm=METHOD, time_limit=60, should_stop=lambda: True)
    assert (result.status, result.search.stopped_by) == ("feasible", "cancel")


@needs_data
def test_does_not_contradict_the_reference_suites():
    with (DATA / "suites" / "reference.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if not row["file"].startswith("tardiness")]
    for row in rows:
        problem = json.loads((DATA / "suites" / row["file"]).read_bytes())
        result = lateless.solve(problem, algorithm=METHOD, iterations=50)
        assert outside_faults(problem, result.to_dict()) == [], row
        assert result.lower_bound <= float(row["value"] or math.inf), row
        assert result.value >= float(row["lower_bound"] or -math.inf), row


def test_tie_break_gives_the_shortest_of_the_best_schedules():
    for seed in range(300):
        problem = small_problem(seed, most_tasks=5)
        result = lateless.solve(problem, algorithm=METHOD, tie_break="makespan")
        assert (result.value, result.metrics.makespan) == best(problem), seed
