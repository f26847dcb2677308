"""What the rules refuse, and that no value of theirs gives a traceback."""

import copy
import pickle
from contextlib import suppress
from random import Random

import pytest

import lateless
from lateless import InvalidProblem, LatelessError, Problem

PLAN = {"processors": [{"id": "p"}, {"id": "q"}], "resources": [{"id": "crew", "capacity": 2}]}
DATED = {"start": "2027-03-01", "unit": "hours"}
ON_P, ON_Q = ({"fixed": {"start": 1, "processor": name}} for name in "pq")
EVERYTHING = DATED | {
    "timezone": "Europe/Berlin",
    "calendar": {
        "week": "mon-fri 8-17",
        "holidays": "DE",
        "off": ["2027-03-03", ["2027-03-04T10:00", "2027-03-04T11:00"]],
        "extra": [["2027-03-06T08:00", "2027-03-06T12:00"]],
    },
    "day_length": "8h",
    "now": "2027-03-01T10:00",
    "freeze": "2027-03-02",
    "processors": [{"id": "p", "calendar": "mon-thu"}, {"id": "q"}],
    "resources": [{"id": "crew", "capacity": 2, "calendar": {"off": ["2027-03-05"]}}],
    "setups": [
        {
            "processors": ["p"],
            "families": ["x", "y"],
            "matrix": [[0, 1], [2, 0]],
            "first": [1, 0],
            "default": 1,
        }
    ],
    "baseline": [{"id": "c", "processor": "p", "start": "2027-03-01T14:00"}],
    "tasks": [
        {"id": "a", "duration": 4, "done": 0.5, "fixed": {"start": "2027-03-01T08:00", "processor": "q"}},
        {
            "id": "b",
            "durations": {"p": "2h", "q": 3},
            "uses": {"crew": 2},
            "family": "x",
            "pause": False,
            "due": "2027-03-02",
            "after": [{"task": "a", "type": "FF", "lag": "1h", "elapsed": True, "transfer": 1}],
        },
        {"id": "c", "duration": 1, "family": "y", "uses": {"crew": 1}},
    ],
}
ODD = [
    *(None, True, -1, 0, 1e-9, 1.5, 10**7, 10**11, -(10**11), 1e300, 2**64, float("nan"), float("inf")),
    *(
        "",
        "q",
        "-3h",
        "1e999h",
        "0001-01-01",
        "9999-12-31",
        "today",
        "\ud800",
        [],
        [[]],
        [1, 2, 3],
        {},
        {"q": None},
    ),
]


def with_tasks(first, second, plan):
    tasks = [{"id": "a", "duration": 2} | first, {"id": "b", "duration": 2} | second]
    return PLAN | plan | {"tasks": tasks}


@pytest.mark.parametrize(
    ("first", "second", "plan", "words"),
    [
        ({}, {"uses": {"crew": 3}}, {}, 'uses 3 of "crew", but its capacity is 2'),
        ({}, {"uses": {"crow": 1}}, {}, 'Did you mean "crew"'),
        ({}, {"uses": {"crew": -1}}, {}, 'its use of "crew" is -1'),
        ({}, {"durations": {}}, {}, "durations for no processor"),
        ({}, {"durations": {"z": 1}}, {}, '"z", which is not a processor'),
        ({}, {"durations": {"p": 0, "q": 1}}, {}, "no time on one processor and some on another"),
        ({}, {"durations": {"p": -1}}, {}, 'the duration on "p" is -1'),
        ({}, {"durations": {"0": 1}}, {"processors": "unlimited"}, "unlimited ones have no names"),
        ({}, {"after": [{"task": "z"}]}, {}, '"z", which is not a task'),
        ({}, {"after": [{"task": "a", "type": "XX"}]}, {}, "one of FS, SS, FF, SF"),
        ({}, {"after": [{"task": "a", "lag": "soon"}]}, {}, 'the lag after "a" is "soon"'),
        ({}, {"after": [{"task": "a", "transfer": -1}]}, {}, 'the transfer after "a" is -1'),
        ({}, {"after": [{"task": "b", "type": "SS", "lag": -1}]}, {}, "waits for itself"),
        ({}, {"done": 50}, {}, "a share from 0 to 1"),
        ({}, {"fixed": {"start": 1}}, {}, "fixed, but on no processor"),
        ({}, {"fixed": {"start": 1, "processor": "z"}}, {}, '"z", which is not a processor'),
        ({}, ON_P | {"allowed": ["q"]}, {}, "where it may not run"),
        ({}, ON_P | {"release": 2}, {}, "before its release"),
        ({}, ON_P | {"after": ["a"]}, {}, '"a", which is neither fixed nor finished.*release and a due'),
        ({}, ON_P, {"calendar": {"off": [[0, 2]]}}, "starts in time off"),
        ({}, ON_P | {"pause": False}, {"calendar": {"off": [[2, 3]]}}, "may not pause"),
        (
            {},
            ON_P | {"pause": False, "done": 0.1},
            {"calendar": {"off": [[3, 4]]}, "now": 2},
            "may not pause",
        ),
        (ON_P, ON_P, {}, 'overlaps "a" on "p"'),
        (ON_P, ON_Q, {"exclusions": [["a", "b"]]}, 'overlaps "a", which it excludes'),
        (
            ON_P | {"uses": {"crew": 1}},
            ON_Q | {"uses": {"crew": 2}},
            {},
            'beside "a" .* too little of "crew"',
        ),
        (ON_P, ON_Q | {"after": ["a"]}, {}, 'too early for its link to "a"'),
        (
            ON_P,
            {"fixed": {"start": 3, "processor": "p"}, "family": "x"},
            {"setups": [{"default": 1}]},
            'set-up.*"a"',
        ),
        ({}, {"duration": 5, "pause": False}, DATED | {"calendar": "mon 8-12"}, "longest stretch .* is 1d"),
        (
            {},
            {"uses": {"crew": 1}},
            DATED | {"calendar": "mon", "resources": [{"id": "crew", "calendar": "tue"}]},
            "no weekly hours in common",
        ),
        ({}, {"duration": "1d"}, DATED | {"processors": [{"id": 0, "calendar": "8-16"}]}, "Set day_length"),
    ],
)
def test_a_fault_names_its_task(first, second, plan, words):
    with pytest.raises(InvalidProblem, match=f'^task "b".*{words}') as refused:
        Problem.from_dict(with_tasks(first, second, plan))
    assert refused.value.task == "b"


