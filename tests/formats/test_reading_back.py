"""What lateless wrote, read again."""

import pytest

import lateless
from lateless import UnreadableInput, formats
from tests.support.reading import column, doubts, problem, refusal, task

TASKS = [task("=cut", 1.5), task("007", 2, after=["=cut"], due=3), task("a, b", 1, meta={"start": "x"})]
PLANS = {
    "numbers": problem(*TASKS),
    "whole ids": problem(task(0, 1), task(1, 2), processors=[{"id": "-saw"}]),
    "hours": problem(*TASKS, unit="hours"),
    "dates": problem(*TASKS, unit="hours", start="2027-03-01"),
    "zone": problem(*TASKS, unit="hours", start="2027-03-28T01:00", timezone="Europe/Berlin"),
    "offset": problem(*TASKS, unit="hours", start="2027-03-28T01:00-05:00"),
}


@pytest.mark.parametrize("format", ["json", "msgpack", "csv", "xlsx"])
@pytest.mark.parametrize("plan", PLANS)
def test_a_schedule_comes_back(plan, format, tmp_path):
    result = lateless.solve(PLANS[plan], algorithm="greedy")
    expected = [{"id": row.id, "processor": row.processor, "start": row.start} for row in result.schedule]
    (path := tmp_path / f"result.{format}").write_bytes(formats.write_schedule(PLANS[plan], result, format))
    for source in (path, path.read_bytes(), result, {"state": "succeeded", "result": result.to_dict()}):
        assert formats.read_schedule(source) == expected


@pytest.mark.parametrize("data", [b"Task,Hours\na,1\n", b'{"tasks": []}', b"[1]", b"id,processor,start\n"])
def test_what_is_no_schedule(data):
    assert "no schedule" in str(refusal(formats.read_schedule, data, kind=UnreadableInput))


def test_a_row_without_a_start():
    assert refusal(formats.read_schedule, b"id,processor,start\na,0,\n", kind=UnreadableInput).row == 2


@pytest.mark.parametrize("format", ["csv", "xlsx"])
@pytest.mark.parametrize("plan", PLANS)
def test_an_export_is_a_problem_of_the_same_work(plan, format):
    given = PLANS[plan]
    result = lateless.solve(given, algorithm="greedy")
    unit = result.time and result.time.unit
    again = formats.parse(formats.write_schedule(given, result, format), unit=unit)
    for field in ("id", "duration", "due"):
        assert column(again, field) == column(given, field)
    assert [str(id) for (id,) in column(again, "allowed")] == [str(row.processor) for row in result.schedule]
    assert "no links" in doubts(again)


def test_an_export_can_be_planned_on_fewer_processors():
    result = lateless.solve(PLANS["numbers"], algorithm="greedy")
    again = formats.parse(formats.write_schedule(None, result, "csv"), processors=1, objective="makespan")
    assert lateless.solve(again).value == 4.5
