from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lateless
from benchmarks import cases
from lateless.engine.driver import drive
from tests.support.cases import small_problem

OBJECTIVES = ("max_lateness", "makespan", "total_tardiness")
HARD = lateless.Problem.from_dict(cases.mixed(2000, 8, seed=1))


def test_the_metrics_of_a_small_plan():
    tasks = [
        {"id": "fetch", "duration": 3, "due": 4},
        {"id": "build", "duration": 5.5, "release": 2, "due": 8, "after": ["fetch"], "weight": 3},
        {"id": "tidy", "duration": 1, "meta": {"by": "Ada"}},
    ]
    result = lateless.solve({"processors": 2, "tasks": tasks}).to_dict()
    assert result["metrics"] == {
        "max_lateness": 0.5,
        "mean_lateness": -0.25,
        "total_tardiness": 1.5,
        "late_tasks": 1,
        "makespan": 8.5,
        "idle_time": 7.5,
        "utilization": 0.558824,
    }
    assert [row["lateness"] for row in result["schedule"]] == [-1, 0.5, None]
    assert result["schedule"][2]["meta"] == {"by": "Ada"}


def test_decimals_are_exact_and_whole_numbers_stay_whole():
    def value(*durations):
        tasks = [{"id": index, "duration": duration} for index, duration in enumerate(durations)]
        return lateless.solve({"processors": 1, "tasks": tasks}).value

    assert [repr(value(*each)) for each in ((0.1, 0.2), (2, 3), (1e-7, 1))] == ["0.3", "5", "1.000001"]


def test_a_milestone_waits_for_no_processor():
    tasks = [{"id": "long", "duration": 9, "due": 9}, {"id": "mark", "duration": 0, "release": 4, "due": 4}]
    assert [row.start for row in lateless.solve({"processors": 1, "tasks": tasks}).schedule] == [0, 4]


def test_a_chain_100_000_tasks_deep_is_its_own_bottleneck():
    tasks = [{"id": index, "duration": 2, "after": [index - 1] if index else []} for index in range(100_000)]
    result = lateless.solve({"processors": 3, "tasks": tasks[::-1]})
    assert (result.status, result.value) == ("optimal", 200_000)
    assert result.bottleneck.tasks == list(range(100_000))


@settings(max_examples=600)
@given(st.integers(0, 10**6), st.sampled_from(OBJECTIVES), st.sampled_from(["auto", "greedy", "els-nd"]))
def test_no_task_waits_longer_than_it_must(seed, objective, algorithm):
    problem = small_problem(seed, objective, most_tasks=14)
    rows = {row.id: row for row in lateless.solve(problem, algorithm=algorithm, iterations=100).schedule}
    listed = problem["processors"] if isinstance(problem["processors"], list) else []
    available = {processor["id"]: processor["available_from"] for processor in listed}
    for task in problem["tasks"]:
        row = rows[task["id"]]
        reasons = [task.get("release", 0), available.get(row.processor, 0)]
        reasons += [rows[name].end for name in task.get("after", ())]
        if task["duration"]:
            reasons += [other.end for other in rows.values() if other.processor == row.processor]
            groups = [group for group in problem.get("exclusions", ()) if task["id"] in group]
            reasons += [rows[name].end for group in groups for name in group]
        assert row.start in reasons


def test_each_improvement_is_reported_and_the_last_is_the_result():
    news = []
    result = lateless.solve(HARD, iterations=1500, on_progress=news.append)
    assert len(news) > 3
    for before, after in pairwise(news):
        assert after.value <= before.value
        assert after.lower_bound >= before.lower_bound
        assert after.value - after.lower_bound < before.value - before.lower_bound
    assert (news[-1].value, news[-1].lower_bound) == (result.value, result.lower_bound)


@pytest.mark.parametrize("algorithm", ["auto", "bounded", "greedy"])
def test_a_search_that_is_stopped_keeps_its_best_schedule(algorithm):
    news = []
    result = lateless.solve(
        HARD, algorithm=algorithm, time_limit=500, on_progress=news.append, should_stop=lambda: bool(news)
    )
    assert (result.search.stopped_by, result.status) == ("cancel", "feasible")
    assert result.value <= news[0].value


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"iterations": 40}, "iterations"),
        ({"iterations": 10**12, "time_limit": 0.01}, "time_limit"),
        ({"target": 10**6}, "target"),
        ({"target": -(10**6)}, "target"),
        ({"algorithm": "els-iit"}, "done"),
    ],
)
def test_it_says_why_it_stopped(options, reason):
    assert lateless.solve(HARD, **options).search.stopped_by == reason


def test_an_open_question_has_no_answer():
    first = lateless.solve(HARD, iterations=1)
    assert lateless.solve(HARD, iterations=1, target=first.lower_bound).meets_target is None
    assert "meets_target" not in first.to_dict()


def test_an_invalid_plan_is_never_handed_out(monkeypatch):
    def all_at_once(search, report):
        plan, stopped_by = drive(search, report)
        plan.start[:] = 0
        return plan, stopped_by

    monkeypatch.setattr("lateless.engine.driver.drive", all_at_once)
    with pytest.raises(AssertionError, match="invalid schedule"):
        lateless.solve(HARD, algorithm="greedy")


def test_a_search_on_rounded_weights_claims_no_proof():
    tasks = [
        {"id": index, "duration": 10**12 + index, "due": 0, "weight": weight}
        for index, weight in enumerate((10**9, 0.000001, 0.000003))
    ]
    result = lateless.solve({"processors": 1, "objective": "total_tardiness", "tasks": tasks})
    assert (result.status, result.search.stopped_by) == ("feasible", "done")
    assert "rounded" in result.warnings[0]


def test_metrics_are_exact_where_their_sums_pass_64_bits():
    count, due = 20_001, -(10**15)
    tasks = [{"id": index, "duration": 1, "due": due} for index in range(count)]
    metrics = lateless.solve({"processors": 1, "tasks": tasks}, algorithm="els-nd").metrics
    assert metrics.mean_lateness == 10_001 - due
    assert metrics.total_tardiness == count * (10_001 - due)
