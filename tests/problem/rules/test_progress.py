"""Work in progress, baselines and the daily round."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lateless
from lateless import InvalidProblem
from tests.support.command import EXAMPLES
from tests.support.mixtures import mixture

randoms = st.randoms(use_true_random=True)
methods = st.sampled_from(["greedy", "els-nd", "auto", "auto"])


def solved(document, **overrides):
    problem = lateless.Problem.from_dict(document, **{"algorithm": "greedy", "iterations": 1} | overrides)
    result = lateless.solve(problem)
    assert lateless.check(problem, result) == []
    return result


def places(result):
    return {row.id: (row.processor, row.start, row.end) for row in result.schedule}


def two(first, second, **plan):
    return {
        "processors": 2,
        "tasks": [{"id": "a", "duration": 4} | first, {"id": "b", "duration": 4} | second],
    } | plan


def test_a_finished_task_keeps_its_row_and_counts_in_no_objective():
    result = solved(two({"done": True, "due": 0}, {"after": ["a"], "due": 20}, now=10))
    assert [(row.start, row.end, row.done, row.lateness) for row in result.schedule] == [
        (10, 10, 1, None),
        (10, 14, None, -6),
    ]
    assert (result.value, result.status) == (-6, "optimal")


def test_only_the_rest_of_a_begun_task_is_scheduled_and_its_links_no_longer_hold_it():
    assert places(solved(two({}, {"done": 0.75, "after": ["a"]}, now=2)))["b"][1:] == (2, 3)


@pytest.mark.parametrize(("now", "done", "follower"), [(0, None, 7), (3, None, 7), (6, 1, 7), (9, 1, 9)])
def test_a_fixed_task_is_finished_once_it_has_ended_and_lags_count_from_there(now, done, follower):
    result = solved(
        two({"fixed": {"start": 1, "processor": 1}}, {"after": [{"task": "a", "lag": 2}]}, now=now)
    )
    assert (places(result)["a"], result.schedule[0].done, result.schedule[1].start) == (
        (1, 1, 5),
        done,
        follower,
    )


def test_the_last_finished_task_decides_the_next_set_up():
    plan = two(
        {"fixed": {"start": 0}, "family": "x"}, {"family": "y"}, processors=1, setups=[{"default": 2}], now=4
    )
    assert (solved(plan).schedule[1].setup, solved(plan).schedule[1].start) == (2, 6)


def test_with_everything_finished_nothing_is_left_to_count():
    result = solved(two({"done": 1}, {"done": 1}, now=3))
    assert (result.value, result.status, result.bottleneck) == (0, "optimal", None)


def test_a_begun_task_that_may_not_pause_waits_on_its_processor_for_room_for_its_rest():
    plan = two({"done": 0.25, "pause": False}, {}, now=2, calendar={"off": [[4, 6]]})
    assert places(solved(plan, baseline=[{"id": "a", "processor": 1, "start": 0}]))["a"] == (1, 6, 9)


def test_a_frozen_task_that_can_no_longer_stay_is_freed_with_those_that_wait_for_it():
    plan = two({}, {"after": ["a"]})
    result = solved(plan, baseline=solved(plan), freeze=9, off="0..1")
    assert result.changes.moved == ["a", "b"]
    assert result.warnings == ['These frozen tasks can no longer run as planned, and were freed: "a", "b".']


def test_changes_name_what_differs():
    baseline = [{"id": "a", "processor": "gone", "start": 0}, {"id": "z", "processor": 0, "start": 0}]
    changes = solved(two({"release": 1}, {}), baseline=baseline).changes
    assert (changes.moved, changes.reassigned, changes.added, changes.removed) == (["a"], ["a"], ["b"], ["z"])


@settings(max_examples=80)
@given(randoms, methods)
def test_frozen_and_fixed_tasks_never_move(random, algorithm):
    plan = mixture(random, 6)
    earlier, now = solved(plan), random.randint(0, 6)
    freeze = now + random.randint(0, 8)
    plan["tasks"].append({"id": "rush", "duration": 3, "due": 0, "weight": 9})
    result = solved(plan, baseline=earlier, now=now, freeze=freeze, algorithm=algorithm)
    freed = "".join(result.warnings)
    for task, row in zip(plan["tasks"], earlier.schedule, strict=False):
        if "fixed" in task or (row.start < freeze and f'"{row.id}"' not in freed):
            assert places(result)[row.id] == places(earlier)[row.id]
    # Only a link to a task that starts after the freeze, or a set-up that such a task shortens, can free one.
    if not any(task.get("after") for task in plan["tasks"]) and "setups" not in plan:
        assert not freed


@settings(max_examples=120)
@given(randoms, methods)
def test_any_baseline_gives_a_checked_schedule(random, algorithm):
    plan = mixture(random, 5)
    starts = [*range(-2, 12), 0.5, 1e-7, 1e9, -1e11, 1e300, float("nan"), None, "soon", "3", "2027-03-01"]
    baseline = [
        {
            "id": f"t{random.randrange(7)}",
            "processor": random.choice([0, 1, "p0", "p1", "p2", None]),
            "start": start,
        }
        for start in random.choices(starts, k=random.randrange(9))
    ]
    for task in plan["tasks"]:
        if "fixed" not in task and random.random() < 0.3:
            task["done"] = random.choice((0, 0.5, 1))
    moments = {"now": random.randint(0, 6), "freeze": random.choice((None, 3, 12))}
    try:
        lateless.Problem.from_dict(plan, now=moments["now"])
    except InvalidProblem:
        return
    assert len(solved(plan, baseline=baseline, algorithm=algorithm, **moments).schedule) == 5


@settings(max_examples=60)
@given(randoms, methods)
def test_a_valid_baseline_is_never_worsened_and_an_unbeaten_one_comes_back_unchanged(random, algorithm):
    plan = mixture(random, 6)
    earlier = solved(plan, algorithm=random.choice(("greedy", "els-nd")))
    result = solved(plan, baseline=earlier, algorithm=algorithm, iterations=random.choice((0, 1, 3)))
    assert result.value <= earlier.value
    if result.value == earlier.value:
        assert places(result) == places(earlier)
        assert (result.changes.moved, result.changes.reassigned) == ([], [])


@pytest.mark.parametrize("kind", ["xlsx", "csv", "json", "msgpack"])
def test_the_daily_round(command, tmp_path, kind):
    plan, quickly = json.loads((EXAMPLES / "factory.json").read_text()), ("--algorithm", "greedy")
    monday = solved(plan)
    assert command("solve", EXAMPLES / "factory.json", *quickly, "-o", f"monday.{kind}").code == 0
    for task, row in zip(plan["tasks"], monday.schedule, strict=True):
        if row.end < "2027-03-02":
            task["done"] = 1
        elif row.start < "2027-03-02":
            task["done"] = 0.9
    plan["tasks"].append({"id": "Rush", "durations": {"Welding bay": "2h"}, "due": "2027-03-02"})
    (tmp_path / "plan.json").write_text(json.dumps(plan))
    flags = ("--baseline", f"monday.{kind}", "--now", "2027-03-02", "--freeze", "2027-03-03", "--json")
    tuesday = json.loads(command("solve", "plan.json", *quickly, *flags).out)
    assert (tuesday["changes"]["added"], tuesday["changes"]["removed"], tuesday["warnings"]) == (
        ["Rush"],
        [],
        [],
    )
    kept = [
        (old, new)
        for old, new in zip(monday.schedule, tuesday["schedule"], strict=False)
        if old.start < "2027-03-03"
    ]
    assert len(kept) > 4
    assert all((old.processor, old.start) == (new["processor"], new["start"]) for old, new in kept)
