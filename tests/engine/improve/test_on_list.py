"""The builders and the annealing that take every rule, on generated factories."""

from itertools import islice

import numpy as np
import pytest

import lateless
from benchmarks.factory.plants import DAY, plant
from lateless.engine.build.thrifty import build_thriftily
from lateless.engine.improve.on_list.cycles import anneal
from lateless.engine.reshape.pressure import pressing_dues_in_shifts
from lateless.engine.thesis.greedy import greedy
from lateless.result.schedule_check import schedule_faults
from lateless.result.timing import timing_of
from tests.support.command import EXAMPLES
from tests.support.searches import new_search


def with_pins(problem):
    """A few tasks that follow no other are fixed where a greedy plan has them, two days later."""
    later = lateless.solve(problem, algorithm="els-nd", now=2 * DAY).schedule
    tasks = [
        task | {"fixed": {"start": row.start, "processor": row.processor}}
        if place % 9 == 0 and not task["after"]
        else task
        for place, (task, row) in enumerate(zip(problem["tasks"], later, strict=True))
    ]
    assert any("fixed" in task for task in tasks)
    return problem | {"tasks": tasks}


@pytest.mark.parametrize("method", [build_thriftily, anneal])
@pytest.mark.parametrize(
    ("count", "machines", "objective"),
    [(60, 3, "max_lateness"), (200, 5, "total_tardiness"), (200, 5, "late_tasks"), (150, 70, "makespan")],
)
def test_every_plan_on_the_way_is_valid_and_has_the_ends_that_it_is_offered_with(
    method, count, machines, objective
):
    document = with_pins(plant(count, machines, seed=count)) | {"objective": objective}
    problem, (search, _) = lateless.Problem.from_dict(document), new_search(document)
    for _ in greedy(search):
        pass
    search.lower_bound = -1000  # so that it searches even where the greedy is optimal
    offer, offered = search.offer, []

    def checked(plan, end=None):
        timing = timing_of(problem.encoded, plan)
        assert list(schedule_faults(problem, timing)) == []
        assert end is None or (end == timing.end).all()
        offered.append(plan)
        return offer(plan, end)

    search.offer = checked
    for _ in islice(method(search), 40):
        pass
    assert offered


def test_the_search_gains_much_on_the_greedy_in_a_busy_factory():
    problem = lateless.Problem.from_dict(plant(200, 6), objective="total_tardiness")
    assert (
        lateless.solve(problem, iterations=3000).value < lateless.solve(problem, algorithm="greedy").value / 2
    )


def test_a_chain_that_is_due_after_a_break_is_pressed_before_it():
    tasks = [
        {"id": "first", "duration": 3, "due": 2000},
        {"id": "second", "duration": 7, "due": 1004, "after": ["first"]},
    ]
    search, _ = new_search({"processors": 1, "tasks": tasks})
    starts = np.concatenate([np.arange(0, 100, 10), np.arange(1000, 1100, 10)])
    due = pressing_dues_in_shifts(search.instance, search.windows.due, 2, starts, 10)
    # Of the 9 ticks for the second task and its wait, 4 lie after the break, which begins at 100.
    assert due.tolist() == [95, 1004]


def test_by_default_no_task_is_later_than_it_need_be_at_the_best_value():
    problem = lateless.read(EXAMPLES / "workshop.xlsx", processors=2)
    result = lateless.solve(problem)
    assert (result.status, result.metrics.late_tasks, result.metrics.total_tardiness) == ("optimal", 3, 16)


def test_a_rush_order_in_a_plan_with_room_reassigns_few_tasks():
    problem = plant(100, 6) | {"objective": "late_tasks"}
    problem["tasks"] = [task | {"due": task["due"] + DAY} for task in problem["tasks"]]
    earlier = lateless.solve(problem)
    problem["tasks"].append({"id": "rush", "durations": {"m2": 200}, "release": 600, "due": 900})
    result = lateless.solve(problem, baseline=earlier)
    assert (result.value, result.changes.added) == (0, ["rush"])
    assert len(result.changes.reassigned) <= 3
