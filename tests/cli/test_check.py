import json
from pathlib import Path

import pytest

import lateless
from tests.support.service import SMALL


@pytest.fixture
def check(command):
    def run(result, *flags):
        Path("problem.json").write_text(json.dumps(SMALL))
        Path("result.json").write_text(json.dumps(result))
        return command("check", "problem.json", "result.json", *flags)

    return run


@pytest.fixture
def result():
    return lateless.solve(SMALL).to_dict()


def test_a_result_holds_alone_or_inside_its_job(check, result):
    code, out, _ = check(result)
    assert code == 0
    assert out.startswith("OK: the schedule is valid, and its max_lateness is -1.\nThe bottleneck holds")
    assert check({"id": "1", "state": "succeeded", "result": result}).out == out


def test_a_broken_schedule_exits_1_and_is_explained(check, result):
    result["schedule"][1] |= {"start": 2, "end": 7.5}
    code, out, _ = check(result)
    assert code == 1
    assert '"build" starts before "fetch" ends' in out


def test_a_false_bottleneck_is_caught(check, result):
    result["bottleneck"]["tasks"] = ["build"]
    code, out, _ = check(result)
    assert code == 1
    assert "bottleneck" in out.lower()


def test_a_bound_that_was_not_verified_is_not_vouched_for(check, result):
    assert "rests on the search" in check(result | {"bottleneck": None}).out


def test_a_result_for_another_objective_than_the_one_named_does_not_hold(check, result):
    assert check(result, "--objective", "makespan").code == 1


@pytest.mark.parametrize("document", [SMALL, [], {"state": "queued", "result": None}])
def test_what_is_no_result_exits_2(check, document):
    code, _, err = check(document)
    assert code == 2
    assert "result.json does not hold a result document" in err


def test_a_count_of_late_tasks_is_not_said_as_a_time(command):
    Path("late.csv").write_text("task,hours,due\na,2,1h\n")
    assert command("solve", "late.csv", "-m", 1, "--objective", "late_tasks", "-o", "r.json").code == 0
    assert "its late_tasks is 1.\n" in command("check", "late.csv", "r.json", "-m", 1).out
