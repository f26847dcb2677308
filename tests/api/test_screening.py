"""What passes the screen must pass the full validation, and be the same problem."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.service.cases import small_problem
from lateless import formats
from lateless.limits import Limits
from lateless_api.intake.screening import LARGEST_NUMBER, MOST_PROCESSORS, MOST_TASKS, surely_valid

LIMITS = Limits(tasks=11, arcs=9, processors=5)
ODD = [
    *(None, True, 0, 1, -1, 6, 1e-9, 1e16, 2**63, math.nan, math.inf),
    *("", " ", "1", "\0", "\ud800", b"1", "90m", "today", "max_lateness", "yalaoui-chu", "dmy"),
    *([], [0], [9], ["1"], [0] * 10, [[0, 99]], [{"id": 1, "speed": 0}], {}, {1: math.nan}),
]
TASK_FIELDS = ("id", "duration", "release", "due", "weight", "after", "allowed", "meta", "dew")
FIELDS = (
    "tasks",
    "processors",
    "objective",
    "exclusions",
    "options",
    "start",
    "timezone",
    "unit",
    "date_order",
)
OPTIONS = ("algorithm", "rule", "iterations", "time_limit", "seed", "target", "tie_break")


def assert_sound(data, overrides, limits=LIMITS):
    document = surely_valid(data, overrides, limits)
    if document is not None:
        assert formats.from_document(data, limits=limits, **overrides).encoded.document == document
    return document is not None


def test_usual_problems_pass():
    assert all(assert_sound(small_problem(seed), {"time_limit": "1"}) for seed in range(20))


@pytest.mark.parametrize("odd", ODD, ids=ascii)
def test_an_odd_value_in_any_field(odd):
    problem = small_problem(1)
    for field in FIELDS:
        assert_sound(problem | {field: odd}, {})
        assert_sound({"processors": 1, "tasks": [{"id": 0, "duration": 1}]} | {field: odd}, {})
    for option in OPTIONS:
        assert_sound(problem | {"options": {option: odd}}, {})
    for name in (*FIELDS[1:3], *FIELDS[5:], *OPTIONS):
        assert_sound(problem, {name: str(odd)})
    for field in TASK_FIELDS:
        for place in (0, 9):
            tasks = list(problem["tasks"])
            tasks[place] = tasks[place] | {field: odd}
            assert_sound(problem | {"tasks": tasks}, {})


IDS = st.integers(0, 5) | st.sampled_from(["0", "1", "a"])
TASKS = st.fixed_dictionaries(
    {"id": IDS, "duration": st.floats(0, 9)}, optional={"after": st.lists(IDS, max_size=2)}
)


@settings(max_examples=300)
@given(tasks=st.lists(TASKS, max_size=4), most=st.integers(1, 3))
def test_any_ids_and_links(tasks, most):
    assert_sound({"processors": 2, "tasks": tasks}, {}, Limits(tasks=most + 1, arcs=most - 1))


@pytest.mark.parametrize("objective", ["max_lateness", "makespan", "total_tardiness"])
def test_the_largest_and_finest_numbers_that_pass_do_not_overflow(objective):
    most = LARGEST_NUMBER
    task = {"duration": most, "release": most, "due": -most, "weight": most}
    tasks = [task | {"id": id} for id in range(MOST_TASKS - 1)]
    tasks.append(dict.fromkeys(task, 1e-6) | {"id": "finest"})
    assert assert_sound({"processors": MOST_PROCESSORS, "objective": objective, "tasks": tasks}, {}, Limits())
