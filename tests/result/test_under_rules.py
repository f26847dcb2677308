"""`check` against each kind of rule and of bottleneck, and the chain that heeds time off."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lateless
from lateless.result.bottleneck import earliest
from tests.support.every_start import EveryStart
from tests.support.mixtures import mixture

randoms = st.randoms(use_true_random=True)
AWAY = {"off": [[2, 12]]}
CREW = {"resources": [{"id": "crew", "capacity": 3}]}
SHORTAGES = {
    "resource": CREW
    | {"processors": 4, "tasks": [{"id": id, "duration": 3, "uses": {"crew": 1}} for id in range(6)]},
    "time_off": {
        "processors": [{"id": "p", "calendar": AWAY}, {"id": "q"}],
        "tasks": [{"id": id, "duration": 2} for id in range(5)],
    },
    "setups": {
        "processors": 1,
        "setups": [{"default": 2}],
        "tasks": [{"id": id, "duration": 2, "family": id} for id in range(3)],
    },
}
WAITING = {
    "processors": [{"id": "p", "calendar": AWAY}, {"id": "q"}],
    "resources": [{"id": "crane", "calendar": {"off": [[14, 20]]}}, {"id": "van", "calendar": AWAY}],
    "tasks": [
        {"id": "a", "duration": 3, "allowed": ["p"]},
        {"id": "b", "duration": 2, "uses": {"crane": 1, "van": 1}, "after": ["a"]},
    ],
}


def link(**fields):
    return {"after": [{"task": "a", **fields}]}


@pytest.mark.parametrize(
    ("a", "b", "plan", "row", "words"),
    [
        ({}, link(lag=1), {}, (1, 2, 4), "starts too early for its link"),
        ({}, link(type="SS", lag=1), {}, (1, 0, 2), "starts too early for its link"),
        ({}, link(type="FF", lag=1), {}, (1, 0, 2), "ends too early for its link"),
        ({}, link(type="SF", lag=3), {}, (1, 0, 2), "ends too early for its link"),
        ({}, link(transfer=1), {}, (1, 2, 4), "too early for its link"),
        ({}, link(lag=1), {"calendar": {"off": [[2, 4]]}}, (1, 4, 6), "too early for its link"),
        ({}, link(lag=3, elapsed=True), {"calendar": {"off": [[2, 4]]}}, (1, 4, 6), "too early for its link"),
        ({}, {}, {"calendar": AWAY}, (1, 11, 14), "starts or ends in time off"),
        ({}, {}, {"calendar": AWAY}, (1, 0, 12), "starts or ends in time off"),
        ({}, {}, {"processors": [{"id": 0}, {"id": 1, "calendar": AWAY}]}, (1, 1, 3), "wrong length"),
        ({}, {"uses": {"r": 1}}, {"resources": [{"id": "r", "calendar": AWAY}]}, (1, 1, 3), "wrong length"),
        ({}, {"pause": False}, {"calendar": AWAY}, (1, 1, 13), "pauses, but may not"),
        ({}, {"durations": {"0": 2, "1": 3}}, {}, (1, 0, 2), "wrong length"),
        ({}, {"durations": {"0": 2}}, {}, (1, 0, 2), "may not run on processor"),
        ({"uses": {"crew": 2}}, {"uses": {"crew": 2}}, CREW, (1, 1, 3), 'too little of "crew"'),
        ({}, {"family": "x"}, {"setups": [{"default": 1}]}, (0, 2, 4), "too little time for its set-up"),
        ({}, {"family": "x"}, {"setups": [{"families": ["x"], "first": [1]}]}, (1, 0, 2), "for its set-up"),
        ({}, {"fixed": {"start": 3, "processor": 1}}, {}, (1, 4, 6), "is fixed, but has moved"),
        ({}, {"fixed": {"start": 3, "processor": 1}}, {}, (0, 3, 5), "may not run on processor"),
        (
            {"done": 1},
            {"fixed": {"start": 0, "processor": 1}},
            {"now": 5},
            (1, 1, 3),
            "finished, but has moved",
        ),
        ({"done": 1}, {}, {"now": 5}, (1, 4, 6), "starts before its release"),
    ],
)
def test_each_broken_rule_is_named(a, b, plan, row, words):
    tasks = [{"id": "a", "duration": 2} | a, {"id": "b", "duration": 2} | b]
    rows = [
        dict(zip(("id", "processor", "start", "end"), each, strict=True))
        for each in (("a", 0, 0, 2), ("b", *row))
    ]
    faults = lateless.check({"processors": 2, "tasks": tasks} | plan, {"schedule": rows})
    assert any('"b"' in fault and words in fault for fault in faults), faults


@settings(max_examples=60)
@given(randoms)
def test_check_agrees_with_a_naive_checker_on_a_schedule_with_one_task_moved(random):
    plan = mixture(random, 4)
    rows = lateless.solve(plan, algorithm="greedy").to_dict()["schedule"]
    rows = [{name: row[name] for name in ("id", "processor", "start", "end")} for row in rows]
    naive, row = EveryStart(plan, max(row["end"] for row in rows) + 3), random.choice(rows)
    options = [place for place in naive.places[row["id"]] if place.end > place.start]
    if options:
        row.update(random.choice(options)._asdict())
        assert (lateless.check(plan, {"schedule": rows}) == []) == (naive.value_of(rows) is not None)


@pytest.mark.parametrize("kind", SHORTAGES)
@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda reason: {"names": ["nobody"]}, "that it names"),
        (lambda reason: {"names": None}, "that it names"),
        (lambda reason: {"tasks": reason["tasks"][:1]}, "fit into its interval"),
        (lambda reason: {"end": reason["end"] + 20}, "fit into its interval"),
        (lambda reason: {"bound": reason["bound"] + 5}, "fit into its interval"),
        (lambda reason: {"work": reason["work"] + 1}, "work is given as"),
        (lambda reason: {"capacity": reason["capacity"] - 1}, "capacity is given as"),
    ],
)
def test_a_false_shortage_is_named(kind, change, words):
    result = lateless.solve(SHORTAGES[kind], algorithm="greedy").to_dict()
    assert (result["bottleneck"]["resource"], lateless.check(SHORTAGES[kind], result)) == (kind, [])
    result["bottleneck"] |= change(result["bottleneck"])
    assert words in " ".join(lateless.check(SHORTAGES[kind], result))


def test_a_chain_names_whose_time_off_it_waits_for():
    result = lateless.solve(WAITING, algorithm="greedy")
    assert (result.value, result.status, result.bottleneck.names) == (21, "optimal", ["p", "crane"])
    assert result.bottleneck.text == (
        'The chain "a" → "b" takes 21 with the time off of "p", "crane", '
        "however many processors with these hours there are."
    )
    assert lateless.check(WAITING, result) == []


@pytest.mark.parametrize(
    ("change", "words"), [({"names": ["van"]}, 'names "van"'), ({"bound": 22}, "proves 21")]
)
def test_a_false_chain_is_named(change, words):
    result = lateless.solve(WAITING, algorithm="greedy").to_dict()
    result["bottleneck"] |= change
    assert words in " ".join(lateless.check(WAITING, result))


@pytest.mark.parametrize("most_ways", [1, 100])
@settings(max_examples=80)
@given(random=randoms)
def test_no_task_starts_or_ends_before_its_earliest(most_ways, random):
    plan = mixture(random, 3, ["makespan"])
    problem = lateless.Problem.from_dict(plan, algorithm="greedy")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(earliest, "_MOST_WAYS", most_ways)
        reach = earliest.chains_of(problem.encoded).reach
    naive = EveryStart(plan, max(row.end for row in lateless.solve(problem).schedule) + 2)
    for task, start, end in zip(plan["tasks"], *map(problem.encoded.scale.numbers, reach[:2]), strict=True):
        places = naive.places[task["id"]]
        naive.places[task["id"]] = {
            at: cost for at, cost in places.items() if naive._working(0, at.start) < start or cost < end
        }
        assert naive.schedule_below(10**6) is None
        naive.places[task["id"]] = places
