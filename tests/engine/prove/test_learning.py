import gzip
import json
from itertools import islice
from unittest.mock import patch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lateless
from lateless.engine.improve.on_list.cycles import anneal
from lateless.engine.prove.learning import prover
from lateless.engine.prove.learning.model import setups
from lateless.engine.prove.learning.prover import probe_from_below, prove
from lateless.engine.thesis.greedy import els_nd
from lateless.problem.algorithms import ALGORITHMS
from tests.support.data import DATA, needs_data, outside_faults
from tests.support.every_start import EveryStart
from tests.support.mixtures import mixture
from tests.support.searches import new_search, run

seeded = settings(derandomize=True, deadline=None, database=None)
randoms = st.randoms(use_true_random=True)


def results_of_all_algorithms(problem):
    for name, algorithm in ALGORITHMS.items():
        if algorithm.takes_rules and (
            name != "bounded" or problem["objective"] in ("makespan", "max_lateness")
        ):
            yield name, lateless.solve(problem, algorithm=name, tie_break="none")


def agrees_with_every_start(problem):
    results = dict(results_of_all_algorithms(problem))
    schedules = {name: result.to_dict()["schedule"] for name, result in results.items()}
    oracle = EveryStart(problem, 3 + int(max(row["end"] for rows in schedules.values() for row in rows)))
    best = results["auto"].value
    assert not oracle.schedule_below(best)
    assert oracle.schedule_below(best + 1)
    for name, result in results.items():
        assert oracle.value_of(schedules[name]) == result.value, name
        assert not lateless.check(problem, result), name
        assert result.lower_bound <= best <= result.value, name
        assert result.status == "optimal" or not ALGORITHMS[name].searches, name
    return best


def value_by_learning_alone(problem, method=prove):
    """From a poor plan, with no other method to find the optimum. Returns the bound and the value."""
    search, _ = new_search(problem)
    next((None for _ in els_nd(search) if search.has_plan), None)
    run(search, method)
    number = lateless.Problem.from_dict(problem).encoded.value_scale.number
    return number(search.lower_bound), number(search.value)


@settings(seeded, max_examples=100)
@given(randoms, st.integers(3, 4))
def test_every_algorithm_that_takes_rules_agrees_with_exhaustive_search(random, tasks):
    problem = mixture(random, tasks)
    best = agrees_with_every_start(problem)
    assert value_by_learning_alone(problem) == (best, best)
    bound, value = value_by_learning_alone(problem, probe_from_below)
    assert bound <= best <= value


@settings(seeded, max_examples=60)
@given(randoms, st.integers(5, 7))
def test_annealing_beats_no_proof_beyond_the_reach_of_exhaustive_search(random, tasks):
    problem = mixture(random, tasks)
    bound, value = value_by_learning_alone(problem)
    search, _ = new_search(problem)
    run(search, els_nd)
    run(search, anneal, 12)
    assert bound == value <= lateless.Problem.from_dict(problem).encoded.value_scale.number(search.value)
    with patch.object(setups, "_MOST_IN_A_CIRCUIT", 0), patch.object(prover, "_LEARNED_CLAUSES", 20):
        assert value_by_learning_alone(problem) == (value, value)


def test_a_detour_can_be_quicker_than_a_set_up():
    table = {"families": ["a", "b", "c"], "matrix": [[0, 0, 9], [9, 0, 0], [9, 9, 0]]}
    tasks = [{"id": name, "family": name, "duration": 1} for name in "cba"]
    result = lateless.solve({"processors": 1, "setups": [table], "tasks": tasks}, algorithm="bounded")
    assert (result.value, result.status) == (3, "optimal")


def test_a_task_can_run_ahead_of_its_predecessor_and_then_waits_no_longer_than_it_must():
    tasks = [
        {"id": "main", "duration": 2, "release": 6, "due": 8},
        {"id": "lead", "duration": 2, "due": 6, "after": [{"task": "main", "lag": -7}]},
    ]
    result = lateless.solve({"processors": 1, "tasks": tasks})
    assert (result.value, result.status) == (0, "optimal")
    assert {row.id: row.start for row in result.schedule} == {"main": 6, "lead": 1}


@needs_data
@pytest.mark.parametrize(
    ("family", "names"),
    [
        ("job-shop", "ft06 la16 la19"),
        ("flexible-job-shop", "mk01 edata-la16"),
        ("projects", "j309_1 j3025_1 j3029_1 j3041_1"),
        ("setups", "I_12_2_S_1-124_1 I_12_5_S_1-49_1"),
        ("transfers", "8p_Random_Nodes_21_Density_4.86_CCR_10.02_WeightType_Random"),
    ],
)
def test_it_finds_and_proves_published_optima_on_its_own(family, names):
    with gzip.open(DATA / "data" / "classics" / f"{family}.jsonl.gz") as lines:
        cases = {case["name"]: case for case in map(json.loads, lines)}
    for case in map(cases.__getitem__, names.split()):
        assert value_by_learning_alone(case["problem"]) == (case["upper"], case["upper"]), case["name"]
    assert case["upper"] - value_by_learning_alone(case["problem"], probe_from_below)[0] in (0, 1)


@needs_data
def test_auto_proves_the_published_optima_of_small_mixtures():
    for index, line in enumerate((DATA / "suites" / "small.jsonl").read_text().splitlines()):
        case = json.loads(line)
        # The first is auto.
        for name, result in islice(results_of_all_algorithms(case["problem"]), 1 if index % 4 else None):
            assert result.lower_bound <= case["optimum"] <= result.value, (case["name"], name)
            assert name != "auto" or result.status == "optimal", case["name"]
            assert not outside_faults(case["problem"], result.to_dict()), (case["name"], name)
