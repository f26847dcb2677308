import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lateless
from lateless.result.sweep import tally
from tests.support.cases import small_problem
from tests.support.exhaustive import optimum

FOUR_JOBS = {"tasks": [{"id": id, "duration": 3, "due": 6} for id in "abcd"]}
CREW = {
    "processors": "unlimited",
    "resources": [{"id": "crew", "capacity": 9}],
    "tasks": [{"id": id, "duration": 3, "uses": {"crew": 2}} for id in "abc"],
}


def test_it_names_the_fewest_and_the_count_past_which_more_do_not_help():
    found = lateless.sweep(FOUR_JOBS, "1-6", target=0)
    assert [point.value for point in found.points] == [6, 0, 0, -3, -3, -3]
    assert (found.fewest, found.proven, found.enough) == (2, True, 4)
    assert "2 processors meet the target of 0, and 1 cannot.\nMore than 4 do not help." in str(found)


def test_one_fewer_is_not_proven_where_it_was_not_tried():
    found = lateless.sweep(FOUR_JOBS, [3, 4], target=0)
    assert (found.fewest, found.proven) == (3, False)


def test_a_capacity_below_what_a_task_uses_is_impossible():
    found = lateless.sweep(CREW, resource={"crew": range(1, 7)}, target=9)
    assert [point.value for point in found.points] == [None, 9, 9, 6, 6, 3]
    assert (found.points[0].status, found.fewest, found.proven) == ("impossible", 2, True)


def test_listed_processors_keep_their_speeds_and_usual_ones_are_added():
    found = lateless.sweep(FOUR_JOBS | {"processors": [{"id": "fast", "speed": 3}]}, "1-2")
    assert [point.value for point in found.points] == [-2, -3]
    assert {row.processor for row in found.results[2].schedule} == {"fast", "extra 1"}


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.integers(0, 10**6))
def test_values_never_rise_and_bounds_are_true_even_without_a_search(seed):
    problem = small_problem(seed) | {"processors": 1}
    problem["tasks"] = [{name: task[name] for name in task if name != "allowed"} for task in problem["tasks"]]
    found = lateless.sweep(problem, range(1, 5), algorithm="els-nd")
    values = [point.value for point in found.points]
    assert values == sorted(values, reverse=True)
    for point in found.points:
        counted = problem | {"processors": point.count}
        assert point.lower_bound <= optimum(counted) <= point.value
        assert lateless.check(counted, found.results[point.count]) == []


def test_a_larger_count_takes_over_a_better_schedule_from_a_smaller_one():
    good, poor = (lateless.solve(FOUR_JOBS, processors=count) for count in (2, 1))
    poor.lower_bound = -3
    found = tally([2, 3], {2: good, 3: poor}, None, None)
    assert [(point.value, point.lower_bound) for point in found.points] == [(0, 0), (0, -3)]


@pytest.mark.parametrize(
    ("processors", "message"),
    [
        (3, "Give one range"),
        ("8-2", "must rise"),
        ("0-2", "at least 1"),
        ("1-999999999", "200 counts at most"),
    ],
)
def test_a_bad_range_is_refused(processors, message):
    with pytest.raises(lateless.InvalidProblem, match=message):
        lateless.sweep(FOUR_JOBS, processors)


def test_the_command_prints_points_and_can_turn_a_miss_into_an_exit_code(command, tmp_path):
    (path := tmp_path / "jobs.json").write_text(json.dumps(FOUR_JOBS))
    code, out, _ = command("sweep", path, "-m", "1-3", "--target", "0", "--json", "--fail-on-miss")
    document = json.loads(out)
    assert (code, document["fewest"], document["proven"]) == (0, 2, True)
    assert document["points"][0] == {"count": 1, "value": 6, "lower_bound": 6, "status": "optimal"}
    assert command("sweep", path, "-m", "1-3", "--target=-3", "--fail-on-miss")[0] == 3
    assert command("solve", path, "-m", "1", "--target", "0", "--fail-on-miss")[0] == 3
    assert command("solve", path, "-m", "2", "--target", "0", "--fail-on-miss")[0] == 0
    assert command("solve", path, "-m", "2", "--fail-on-miss")[0] == 2


def test_a_task_loses_the_processors_that_are_left_out_and_without_any_the_count_is_impossible():
    plan = {
        "processors": [{"id": name} for name in "pqr"],
        "setups": [{"processors": ["q", "r"], "default": 1}],
        "tasks": [
            {"id": "a", "durations": {"q": 5, "r": 2}},
            {"id": "b", "duration": 1, "allowed": ["p", "r"]},
            {"id": "end", "duration": 0, "allowed": ["r"], "after": ["a", "b"]},
        ],
    }
    found = lateless.sweep(plan, "1-4", algorithm="greedy")
    assert [point.value for point in found.points] == [None, 5, 2, 2]
    with pytest.raises(lateless.InvalidProblem, match='"a" may run on none of the first 1 processors'):
        lateless.sweep(plan, [1])


def test_a_count_that_would_free_a_frozen_task_is_impossible():
    plan = FOUR_JOBS | {"baseline": [{"id": "a", "processor": 2, "start": 20}], "freeze": 30}
    assert [point.value for point in lateless.sweep(plan, "2-4", algorithm="greedy").points] == [None, 17, 17]


def test_the_service_gives_the_same_points(service, command, tmp_path):
    (tmp_path / "crew.json").write_text(json.dumps(CREW))
    local = lateless.sweep(CREW, resource="crew=1-4", target=6, algorithm="greedy").to_dict()
    with lateless.Client(service.url) as client:
        assert client.sweep(CREW, resource="crew=1-4", target=6, algorithm="greedy").to_dict() == local
    flags = (
        "--resource",
        "crew=1-4",
        "--target",
        "6",
        "--algorithm",
        "greedy",
        "--json",
        "--url",
        service.url,
    )
    assert json.loads(command("sweep", "crew.json", *flags).out) == local
    assert (local["fewest"], local["points"][0]["status"]) == (4, "impossible")
