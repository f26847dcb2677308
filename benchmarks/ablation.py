"""What each method of `auto` is worth: the same cases without it, its share going to the others.

The cases are generated ones of every kind, and a sample of the public sets. Each is first
solved with all methods and a time limit. A method is then left out of cases in which it ran, with the
iterations that the first run had, so the clock adds no noise. After a proof there is the time limit again,
and the iterations are compared.

A pair of figures counts the cases that get worse without the method, then those that get better.
A method pays if the first is larger for the values or the bounds, or if the proofs take a tenth more work.
"""

import argparse
import random
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from multiprocessing import get_context
from statistics import fmean, geometric_mean
from typing import Any, NamedTuple
from unittest.mock import patch

import lateless
from benchmarks import anytime, cases, classics
from benchmarks.cases import Document
from benchmarks.factory.plants import plant
from benchmarks.reference import require_data
from benchmarks.report import heading, line, verdict
from lateless.engine import methods, warm_up

_CORES = 2


class Run(NamedTuple):
    value: float
    bound: float
    iterations: int
    entries: frozenset[str]  # of the methods that had a turn

    @property
    def gap(self) -> float:
        return self.value - self.bound


def problems(seed: int) -> Iterator[Document]:
    yield from (problem for _, problem in cases.fresh_suite(seed))
    yield from (kind(size, seed) for kind in anytime.KINDS.values() for size in (400, 2000, 10_000))
    for size in 100, 300, 1200, 2000, 5000, 20_000:
        for processors in 4, 16, None:
            yield cases.workflow(size, processors, seed)
    for size in 12, 16, 20, 30:
        for kind in cases.windows, cases.graph:
            yield cases.joined([kind(size, 4, seed=20 * seed + day) for day in range(12)], apart=2000)
        for count in 2, 4, 8:
            yield cases.joined(
                [cases.workflow(50 * size, 2 * size, 20 * seed + each) for each in range(count)]
            )
    for size, processors in (12, 5), (16, 7), (25, 10), (40, 15), (60, 25), (200, 80):
        for spread in 0.02, 0.1, 0.3:
            yield cases.windows(size, processors, spread, 1000, seed)
        yield cases.windows(5 * size, processors, seed=seed) | {"objective": "late_tasks"}
        yield cases.tardiness(5 * size, processors, seed=seed) | {"objective": "late_tasks"}
    for family in classics.TARGETS:
        public = classics.cases_of(family)
        yield from (case["problem"] for case in random.Random(seed).sample(public, len(public) // 3))
    for size in 12, 18, 40, 100, 300, 1000:
        for objective in "max_lateness", "total_tardiness", "late_tasks":
            yield plant(size, 2 + min(size // 20, 6), seed) | {"objective": objective}


@cache
def pool(seed: int) -> list[Document]:
    return list(problems(seed))


def solve(seed: int, seconds: float, without: str, index: int, full: Run | None = None) -> Run:
    limits: dict[str, Any] = {"time_limit": seconds}
    if full and full.gap:
        limits = {"iterations": full.iterations, "time_limit": 5 * seconds}
    problem, kept = pool(seed)[index], tuple(row for row in methods.METHODS if row.entry != without)
    with patch.object(methods, "METHODS", kept), patch.object(methods, "load", wraps=methods.load) as load:
        result = lateless.solve(problem, tie_break="none", **limits)
    return Run(
        result.value,
        result.lower_bound,
        result.search.iterations,
        frozenset(call.args[0] for call in load.call_args_list),
    )


def worse_and_better(pairs: list[tuple[float, float]]) -> tuple[int, int]:
    return sum(without > full for full, without in pairs), sum(without < full for full, without in pairs)


def pays(entry: str, pairs: list[tuple[Run, Run]]) -> bool:
    """Prints its row. A pair is the run with every method, then the one without this."""
    values = worse_and_better([(full.value, without.value) for full, without in pairs])
    bounds = worse_and_better([(-full.bound, -without.bound) for full, without in pairs])
    proofs = worse_and_better([(full.gap > 0, without.gap > 0) for full, without in pairs])
    growth = fmean([(b.gap - a.gap) / max(a.gap, b.gap) for a, b in pairs if a.gap or b.gap] or [0])
    work = geometric_mean(
        [(b.iterations + 1) / (a.iterations + 1) for a, b in pairs if a.gap == b.gap == 0] or [1]
    )
    counts = (f"{worse} : {better}" for worse, better in (values, bounds, proofs))
    line(f"`{entry}`", len(pairs), *counts, f"{growth:+.0%}", f"{work:.2f}")
    return values[0] > values[1] or bounds[0] > bounds[1] or work >= 1.1


def main() -> None:
    entries = list(dict.fromkeys(row.entry for row in methods.METHODS))
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--methods", nargs="+", choices=entries, default=entries, metavar="ENTRY")
    parser.add_argument("--cases", type=int, default=100, help="the most for a method")
    parser.add_argument("--seconds", type=float, default=1)
    parser.add_argument("--seed", type=int, default=0)
    flags = parser.parse_args()
    require_data()
    warm_up()
    seed, indexes = flags.seed, range(len(pool(flags.seed)))
    with ProcessPoolExecutor(_CORES, get_context("fork")) as cores:
        full = list(cores.map(partial(solve, seed, flags.seconds, ""), indexes))
        heading("left out", "cases", "value", "bound", "proof", "mean change of the gap", "work for a proof")
        idle = []
        for entry in flags.methods:
            ran = [index for index in indexes if entry in full[index].entries]
            chosen = random.Random(seed).sample(ran, min(len(ran), flags.cases))
            first = [full[index] for index in chosen]
            second = cores.map(partial(solve, seed, flags.seconds, entry), chosen, first)
            if not pays(entry, list(zip(first, second, strict=True))):
                idle.append(entry)
    verdict(f"every method pays{' (not ' + ', '.join(idle) + ')' if idle else ''}", not idle)


if __name__ == "__main__":
    main()
