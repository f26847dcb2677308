import copy
import gc
import json
import pickle
import random
import uuid
from datetime import date, datetime
from decimal import Decimal

import msgpack
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lateless import InvalidProblem, LatelessError, Options, Problem, Processor, Task
from lateless.problem.id_index import IdIndex
from tests.support.reading import column, problem, refusal, task


def test_the_constructor_takes_tasks_and_dicts():
    made = Problem([Task("a", 3, due=4), task("b", 5, after=["a"])], processors=2, time_limit=2)
    assert made == problem(task("a", 3, due=4), task("b", 5, after=["a"]), options={"time_limit": 2})
    assert made != made.replace(processors=3)
    assert repr(made) == "<Problem: 2 tasks, 1 link, 2 processors, max_lateness>"
    assert pickle.loads(pickle.dumps(made)) == copy.deepcopy(made) == made


def test_the_constructor_takes_generators_names_and_options():
    made = Problem((Task(n, 1) for n in range(3)), ["Ann", Processor("Bob", 2)], options=Options(seed=3))
    assert (len(made.tasks), made.processor_ids, made.options.seed) == (3, ("Ann", "Bob"), 3)


@pytest.mark.parametrize(
    "arguments",
    [
        {"tasks": [Task("a", None)]},
        {"tasks": [Task("a", 1, after="a")]},
        {"processors": [Processor("p", speed="fast")]},
        {"options": Options(algorithm="quick")},
    ],
)
def test_structs_are_validated_too(arguments):
    refusal(Problem.from_dict, {"tasks": [Task("a", 1)], "processors": 1} | arguments)


@pytest.mark.parametrize(
    ("fields", "field", "words"),
    [
        ({"duration": -1}, "duration", "cannot be negative"),
        ({"duration": float("nan")}, "duration", "NaN"),
        ({"due": float("nan")}, "due", "NaN"),
        ({"release": float("inf")}, "release", "finite"),
        ({"duration": 1e300}, "duration", "too large"),
        ({"duration": 10**5000}, "duration", "too large"),
        ({"due": -1e20}, "due", "too large"),
        ({"duration": True}, "duration", "must be a number"),
        ({"duration": "3"}, "duration", "without quotes"),
        ({"duration": None}, "duration", "has no duration"),
        ({"weight": -2}, "weight", "negative"),
        ({"weight": "heavy"}, "weight", "must be a number"),
        ({"after": "sand"}, "after", "list of ids"),
        ({"after": [1.5]}, "after", "whole number"),
        ({"after": ["sandd"]}, "after", 'comes after "sandd", which is not a task. Did you mean "sand"?'),
        ({"after": ["paint"]}, "after", "paint → paint"),
        ({"allowed": []}, "allowed", "no processor"),
        ({"allowed": [2]}, "allowed", "numbered 0 to 1"),
        ({"dew": 3}, "dew", 'Did you mean "due"?'),
        ({"deadline": 3}, "deadline", 'Did you mean "due"?'),
        ({"colour": 3}, "colour", '"meta"'),
        ({"meta": object()}, "meta", "JSON cannot carry"),
        ({"meta": ["\ud800"]}, "meta", "Unicode"),
        ({"meta": {1: 0, "1": 0}}, "meta", "two keys"),
    ],
)
def test_a_fault_names_its_task_and_field(fields, field, words):
    error = refusal(problem, task("sand"), task("paint") | fields)
    assert (error.task, error.field, error.index) == ("paint", field, 1)
    assert str(error).startswith('task "paint"')
    assert words in str(error)


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"tasks": []}, "no tasks"),
        ({"tasks": {"a": 1}}, "list of tasks"),
        ({"tasks": [task(), 5]}, "task number 2 is 5"),
        ({"tasks": [{"duration": 1}]}, "task number 1 has no id"),
        ({"tasks": [task("\ud800")]}, "valid Unicode"),
        ({"tasks": [task(2**64)]}, "64 bits"),
        ({"tasks": [task(7), task("7")]}, 'task "7" is there twice'),
        ({"processors": None}, "-m 4"),
        ({"processors": 0}, "at least one"),
        ({"processors": []}, "at least one"),
        ({"processors": 2.5}, "must be a count"),
        ({"processors": [{"id": "p"}, {"id": "p"}]}, 'Two processors have the id "p"'),
        ({"processors": [{"id": "p", "speed": 0}]}, 'processor "p": speed is 0, but must be above 0'),
        ({"processors": [{"id": "p", "sped": 1}]}, 'Did you mean "speed"?'),
        ({"objective": "makespam"}, 'Did you mean "makespan"?'),
        ({"objective": "max_lateness"}, "no task has a due"),
        ({"exclusions": ["a"]}, "group"),
        ({"exclusions": [["a", "z"]]}, 'group 1 names "z"'),
        ({"options": {"timelimit": 1}}, 'Did you mean "time_limit"?'),
        ({"options": {"algorithm": "gredy"}}, 'Did you mean "greedy"?'),
        ({"options": {"iterations": -1}}, "at least 0"),
        ({"options": {"time_limit": float("nan")}}, "time_limit is NaN"),
        ({"options": {"target": float("inf")}}, "finite"),
        ({"time_limit": 1}, 'belongs in "options"'),
    ],
)
def test_other_faults_say_what_is_wrong(fields, words):
    assert words in str(refusal(Problem.from_dict, {"processors": 1, "tasks": [task()]} | fields))


def test_a_cycle_is_shown_in_order():
    error = refusal(problem, task("a", after=["c"]), task("b", after=["a"]), task("c", after=["b"]))
    assert "a → b → c → a" in str(error)