@pytest.mark.parametrize(
    ("plan", "words"),
    [
        ({"calendar": "mon-fri"}, "nothing says when the plan starts"),
        (DATED | {"processors": [{"id": "p", "calendar": "mom"}]}, 'processor "p".*"mom" is not a day'),
        (DATED | {"calendar": {"holidays": "Atlantis"}}, "no country"),
        (DATED | {"calendar": {"holidays": "DE-XX"}}, 'no region of DE. Its regions are "BB"'),
        (DATED | {"calendar": {"off": ["2027-03-01T10:00"]}}, "no whole day"),
        ({"calendar": {"off": [[3, 1]]}}, "before the pair's first moment"),
        ({"calendar": {"extra": [[1, 2, 3]]}}, "extra has 3 parts"),
        ({"day_length": "25h"}, "at most 24 hours"),
        ({"now": -1}, "now is -1"),
        ({"resources": [{"id": 1}, {"id": "1"}]}, 'Two resources have the id "1"'),
        ({"resources": [{"id": "crew", "capacity": -1}]}, 'resource "crew": capacity is -1'),
        ({"setups": [{}, {"processors": ["q"]}]}, 'second one for the processor "q"'),
        ({"setups": [{"processors": ["z"]}]}, '"z", which is not a processor'),
        ({"setups": [{"families": ["x", "x"]}]}, 'family "x" twice'),
        ({"setups": [{"families": ["x"], "matrix": [[0, 1]]}]}, "row 1 of the matrix has 2 entries"),
        ({"setups": [{"default": -1}]}, "set-up table number 1: a time is -1"),
    ],
)
def test_other_faults_say_what_is_wrong(plan, words):
    with pytest.raises(InvalidProblem, match=words):
        Problem.from_dict(with_tasks({}, {}, plan))


@pytest.mark.parametrize(
    ("second", "plan", "reason"),
    [
        ({"family": "x"}, {"setups": [{"default": 1}]}, "set-ups"),
        ({"after": [{"task": "a", "lag": 1}]}, {}, "links with a type, a lag"),
        ({}, {"processors": [{"id": 0, "calendar": {"off": [[1, 2]]}}]}, "calendars but the plan's"),
        (ON_P, {}, "fixed tasks"),
        ({"durations": {"p": 1, "q": 2}}, {}, "durations for each processor"),
    ],
)
def test_a_method_that_does_not_fit_is_refused_with_the_reason(second, plan, reason):
    with pytest.raises(
        InvalidProblem, match=f"takes no {reason}.*These do: auto, greedy, els-iit, els-nd, bounded"
    ):
        Problem.from_dict(with_tasks({}, second, plan), algorithm="kovalyov-xu")


def paths(value, path=()):
    parts = value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    for key, part in parts:
        yield (*path, key)
        yield from paths(part, (*path, key))


@pytest.mark.parametrize("path", list(paths(EVERYTHING)), ids=lambda path: ".".join(map(str, path)))
def test_an_odd_value_is_refused_or_gives_a_checked_schedule(path):
    for value in Random(str(path)).sample(ODD, 8):
        holder = document = copy.deepcopy(EVERYTHING)
        for key in path[:-1]:
            holder = holder[key]
        holder[path[-1]] = value
        with suppress(LatelessError):
            problem = Problem.from_dict(document, algorithm="greedy")
            assert lateless.check(problem, lateless.solve(problem)) == [], value


def test_a_problem_with_every_rule_survives_its_round_trips():
    problem = Problem.from_dict(EVERYTHING, algorithm="greedy")
    result = lateless.solve(problem)
    for twin in (
        Problem.from_dict(problem.to_dict()),
        pickle.loads(pickle.dumps(problem)),
        Problem._unpack(problem._pack()),
        problem.replace(now="2027-03-02").replace(now=EVERYTHING["now"]),
    ):
        assert twin == problem
        assert lateless.solve(twin).schedule == result.schedule
    assert problem != problem.replace(resource="crew=3")
    for twin in (lateless.Result.from_dict(result.to_dict()), pickle.loads(pickle.dumps(result))):
        assert twin == result
