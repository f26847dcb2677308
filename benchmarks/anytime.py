"""`auto` on large problems: the gap it closes, how it keeps its time, and whether units matter.

The gap is the greedy's value less the greedy's bound. What is left of it is `auto`'s value less
`auto`'s bound. Times are those of `lateless.solve` on a `Problem`, with the check and the rows.
"""

import time
from collections.abc import Callable
from operator import itemgetter
from typing import Any

import lateless
from benchmarks import cases
from benchmarks.cases import Document
from benchmarks.report import heading, is_quick, line, verdict
from lateless.engine import warm_up

TARDINESS = {"objective": "total_tardiness"}
# Each takes the number of tasks and a seed.
KINDS: dict[str, Callable[[int, int], Document]] = {
    "lateness, a plan": lambda count, seed: cases.graph(count, 16, seed=seed),
    "lateness, a plan of long tasks": lambda count, seed: cases.graph(count, 64, 86400, seed=seed),
    "lateness, a random graph": lambda count, seed: cases.random_graph(count, 32, True, seed),
    "lateness, the whole model": lambda count, seed: cases.mixed(count, 8, seed=seed),
    "makespan, a random graph": lambda count, seed: cases.random_graph(count, 16, False, seed),
    "makespan, a workflow": lambda count, seed: cases.workflow(count, 64, seed=seed),
    "tardiness, a plan": lambda count, seed: cases.graph(count, 16, seed=seed) | TARDINESS,
    "tardiness, a random graph": lambda count, seed: cases.random_graph(count, 32, True, seed) | TARDINESS,
    "tardiness, the whole model": lambda count, seed: cases.mixed(count, 8, seed=seed) | TARDINESS,
}


def timed(problem: lateless.Problem, **options: Any) -> tuple[lateless.Result, float]:
    problem = problem.replace(**options)
    began = time.perf_counter()
    result = lateless.solve(problem)
    return result, time.perf_counter() - began


def share_closed(document: Document, limit: float) -> float | None:
    """None where the greedy leaves no gap."""
    problem = lateless.Problem.from_dict(document)
    first = lateless.solve(problem, algorithm="greedy")
    return 1 - lateless.solve(problem, time_limit=limit).gap / first.gap if first.gap else None


def gaps(count: int, limit: float, seeds: range) -> None:
    heading(f"gap closed: {count:,} tasks with arcs, {limit} s", *(f"seed {seed}" for seed in seeds))
    measured: list[float] = []
    for name, generate in KINDS.items():
        shares = [share_closed(generate(count, seed), limit) for seed in seeds]
        line(name, *("no gap" if share is None else f"{share:.0%}" for share in shares))
        measured += [share for share in shares if share is not None]
    halved = sum(share >= 0.5 for share in measured)
    verdict(f"half closed ({halved} of {len(measured)} cases with a gap)", halved == len(measured))


def time_limits(limits: dict[int, tuple[float, ...]]) -> None:
    heading("tasks", "`time_limit`", "the whole model: seconds", "windows", "tardiness")
    is_met = True
    for count, chosen in limits.items():
        documents = cases.mixed(count, 8, seed=2), cases.windows(count, 50, longest=86400)
        problems = map(lateless.Problem.from_dict, (*documents, cases.tardiness(count, 10)))
        times = [[timed(problem, time_limit=limit)[1] for limit in (1e-6, *chosen)] for problem in problems]
        floor, *rows = zip(*times, strict=True)
        line(f"{count:,}", "the first schedule alone", *(f"{seconds:.2f}" for seconds in floor))
        for limit, taken in zip(chosen, rows, strict=True):
            line(f"{count:,}", limit, *(f"{seconds:.2f}" for seconds in taken))
            is_met &= max(taken) <= limit + max(0.1, limit / 10)
    verdict("kept to 10% or 0.1 s", is_met)


def scaled(problem: Document, factor: int) -> Document:
    times = ("duration", "release", "due")
    tasks = [task | {key: task[key] * factor for key in times if key in task} for task in problem["tasks"]]
    return problem | {"tasks": tasks}


def units() -> None:
    heading("5,000 iterations, least of 9", "seconds", "with times × 1,000", "ratio", "same schedule")
    is_met = True
    for name, problem in (
        ("windows", cases.windows(100, 25, longest=86400)),
        ("tardiness", cases.tardiness(100, 5)),
    ):
        problems = [lateless.Problem.from_dict(scaled(problem, factor)) for factor in (1, 1000)]
        rounds = [[timed(each, iterations=5000) for each in problems] for _ in range(9)]
        (plain, seconds), (large, other) = (
            min(runs, key=itemgetter(1)) for runs in zip(*rounds, strict=True)
        )
        starts = [(row.processor, row.start) for row in large.schedule]
        is_same = starts == [(row.processor, 1000 * row.start) for row in plain.schedule]
        line(name, f"{seconds:.3f}", f"{other:.3f}", f"{other / seconds:.2f}", "yes" if is_same else "no")
        is_met &= is_same and other < 1.25 * seconds
    verdict("the same answer in the same time", is_met)


def main() -> None:
    quick = is_quick(__doc__)
    warm_up()
    gaps(*((10_000, 1, range(1)) if quick else (100_000, 10, range(5))))
    time_limits({1000: (0.2, 1)} | ({} if quick else {100_000: (0.5, 1, 3), 1_000_000: (3, 10)}))
    units()


if __name__ == "__main__":
    main()
