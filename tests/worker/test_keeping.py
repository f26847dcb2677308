"""A checkpoint loses nothing on its way to a gateway or to another worker."""

import json

import msgspec
import pytest

from lateless import Problem, Progress
from lateless.engine.budget import Budget, Stopwatch
from lateless.jobs.checkpoint import unpack_checkpoint
from lateless.solver import new_search, run_search
from lateless_worker.keeping import Keeper
from tests.support.data import DATA, needs_data, outside_faults
from tests.support.service import SMALL

WIDE = {
    "processors": "unlimited",
    "start": "2027-03-01",
    "now": "2027-03-02",
    "calendar": "mon-fri 8-16",
    "resources": [{"id": "crew"}],
    "tasks": [
        {"id": "begun", "duration": "2d", "done": 0.5, "uses": {"crew": 1}},
        {"id": "ready", "duration": 0, "after": ["begun"]},
        {"id": "next", "duration": "3h", "after": [{"task": "ready", "lag": "1h"}], "uses": {"crew": 1}},
        {"id": "aside", "duration": "1d", "due": "2027-03-02"},
    ],
}


def new_keeper(problem):
    search = new_search(problem, Budget.from_options(problem.options, Stopwatch(), None))
    return search, Keeper(problem, search)


def there_and_back(problem):
    """The result, that of its checkpoint, and that of a search which goes on from there."""
    search, keeper = new_keeper(problem)
    result = run_search(problem, search)
    keeper.keep()
    progress, packed = keeper.standing
    shown = unpack_checkpoint(problem, packed).result(
        problem, msgspec.msgpack.decode(progress, type=Progress), "running"
    )
    resumed, keeper = new_keeper(problem)
    keeper.resume(packed)
    assert (resumed.value, resumed.lower_bound) == (search.value, search.lower_bound)
    return result, shown, run_search(problem, resumed)


@pytest.mark.parametrize(
    "document", [SMALL, WIDE, SMALL | {"baseline": [{"id": "fetch", "processor": 1, "start": 0}]}]
)
def test_the_result_is_the_same(document):
    result, shown, resumed = there_and_back(Problem.from_dict(document))
    for other in (shown, resumed):
        assert (other.schedule, other.value, other.changes) == (result.schedule, result.value, result.changes)


@needs_data
def test_schedules_stay_valid_and_bounds_true_with_every_feature():
    with (DATA / "suites" / "small.jsonl").open() as lines:
        cases = list(map(json.loads, lines))[::8]
    for case in cases:
        first, *others = there_and_back(Problem.from_dict(case["problem"], iterations=5))
        for result in others:
            assert list(outside_faults(case["problem"], result.to_dict())) == []
            assert result.lower_bound <= case["optimum"] <= result.value <= first.value


def test_a_checkpoint_in_other_ticks_or_with_an_invalid_plan_is_passed_over():
    search, keeper = new_keeper(problem := Problem.from_dict(SMALL))
    run_search(problem, search)
    keeper.keep()
    fetch, build = SMALL["tasks"]
    for changed in ({"duration": 5.25}, {"release": 7}):
        search, other = new_keeper(Problem.from_dict(SMALL | {"tasks": [fetch, build | changed]}))
        other.resume(keeper.standing.checkpoint)
        assert not search.has_plan
        assert search.lower_bound < -1
