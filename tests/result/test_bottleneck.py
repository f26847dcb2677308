import random
from collections import Counter

import pytest

import lateless
from tests.support.solved import CASES, solved_case
from tests.support.tardiness import whole_model_case


def solve(processors, *tasks, **fields):
    rows = [{"id": "abcdefg"[index], **task} for index, task in enumerate(tasks)]
    return lateless.solve({"processors": processors, "tasks": rows, **fields})


def test_a_chain_is_told_in_words():
    reason = solve(9, {"duration": 3, "release": 1}, {"duration": 4, "due": 6, "after": ["a"]}).bottleneck
    assert (reason.kind, reason.tasks, reason.bound) == ("chain", ["a", "b"], 2)
    assert reason.text.startswith(
        'The chain "a" → "b" cannot start before 1 and takes 7, so it cannot end before 8'
    )


def test_an_overload_is_told_in_words():
    reason = solve(
        2, *[{"duration": each, "release": 40, "due": 45} for each in (3, 3, 3, 3, 2, 2)]
    ).bottleneck
    assert (reason.kind, reason.bound) == ("overload", 3)
    assert "these 6 tasks need 16 of work between 40 and 47, but 2 processors give 14" in reason.text


def test_an_overload_may_be_of_an_exclusion_group_or_of_the_processors_allowed():
    tasks = [{"duration": duration} for duration in (2, 3, 4)]
    assert "exclude each other" in solve(5, *tasks, exclusions=[["a", "b", "c"]]).bottleneck.text
    assert (
        "the one processor allowed" in solve(5, *[task | {"allowed": [2]} for task in tasks]).bottleneck.text
    )


def test_a_bound_that_only_search_proves_says_so():
    result = solve(2, *[{"duration": duration} for duration in range(10, 15)])
    assert (result.lower_bound, result.bottleneck.bound) == (33, 30)
    assert result.bottleneck.text.startswith("No single cause sets the limit")


@pytest.mark.parametrize(("case", "count"), [(solved_case, CASES), (whole_model_case, 1000)])
def test_every_bottleneck_is_true_and_verifies(case, count):
    kinds = Counter()
    for seed in range(count):
        problem, best = case(seed)
        result = lateless.solve(problem)
        assert result.bottleneck.bound <= best, seed
        assert lateless.check(problem, result.to_dict()) == [], seed
        assert ("No single cause" in result.bottleneck.text) == (result.bottleneck.bound < result.lower_bound)
        kinds[result.bottleneck.kind] += 1
    assert min(kinds["chain"], kinds["overload"]) > count // 20


@pytest.mark.parametrize("case", [solved_case, whole_model_case])
def test_no_bottleneck_verifies_with_a_bound_above_the_optimum(case):
    for seed in range(500):
        problem, best = case(seed)
        rng, result = random.Random(seed), lateless.solve(problem).to_dict()
        for _ in range(4):
            reason = result["bottleneck"] | {"bound": best + rng.choice([0.5, 1, 3])}
            if reason["kind"] == "overload":
                reason["end"] += rng.choice([0, reason["bound"] - result["bottleneck"]["bound"]])
            assert lateless.check(problem, result | {"bottleneck": reason}), seed


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"tasks": ["a", "z"]}, '"z", which is not a task'),
        ({"tasks": ["a", "a", "b", "c"]}, "a task twice"),
        ({"tasks": []}, "names no task"),
        ({"tasks": ["a", "b"]}, "fit into its interval"),
        ({"work": 99}, "work is given as 99"),
        ({"capacity": 1}, "capacity is given as 1"),
        ({"start": None}, "lacks its start"),
        ({"resource": "exclusion"}, "do not all exclude each other"),
        ({"kind": "chain"}, '"b" does not come after "a"'),
    ],
)
def test_a_false_bottleneck_is_named(change, words):
    tasks = [{"id": name, "duration": duration} for name, duration in zip("abc", (3, 4, 7), strict=True)]
    problem = {"processors": 1, "tasks": tasks}
    result = lateless.solve(problem).to_dict()
    result["bottleneck"] |= change
    assert words in " ".join(lateless.check(problem, result))
