import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lateless
from lateless.instance.model import Plan
from lateless.result.lanes import on_fewer_lanes
from tests.support.mixtures import mixture

IN_TURN = [{"id": id, "duration": 2, "release": release} for id, release in enumerate((0, 1, 2, 3, 4, 6))]


def dealt(tasks, lanes, **plan):
    problem = lateless.Problem(tasks, "unlimited", **plan)
    start = np.array([task["release"] for task in tasks])
    return on_fewer_lanes(problem, Plan(start, np.array(lanes))).processor.tolist()


def test_new_tasks_fill_the_lanes_of_the_baseline_and_the_others_keep_theirs():
    baseline = [{"id": 1, "processor": 0, "start": 1}, {"id": 2, "processor": 1, "start": 2}]
    assert dealt(IN_TURN, [2, 0, 1, 3, 4, 5], baseline=baseline) == [1, 0, 1, 0, 1, 0]


@pytest.mark.parametrize(("transfer", "lanes"), [(1, [0, 1, 0, 1, 0, 0]), (2, [0, 1, 0, 1, 0, 1])])
def test_tasks_stay_together_only_where_there_is_no_time_for_their_transfer(transfer, lanes):
    tasks = [*IN_TURN[:5], IN_TURN[5] | {"after": [{"task": 3, "transfer": transfer}]}]
    assert dealt(tasks, [0, 1, 2, 3, 4, 3]) == lanes


def test_a_lane_is_shared_only_where_there_is_time_for_the_set_up():
    tasks = [task | {"family": task["id"]} for task in IN_TURN]
    assert dealt(tasks, range(6), setups=[{"default": 1}]) == [0, 1, 2, 0, 1, 0]


@pytest.mark.parametrize("more", [{}, {"baseline": []}])
def test_only_the_lanes_in_use_are_counted(command, tmp_path, more):
    problem = lateless.Problem(IN_TURN, "unlimited", algorithm="greedy", **more)
    result = lateless.solve(problem)
    assert ({row.processor for row in result.schedule}, result.metrics.utilization) == ({0, 1}, 0.75)
    assert (
        lateless.Result.from_dict({"schedule": result.to_dict()["schedule"]}, problem).metrics.utilization
        == 0.75
    )
    (tmp_path / "plan.json").write_text(json.dumps(problem.to_dict()))
    report = command("solve", "plan.json", "-o", "plan.svg").out
    assert "2 processors" in report
    assert "6 processors" not in report + (tmp_path / "plan.svg").read_text()


@settings(max_examples=60)
@given(st.randoms(use_true_random=True))
def test_without_ties_to_lanes_there_are_as_many_as_tasks_run_at_once(random):
    tasks = [
        {"id": task["id"], "duration": task.get("duration", 1), "after": task.get("after", [])}
        for task in mixture(random, 7)["tasks"]
    ]
    for link in (link for task in tasks for link in task["after"]):
        link.pop("transfer", None)
    rows = lateless.solve(
        {"processors": "unlimited", "tasks": tasks, "baseline": []}, algorithm="greedy"
    ).schedule
    at_once = max(sum(other.start <= row.start < other.end for other in rows) for row in rows)
    assert {row.processor for row in rows} == set(range(max(at_once, 1)))
