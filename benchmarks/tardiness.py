"""Total tardiness on Tanaka and Araki's 1,125 cases of 20 tasks, and what each theorem saves.

`auto` gets 1 s for every case, and `yalaoui-chu` 10 s for a sample that covers all processor
counts. Times are wall-clock times from the document to the checked result. Every schedule goes
through the reference checker, and no value or bound may contradict the published optimum.

Seeded cases of 25 to 40 tasks get 30 s, and the value after the first second is held against the last.

Nodes are counted on seeded cases that are small enough to be searched with no theorem at all. The
search is `yalaoui-chu` with the thesis's two bounds, and without the Lagrangian one.
"""

import json
import math
import statistics
import time
from itertools import groupby, product
from typing import NamedTuple

import lateless
from benchmarks import cases
from benchmarks.cases import Document
from benchmarks.classics import run_ours
from benchmarks.reference import DATA, require_data, require_valid
from benchmarks.report import heading, is_quick, line, verdict
from lateless.engine.budget import Budget, Stopwatch
from lateless.engine.search import Search
from lateless.engine.thesis import yalaoui_chu_rules as rules
from lateless.engine.thesis.yalaoui_chu import count_nodes
from lateless.problem.document import AlgorithmName

THEOREMS = (rules.THEOREM_1, rules.THEOREM_2, rules.THEOREM_3, rules.THEOREM_4, rules.THEOREM_5)
BOUNDS = rules.MSPTL | rules.AZIZOGLU_KIRCA


class Outcome(NamedTuple):
    processors: int
    is_optimum: bool
    is_proven: bool
    greedy_is_optimum: bool
    seconds: float


def run(case: Document, algorithm: AlgorithmName, limit: float) -> Outcome:
    problem, began = case["problem"], time.perf_counter()
    result = lateless.solve(problem, algorithm=algorithm, time_limit=limit)
    seconds = time.perf_counter() - began
    require_valid(case["name"], problem, result.to_dict())
    if not result.lower_bound <= case["optimum"] <= result.value:
        raise SystemExit(f"{case['name']}: {case['optimum']} is not in {result.lower_bound}..{result.value}.")
    return Outcome(
        problem["processors"],
        result.value == case["optimum"],
        result.status == "optimal",
        lateless.solve(problem, algorithm="greedy").value == case["optimum"],
        seconds,
    )


def published(chosen: list[Document], algorithm: AlgorithmName, limit: float) -> tuple[float, float]:
    """Prints a table. Returns the shares of the cases that are at the optimum, and that are proven."""
    outcomes = sorted(run(case, algorithm, limit) for case in chosen)
    title = f"`{algorithm}`, {limit:g} s: processors"
    heading(title, "cases", "at the optimum", "proven", "`greedy` at the optimum", "median ms", "mean ms")
    groups = [(str(count), list(group)) for count, group in groupby(outcomes, lambda each: each.processors)]
    for name, group in (*groups, ("all", outcomes)):
        _, optimum, proven, greedy, seconds = zip(*group, strict=True)
        times = (f"{1000 * mean(seconds):.0f}" for mean in (statistics.median, statistics.fmean))
        line(name, len(group), sum(optimum), sum(proven), sum(greedy), *times)
    return sum(optimum) / len(outcomes), sum(proven) / len(outcomes)


def larger(seconds: float) -> None:
    heading("generated: tasks", "cases", f"1 s finds what {seconds:g} s find", "most above it", "proven")
    shapes = list(product((0.2, 0.4, 0.6, 0.8), (0.2, 0.8)))
    misses = 0
    for tasks in 25, 30, 35, 40:
        above, proven = [], 0
        for seed, shape in enumerate(shapes, tasks):
            problem = cases.tardiness(tasks, (2, 3, 5, 8, 4)[seed % 5], *shape, seed)
            case = {"name": f"{tasks} tasks, seed {seed}", "problem": problem, "upper": math.inf}
            ours = run_ours(case, 1, seconds)
            above.append((ours.early - ours.value) / max(ours.value, 1))
            proven += ours.is_proven
        line(tasks, len(above), above.count(0), f"{max(above):.2%}", proven)
        misses += len(above) - above.count(0)
    verdict(f"1 s finds what {seconds:g} s find", misses == 0)


def searched(problem: lateless.Problem, rule_set: int) -> tuple[int, int]:
    """The optimum and the nodes."""
    budget = Budget(math.inf, math.inf, Stopwatch(), None)
    search = Search(problem.encoded.instance, problem.objective, problem.options, budget, None)
    nodes = count_nodes(search, rule_set)
    return search.value, nodes


def savings(tasks: int) -> None:
    shapes = product((2, 3, 5), (0.2, 0.4, 0.6, 0.8), (0.2, 0.6, 1.0))
    problems = [
        lateless.Problem.from_dict(cases.tardiness(tasks, *shape, seed)) for seed, shape in enumerate(shapes)
    ]
    optima, counts = zip(*(searched(problem, BOUNDS) for problem in problems), strict=True)

    def nodes(theorems: int) -> int:
        values, counts = zip(*(searched(problem, BOUNDS | theorems) for problem in problems), strict=True)
        if values != optima:
            raise SystemExit(f"The theorems {theorems:05b} changed an optimum.")
        return sum(counts)

    none, every = sum(counts), nodes(rules.THEOREMS)
    title = f"{len(problems)} cases of {tasks} tasks: theorem"
    heading(title, "nodes with it alone", "saved", "nodes with the other four", "saved by adding it")
    line("none", f"{none:,}", "", "", "")
    for number, theorem in enumerate(THEOREMS, 1):
        # Theorem 1 cuts nothing itself: it limits U in theorems 2 to 4.
        alone, without = nodes(theorem), nodes(rules.THEOREMS & ~theorem)
        line(number, f"{alone:,}", f"{1 - alone / none:.1%}", f"{without:,}", f"{1 - every / without:.1%}")
    line("all five", f"{every:,}", f"{1 - every / none:.1%}", "", "")


def main() -> None:
    quick = is_quick(__doc__)
    require_data()
    every = list(map(json.loads, (DATA / "data" / "tanaka-araki" / "n20.jsonl").read_text().splitlines()))
    # Loads the kernels and the modules.
    lateless.solve(cases.tardiness(20, 3), time_limit=1)

    at_optimum, proven = published(every[::37] if quick else every, "auto", 1)
    verdict(f"the optimum in all and 95% proven ({proven:.1%})", at_optimum == 1 and proven >= 0.95)
    _, proven = published(every[:: 113 if quick else 14], "yalaoui-chu", 10)
    verdict(f"80% proven, each at the published optimum ({proven:.1%})", proven >= 0.8)
    larger(2 if quick else 30)
    savings(9 if quick else 10)


if __name__ == "__main__":
    main()
