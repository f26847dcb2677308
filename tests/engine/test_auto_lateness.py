import csv
import json

import pytest
from hypothesis import given, settings

import lateless
from benchmarks import cases
from benchmarks.anytime import scaled
from tests.support.data import DATA, needs_data
from tests.support.exhaustive import best
from tests.support.solved import CASES, seeds, solved_case


def test_it_proves_the_optimum_of_small_cases():
    for seed in range(CASES):
        problem, optimum = solved_case(seed)
        result = lateless.solve(problem)
        assert (result.status, result.value, result.lower_bound) == ("optimal", optimum, optimum), seed
        assert result.search.stopped_by == "proof"


@settings(max_examples=500)
@given(seeds)
@pytest.mark.parametrize("algorithm", ["auto", "bounded"])
def test_a_target_is_answered_truly(algorithm, seed):
    problem, optimum = solved_case(seed)
    for target, answer in (optimum, True), (optimum - 1e-6, False), (optimum + 2, True), (optimum - 2, False):
        result = lateless.solve(problem, algorithm=algorithm, target=round(target, 6), iterations=10**6)
        assert result.meets_target is answer
        assert result.lower_bound <= optimum <= result.value


@settings(max_examples=500)
@given(seeds)
@pytest.mark.parametrize("algorithm", ["auto", "bounded"])
def test_the_tie_break_gives_the_shortest_of_the_best_schedules(algorithm, seed):
    problem, _ = solved_case(seed)
    result = lateless.solve(problem, algorithm=algorithm, tie_break="makespan", iterations=10**6)
    assert (result.value, result.metrics.makespan) == best(problem)


def test_the_same_budget_and_seed_give_the_same_schedule():
    problem = cases.mixed(1000, 8, seed=1)
    first, second, other = (lateless.solve(problem, iterations=2000, seed=seed) for seed in (1, 1, 2))
    assert first.search.stopped_by == "iterations"
    assert first.schedule == second.schedule != other.schedule


@pytest.mark.parametrize("factor", [1000, 86_400])
def test_the_unit_of_time_changes_neither_the_schedule_nor_the_work(factor):
    problem = cases.windows(100, 25, longest=1000)
    plain, large = (lateless.solve(scaled(problem, each), iterations=1500) for each in (1, factor))
    assert [row.start * factor for row in plain.schedule] == [row.start for row in large.schedule]
    assert (large.lower_bound, large.search.iterations) == (
        plain.lower_bound * factor,
        plain.search.iterations,
    )


def test_stretches_that_are_proven_apart_are_proven_together():
    parts = [cases.windows(14, 4, 0.2, seed=seed) for seed in range(12)]
    apart = [lateless.solve(part, iterations=50_000) for part in parts]
    assert {result.status for result in apart} == {"optimal"}
    budget = 20 * sum(result.search.iterations + 1 for result in apart)
    together = lateless.solve(cases.joined(parts, 2000), iterations=budget)
    assert (together.status, together.value) == ("optimal", max(result.value for result in apart))


@needs_data
def test_it_matches_and_proves_published_makespans():
    with open(DATA / "data" / "stg" / "makespans.csv", newline="") as file:
        rows = [row for row in csv.DictReader(file) if row["lower"] == row["upper"]]
    for row in rows[::23]:
        problem = lateless.read(DATA / "data" / "stg" / row["file"], processors=int(row["processors"]))
        result = lateless.solve(problem, iterations=50_000)
        assert (result.status, result.value) == ("optimal", int(row["upper"])), json.dumps(row)
