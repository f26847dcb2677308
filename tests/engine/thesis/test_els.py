import random

import pytest
from hypothesis import given, settings

import lateless
from benchmarks import cases
from tests.support.cases import small_problem
from tests.support.data import DATA, needs_data
from tests.support.solved import seeds, solved_case

RULES = {
    "latest-start": lambda release, duration, due: due - duration,
    "due": lambda release, duration, due: due,
    "release+due": lambda release, duration, due: release + due,
    "release": lambda release, duration, due: release,
}
VARIANTS = [(algorithm, rule) for algorithm in ("els-iit", "els-nd") for rule in RULES]


def tightened(tasks, after):
    duration = [task["duration"] for task in tasks]
    release, due = [task.get("release", 0) for task in tasks], [task["due"] for task in tasks]
    while True:
        before = list(release), list(due)
        for task, others in enumerate(after):
            for other in others:
                release[task] = max(release[task], release[other] + duration[other])
                due[other] = min(due[other], due[task] - duration[task])
        if (release, due) == before:
            return release, duration, due


def plain_scan(problem, algorithm, rule):
    """The thesis's method as printed, in quadratic time. Gives each task's processor and start."""
    tasks = problem["tasks"]
    index = {task["id"]: place for place, task in enumerate(tasks)}
    after = [[index[name] for name in task.get("after", ())] for task in tasks]
    release, duration, due = tightened(tasks, after)
    order = sorted(index.values(), key=lambda task: RULES[rule](release[task], duration[task], due[task]))
    free, placed = [0] * problem["processors"], {}
    while order:
        now = min(free)
        ready = {
            task: max([release[task], *(placed[other][1] + duration[other] for other in after[task])])
            for task in order
            if all(other in placed for other in after[task])
        }
        chosen, *others = ready
        if ready[chosen] > now:
            if algorithm == "els-iit":
                fillers = [task for task in others if max(ready[task], now) + duration[task] <= ready[chosen]]
            else:
                fillers = [task for task in others if ready[task] <= now]
            chosen = [*fillers, chosen][0]
        placed[chosen] = (free.index(now), max(now, ready[chosen]))
        free[free.index(now)] = placed[chosen][1] + duration[chosen]
        order.remove(chosen)
    return [placed[task] for task in range(len(tasks))]


def placements(problem, **options):
    return [(row.processor, row.start) for row in lateless.solve(problem, **options).schedule]


@pytest.mark.parametrize(("algorithm", "rule"), VARIANTS)
def test_it_gives_the_schedule_of_the_plain_scan(algorithm, rule):
    problems = [small_problem(seed, "max_lateness", ("release", "after"), 14, 4) for seed in range(400)]
    problems += [cases.windows(150, 5, 0.5, seed=1), cases.windows(90, 30, 2, 6), cases.graph(120, 4)]
    for problem in problems:
        assert placements(problem, algorithm=algorithm, rule=rule) == plain_scan(problem, algorithm, rule)


@needs_data
@pytest.mark.parametrize(("algorithm", "rule"), VARIANTS)
def test_it_gives_the_schedule_of_the_plain_scan_on_cases_of_the_thesis(algorithm, rule):
    files = sorted((DATA / "data" / "stg" / "100").glob("*.stg"))
    for file, processors in zip(random.Random(rule).sample(files, 3), (2, 4, 8), strict=True):
        problem = lateless.read(file, processors=processors, windows=True).to_dict()
        problem["tasks"] = [task for task in problem["tasks"] if task["duration"]]
        assert placements(problem, algorithm=algorithm, rule=rule) == plain_scan(problem, algorithm, rule)


def test_trees_of_processors_choose_as_a_look_at_all_does(monkeypatch):
    for seed in range(60):
        chance, problem = random.Random(seed), cases.windows(120, 30, 0.5, seed=seed)
        problem["processors"] = [
            {"id": n, "speed": chance.choice([1, 2, 4]), "available_from": chance.choice([0, 0, 7])}
            for n in range(30)
        ]
        for task in chance.sample(problem["tasks"], 10):
            task["allowed"] = chance.sample(range(30), 3)
        found = []
        for least in (1, 1000):
            monkeypatch.setattr("lateless.engine.thesis.els._WORTH_A_TREE", least)
            found.append(placements(problem, algorithm=["els-iit", "els-nd"][seed % 2]))
        assert found[0] == found[1]


def test_only_iit_keeps_a_processor_idle_for_an_urgent_task():
    tasks = [
        {"id": "urgent", "duration": 1, "release": 2, "due": 3},
        {"id": "long", "duration": 5, "due": 20},
    ]
    problem = {"processors": 1, "tasks": tasks}
    assert placements(problem, algorithm="els-iit") == [(0, 2), (0, 3)]
    assert placements(problem, algorithm="els-nd") == [(0, 5), (0, 0)]


@settings(max_examples=300)
@given(seeds)
def test_greedy_is_the_best_of_the_eight_and_has_a_true_bound(seed):
    problem, best = solved_case(seed)
    each = [lateless.solve(problem, algorithm=algorithm, rule=rule) for algorithm, rule in VARIANTS]
    greedy = lateless.solve(problem, algorithm="greedy")
    assert greedy.value == min(result.value for result in each)
    assert max(result.lower_bound for result in [greedy, *each]) <= best <= greedy.value
    assert (greedy.search.stopped_by, greedy.search.iterations) == ("done", 0)
