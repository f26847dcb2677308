import random

import pytest

import lateless
from lateless.engine.thesis.brucker_garey_johnson import brucker_garey_johnson
from tests.support.exhaustive import best, optimum
from tests.support.searches import new_search

METHOD = "brucker-garey-johnson"


def forest(seed, objective="max_lateness", outward=False, sizes=(1, 8)):
    """Equal tasks. Dues fall between the slots too, and some tasks have none."""
    rng = random.Random(seed)
    count, duration, processors = rng.randint(*sizes), rng.choice([0, 1, 1, 1, 3, 3, 2.5]), rng.randint(1, 3)
    span, dated, linked = rng.choice([1, count, 2 * count]), rng.choice([0.4, 1]), rng.choice([0.5, 0.9])
    tasks = [{"id": index, "duration": duration, "after": []} for index in range(count)]
    for index, task in enumerate(tasks):
        if index == 0 or rng.random() < dated:
            task["due"] = rng.randint(-1, span)
        if index and rng.random() < linked:
            parent = rng.randrange(max(0, index - rng.choice([1, 3, count])), index)
            before, after = (parent, index) if outward else (index, parent)
            tasks[after]["after"].append(before)
    rng.shuffle(tasks)
    return {"processors": processors, "objective": objective, "tasks": tasks}


def with_tie_break(problem, should_stop=None):
    """The value and makespan that the method reaches alone, without the driver's own tie-break."""
    search, number = new_search(problem, should_stop, tie_break="makespan")
    assert sum(brucker_garey_johnson(search)) == 0
    assert search.proven
    return number(search.value), number(search.makespan)


@pytest.mark.parametrize(
    ("objective", "outward", "cases"),
    [("max_lateness", False, 1200), ("makespan", False, 400), ("makespan", True, 400)],
)
def test_agrees_with_exhaustive_search(objective, outward, cases):
    for seed in range(cases):
        problem = forest(seed, objective, outward, sizes=(1, 7))
        result = lateless.solve(problem, algorithm=METHOD)
        assert result.value == result.lower_bound == optimum(problem), seed
        assert (result.search.stopped_by, result.search.iterations) == ("proof", 0)


def test_tie_break_gives_the_shortest_of_the_best_schedules():
    shortened = 0
    for seed in range(700):
        problem = forest(seed, sizes=(5, 7))
        value, makespan = with_tie_break(problem)
        assert (value, makespan) == best(problem), seed
        assert lateless.solve(problem, algorithm=METHOD, tie_break="makespan").metrics.makespan == makespan
        shortened += makespan < lateless.solve(problem, algorithm=METHOD).metrics.makespan
    assert shortened > 0


def test_agrees_with_kovalyov_xu_beyond_the_reach_of_exhaustive_search():
    for seed in range(150):
        problem = forest(seed, sizes=(10, 30))
        other = lateless.solve(problem, algorithm="kovalyov-xu", iterations=300)
        assert other.lower_bound <= lateless.solve(problem, algorithm=METHOD).value <= other.value, seed


def test_a_target_is_always_decided():
    for seed in range(100):
        problem = forest(seed, sizes=(1, 6))
        value = optimum(problem)
        assert lateless.solve(problem, algorithm=METHOD, target=value).meets_target is True
        assert lateless.solve(problem, algorithm=METHOD, target=value - 0.25).meets_target is False


def test_a_cancelled_tie_break_keeps_the_proven_value():
    chain = [{"id": f"c{i}", "duration": 1, "due": 99, "after": [f"c{i - 1}"] * (i > 0)} for i in range(4)]
    urgent = [{"id": index, "duration": 1, "due": 4} for index in range(3)]
    problem = {"processors": 2, "tasks": [*chain, *urgent, {"id": "first", "duration": 1, "due": 1}]}
    assert with_tie_break(problem) == best(problem) == (0, 4)
    assert with_tie_break(problem, should_stop=lambda: True) == (0, 6)


@pytest.mark.parametrize("outward", [False, True])
def test_a_large_binary_tree_takes_the_time_that_its_levels_need(outward):
    count = 2**15 - 1
    tasks = [{"id": index, "duration": 60, "after": []} for index in range(count)]
    for index in range(1, count):
        before, after = ((index - 1) // 2, index) if outward else (index, (index - 1) // 2)
        tasks[after]["after"].append(before)
    result = lateless.solve({"processors": 8, "tasks": tasks}, algorithm=METHOD)
    # The three levels at the root are narrower than the machine, and all others fill it.
    assert (result.status, result.value) == ("optimal", 60 * (3 + (count - 7) // 8))