def test_a_huge_cycle_is_shortened_and_a_deep_chain_is_valid():
    chain = [task(n, after=[n + 1]) for n in range(100_000)]
    assert len(problem(*chain, task(100_000)).tasks) == 100_001
    message = str(refusal(problem, *chain, task(100_000, after=[0])))
    assert "99,992 more" in message
    assert len(message) < 200


def test_hostile_text_stays_short_and_on_one_line():
    name = "x\n\x1b[2J\u202e" * 100_000
    for tasks in ([task(name, -1)], [task(after=[name])], [task(**{name: 1})], [task(name, after=[name])]):
        message = str(refusal(problem, *tasks))
        assert message.isprintable()
        assert len(message) < 500


def test_numpy_and_other_number_types_become_plain():
    made = problem(
        task(np.int64(1), np.float32(0.1), due=np.float64(2.5), weight=Decimal("1.5")),
        task(np.str_("b"), np.uint8(2), after=np.array([1]), release=None),
        processors=np.int32(2),
    )
    assert json.dumps(made.to_dict()) == json.dumps(
        {"tasks": [task(1, 0.1, due=2.5, weight=1.5), task("b", 2, after=[1])], "processors": 2}
    )
    assert type(problem(task(np.str_("b"))).tasks[0].id) is str


@pytest.mark.parametrize(
    ("meta", "kept", "warned"),
    [
        ({"a": [1, 2.5, None, True, "é"]}, {"a": [1, 2.5, None, True, "é"]}, False),
        ((date(2027, 3, 1), datetime(2027, 3, 1, 8)), ["2027-03-01", "2027-03-01T08:00:00"], False),
        (np.arange(2), [0, 1], False),
        (uuid.UUID(int=0), "00000000-0000-0000-0000-000000000000", False),
        ({1: "x"}, {"1": "x"}, True),
        (2**70, str(2**70), True),
        (b"hi", "aGk=", True),
        ([float("nan")], [None], True),
    ],
)
def test_meta_survives_json_and_msgpack(meta, kept, warned):
    made = problem(task(meta=meta))
    document = made.to_dict()
    assert made.tasks[0].meta == kept
    assert (
        json.loads(json.dumps(document, allow_nan=False))
        == msgpack.unpackb(msgpack.packb(document))
        == document
    )
    assert bool(made.warnings) == warned


def test_meta_that_is_too_deep_or_holds_itself_is_refused():
    deep, loop = [], []
    loop.append(loop)
    for _ in range(150):
        deep = [deep]
    for meta in (deep, loop):
        assert "nested" in str(refusal(problem, task(meta=meta)))


def test_a_problem_keeps_its_own_copy_of_meta():
    meta = {"tags": []}
    made = problem(task(meta=meta))
    meta["tags"].append("later")
    made.to_dict()["tasks"][0]["meta"]["tags"].append("later")
    assert column(made, "meta") == [{"tags": []}]


def test_warnings_follow_the_options():
    made = problem(task(), options={"rule": "due"}, objective="total_tardiness")
    assert len(made.warnings) == 2
    assert len(made.replace(seed=1).warnings) == 2
    assert made.replace(algorithm="els-nd", objective="makespan").warnings == ()


def test_overrides_may_be_text_and_unknown_ones_are_refused():
    made = problem(task()).replace(processors="Ann, Bob", time_limit="2m", seed="4", target="7.5", rule=None)
    assert (made.processor_ids, made.options) == (("Ann", "Bob"), Options(time_limit=120, seed=4, target=7.5))
    assert 'Did you mean "time_limit"?' in str(refusal(made.replace, timelimit=1))
    assert gc.isenabled()


@pytest.mark.parametrize("name", [int, "task {}".format])
def test_large_sets_of_ids_are_found_as_small_ones_are(name):
    numbers = random.Random(1).sample(range(-(10**12), 10**12), 30_000)
    ids = list(map(name, numbers))
    index, wanted = IdIndex(ids), random.Random(2).choices(range(len(ids)), k=50_000)
    assert index.first_repeat() is None
    assert index.places([ids[place] for place in wanted]).tolist() == wanted
    assert index.places([ids[5], name(10**13), str(ids[6])]).tolist() == [5, -1, 6]
    assert IdIndex([*ids, ids[9]]).first_repeat() == (9, 30_000)


_NAMES = st.sampled_from([*Task.__struct_fields__, *Options.__struct_fields__, "speed", "available_from"])
_LEAVES = (
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=3) | st.binary(max_size=2)
)
_LEAVES |= st.sampled_from(["a", "1h", "2027-03-01", "0001-01-01", "9999-12-31", "hours", "UTC", "now"])
_LEAVES |= st.datetimes() | st.timedeltas() | st.decimals()
_VALUES = st.recursive(
    _LEAVES, lambda inner: st.lists(inner, max_size=2) | st.dictionaries(_NAMES, inner, max_size=2)
)
_PLAN = st.sampled_from(["processors", "objective", "exclusions", "options", "start", "timezone", "unit"])


@given(
    st.dictionaries(st.sampled_from(Task.__struct_fields__), _VALUES, max_size=2),
    st.dictionaries(_PLAN, _VALUES, max_size=2),
)
def test_any_document_is_refused_or_round_trips(task_fields, plan_fields):
    try:
        made = problem(task() | task_fields, **{"unit": "hours"} | plan_fields)
    except LatelessError as error:
        assert str(error).isprintable()  # noqa: PT017
    else:
        assert Problem.from_dict(json.loads(json.dumps(made.to_dict(), allow_nan=False))) == made


def test_errors_survive_pickling():
    error = pickle.loads(pickle.dumps(InvalidProblem("Wrong.", task="a", field="due", row=3)))
    assert (str(error), error.task, error.field, error.row) == ("Wrong.", "a", "due", 3)
