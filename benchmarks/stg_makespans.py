"""`auto` for 1 s on each case of the Standard Task Graph Set, beside its published makespans.

A case is open where the published lower and upper bounds differ.
"""

import csv
import statistics
import time
from typing import NamedTuple

import lateless
from benchmarks.reference import DATA, require_data, require_valid
from benchmarks.report import heading, is_quick, line, verdict


class Run(NamedTuple):
    is_open: bool
    above_published: float
    proven: bool
    seconds: float


def run(row: dict[str, str]) -> Run:
    name, lower, upper = f"{row['file']} on {row['processors']}", int(row["lower"]), int(row["upper"])
    problem = lateless.read(DATA / "data" / "stg" / row["file"], processors=int(row["processors"]))
    began = time.perf_counter()
    result = lateless.solve(problem, time_limit=1)
    seconds = time.perf_counter() - began
    require_valid(name, problem.to_dict(), result.to_dict())
    if result.value < lower or result.lower_bound > upper:
        raise SystemExit(f"{name}: {result.lower_bound} to {result.value} is outside {lower} to {upper}.")
    return Run(lower < upper, result.value - upper, result.status == "optimal", seconds)


def summarise(name: str, runs: list[Run]) -> tuple[int, int, int]:
    better = sum(each.above_published < 0 for each in runs)
    worse = sum(each.above_published > 0 for each in runs)
    proven = sum(each.proven for each in runs)
    median = 1000 * statistics.median(each.seconds for each in runs)
    line(name, len(runs), better, worse, proven, f"{median:.2f}")
    return better, worse, proven


def main() -> None:
    stride = 7 if is_quick(__doc__) else 1
    require_data()
    with open(DATA / "data" / "stg" / "makespans.csv", newline="") as file:
        runs = [run(row) for row in list(csv.DictReader(file))[::stride]]
    solved = [each for each in runs if not each.is_open]
    heading("cases", "count", "better than published", "worse", "proven", "median ms")
    _, solved_worse, solved_proven = summarise("solved", solved)
    better, worse, proven = summarise("open", [each for each in runs if each.is_open])
    verdict("all solved cases matched and proven", not solved_worse and solved_proven == len(solved))
    verdict(
        "of the open ones none worse, 27 better and 50 proven", not worse and better >= 27 and proven >= 50
    )


if __name__ == "__main__":
    main()
