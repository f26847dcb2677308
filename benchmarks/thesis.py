"""The thesis's experiment: 360 STG graphs as time windows, on 2, 4 and 8 processors.

With T the critical path, LB = max(0, ⌈Σ duration / processors⌉ − T). The error of a value f is
(f − LB) / LB, or f where LB is 0. A cell gives the shares of the cases with an error of 0, up to
0.05, up to 0.1, and more. LB is often out of reach, so a proven optimum can have an error too.
"""

import math
import statistics
import time
from bisect import bisect_left
from typing import Any, NamedTuple

import lateless
from benchmarks.reference import DATA, require_data, require_valid
from benchmarks.report import heading, is_quick, line, verdict

PROCESSORS = (2, 4, 8)
# ELS/IIT as printed, in hundredths, for 2, 4 and 8 processors.
PRINTED = {
    (100, "latest-start"): ((57, 34, 2, 7), (42, 34, 4, 20), (64, 4, 2, 30)),
    (100, "due"): ((16, 72, 4, 8), (11, 32, 17, 40), (41, 0, 2, 57)),
    (100, "release+due"): ((17, 71, 4, 8), (12, 33, 15, 40), (54, 1, 2, 43)),
    (100, "release"): ((12, 71, 6, 11), (8, 30, 15, 47), (44, 0, 1, 55)),
    (300, "latest-start"): ((60, 39, 1, 0), (28, 51, 2, 19), (45, 21, 6, 28)),
    (300, "due"): ((12, 87, 1, 0), (1, 70, 6, 23), (15, 11, 11, 63)),
    (300, "release+due"): ((10, 89, 1, 0), (1, 71, 6, 22), (28, 10, 11, 51)),
    (300, "release"): ((14, 85, 1, 0), (1, 62, 13, 24), (18, 6, 9, 67)),
}
RULES = ("latest-start", "due", "release+due", "release")
SEARCHES: dict[str, dict[str, Any]] = {"greedy": {}, "bounded": {}, "auto": {"time_limit": 1}}


class Case(NamedTuple):
    name: str
    problem: lateless.Problem
    bound: int


class Run(NamedTuple):
    error: float
    proven: bool
    seconds: float


def load(size: int, stride: int) -> dict[int, list[Case]]:
    cases: dict[int, list[Case]] = {processors: [] for processors in PROCESSORS}
    for path in sorted((DATA / "data" / "stg" / str(size)).glob("*.stg"))[::stride]:
        problem = lateless.read(path, processors=1, windows=True)
        tasks = problem.to_dict()["tasks"]
        work, critical_path = sum(task["duration"] for task in tasks), max(task["due"] for task in tasks)
        for processors in PROCESSORS:
            bound = max(0, math.ceil(work / processors) - critical_path)
            name = f"{size}/{path.name} on {processors}"
            cases[processors].append(Case(name, problem.replace(processors=processors), bound))
    return cases


def run(case: Case, **options: Any) -> Run:
    began = time.perf_counter()
    result = lateless.solve(case.problem, tie_break="none", **options)
    seconds = time.perf_counter() - began
    if options["algorithm"] in SEARCHES:
        require_valid(case.name, case.problem.to_dict(), result.to_dict())
    return Run((result.value - case.bound) / (case.bound or 1), result.status == "optimal", seconds)


def shares(runs: list[Run]) -> list[float]:
    bands = [bisect_left((0, 0.05, 0.1), each.error) for each in runs]
    return [bands.count(band) / len(runs) for band in range(4)]


def cell(values: list[float]) -> str:
    return " ".join(f"{value:.2f}".removeprefix("0") for value in values)


def list_methods(size: int, cases: dict[int, list[Case]]) -> float:
    """Prints one of the two tables. Returns how far its `latest-start` rows are from the printed ones."""
    heading(f"{size} tasks: rule", "processors", "IIT as printed", "`els-iit`", "`els-nd`")
    furthest = 0.0
    for rule in RULES:
        for processors, hundredths in zip(PROCESSORS, PRINTED[size, rule], strict=True):
            printed = [share / 100 for share in hundredths]
            iit, nd = (
                shares([run(case, algorithm=algorithm, rule=rule) for case in cases[processors]])
                for algorithm in ("els-iit", "els-nd")
            )
            line(f"`{rule}`", processors, cell(printed), cell(iit), cell(nd))
            if rule == "latest-start":
                furthest = max(furthest, *(abs(a - b) for a, b in zip(printed, iit, strict=True)))
    return furthest


def searches(cases: dict[int, dict[int, list[Case]]]) -> dict[str, list[Run]]:
    heading("tasks", "processors", *(f"`{name}` (proven)" for name in SEARCHES))
    all_runs: dict[str, list[Run]] = {name: [] for name in SEARCHES}
    for size, by_processors in cases.items():
        for processors, chosen in by_processors.items():
            cells = []
            for name, options in SEARCHES.items():
                runs = [run(case, algorithm=name, **options) for case in chosen]
                all_runs[name] += runs
                cells.append(f"{cell(shares(runs))} ({sum(each.proven for each in runs)})")
            line(size, processors, *cells)
    return all_runs


def main() -> None:
    stride = 15 if is_quick(__doc__) else 1
    require_data()
    cases = {size: load(size, stride) for size in (100, 300)}
    furthest = max(list_methods(size, chosen) for size, chosen in cases.items())
    verdict(f"`latest-start` within 0.02 of the print (at most {furthest:.3f} here)", furthest <= 0.02)
    all_runs = searches(cases)
    heading("algorithm", "proven", "median ms")
    proven, total = {}, len(all_runs["auto"])
    for name, runs in all_runs.items():
        proven[name] = sum(each.proven for each in runs)
        median = 1000 * statistics.median(each.seconds for each in runs)
        line(f"`{name}`", f"{proven[name]:,} of {total:,} ({proven[name] / total:.1%})", f"{median:.2f}")
    verdict("`bounded` proves at least 90%", proven["bounded"] >= 0.9 * total)
    verdict("`auto` leaves at most 2 unproven", proven["auto"] >= total - 2)


if __name__ == "__main__":
    main()
