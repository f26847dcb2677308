import json

from hypothesis import given, settings
from hypothesis import strategies as st

import lateless
from lateless.engine.prove.learning.prover import prove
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
            yield name, lateless.solve(problem, algorithm=name)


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


def learns_alone(problem, best):
    """From a poor plan, and with no other method to find the optimum for it."""
    search, _ = new_search(problem)
    next((None for _ in els_nd(search) if search.has_plan), None)
    run(search, prove)
    number = lateless.Problem.from_dict(problem).encoded.value_scale.number
    assert number(search.lower_bound) == number(search.value) == best


@settings(seeded, max_examples=100)
@given(randoms, st.integers(3, 4))
def test_every_algorithm_that_takes_rules_agrees_with_exhaustive_search(random, tasks):
    problem = mixture(random, tasks)
    learns_alone(problem, agrees_with_every_start(problem))


@needs_data
def test_auto_proves_the_published_optima_of_small_mixtures():
    for line in (DATA / "suites" / "small.jsonl").read_text().splitlines():
        case = json.loads(line)
        for name, result in results_of_all_algorithms(case["problem"]):
            assert result.lower_bound <= case["optimum"] <= result.value, (case["name"], name)
            assert name != "auto" or result.status == "optimal", case["name"]
            assert not outside_faults(case["problem"], result.to_dict()), (case["name"], name)
