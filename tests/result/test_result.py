import json

import numpy as np
import pytest

import lateless
from lateless import Result, UnreadableInput
from tests.support.reading import problem, refusal, task

PROBLEM = problem(task("fetch", 3, due=4), task("build", 5.5, release=2, due=10, after=["fetch"]))
ROWS = [
    {"id": "fetch", "processor": 0, "start": 0, "end": 3},
    {"id": "build", "processor": 0, "start": np.int64(3), "end": 8.5},
]


def test_a_result_round_trips_alone_and_within_a_job():
    result = lateless.solve(PROBLEM, algorithm="els-nd")
    document = json.loads(json.dumps(result.to_dict()))
    assert (
        Result.from_dict(document) == Result.from_dict({"state": "succeeded", "result": document}) == result
    )


def test_a_long_result_prints_briefly():
    result = lateless.solve(problem(*map(task, range(100))), algorithm="els-nd")
    assert repr(result).startswith("<Result: makespan 50 (")
    assert str(result).endswith("and 80 more in .schedule")


def test_a_bare_schedule_is_completed_from_its_problem():
    result = Result.from_dict({"schedule": ROWS, "solver": "other"}, PROBLEM)
    assert (result.status, result.objective, result.value) == ("feasible", "max_lateness", -1)
    assert result.metrics == lateless.solve(PROBLEM, algorithm="els-nd").metrics
    assert lateless.check(PROBLEM, {"schedule": ROWS}) == []


def test_what_another_tool_claims_is_still_checked():
    assert lateless.check(PROBLEM, {"schedule": ROWS, "value": -2})
    assert lateless.check(PROBLEM, {"schedule": ROWS, "status": "optimal", "lower_bound": -5})
    assert lateless.check(PROBLEM, {"schedule": [ROWS[0], ROWS[1] | {"lateness": 0}]})


@pytest.mark.parametrize(
    ("document", "words"),
    [
        ([], 'no "schedule"'),
        ({"tasks": []}, 'no "schedule"'),
        ({"schedule": []}, "empty"),
        ({"schedule": [{"id": "a", "start": 0, "end": 1}]}, '"processor" at "schedule[0]"'),
        ({"schedule": ROWS, "value": "low"}, '"value"'),
        ({"state": "queued", "result": None}, '"queued"'),
    ],
)
def test_what_is_no_result_is_refused(document, words):
    assert words in str(refusal(Result.from_dict, document, kind=UnreadableInput))
