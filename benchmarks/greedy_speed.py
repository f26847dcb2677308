"""The greedy at scale: one pass beside a sort, and a whole `solve` from 100,000 to 1,000,000 tasks.

A pass is sorting by the rule and placing every task, on the engine's arrays. It takes turns with a
stable `numpy.argsort` of as many random int64, and the least time of each counts.

`solve` goes from a plain dict to a checked result. Each size runs in a process of its own, whose
peak memory includes that dict.
"""

import math
import multiprocessing
import resource
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import Any

import numpy as np

import lateless
from benchmarks import cases
from benchmarks.report import heading, is_quick, line, verdict
from lateless.engine.reshape.windows import tightened
from lateless.engine.thesis.els import els, priority_order
from lateless.instance.model import Instance

ROUNDS = 5


def seconds(work: Callable[[], object]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def one_pass(instance: Instance, insert_idle: bool) -> None:
    windows = tightened(instance)
    els(instance, windows, priority_order(instance, windows, "latest-start"), insert_idle)


def passes(count: int) -> None:
    heading("processors", "pass", "seconds", "argsort seconds", "ratio")
    sort = partial(np.argsort, np.random.default_rng(0).integers(2**62, size=count), kind="stable")
    worst = 0.0
    for processors in 16, 1000:
        instance = lateless.Problem.from_dict(cases.windows(count, processors)).encoded.instance
        for name, insert_idle in ("els-iit", True), ("els-nd", False):
            ours = theirs = math.inf
            for _ in range(ROUNDS):
                ours = min(ours, seconds(partial(one_pass, instance, insert_idle)))
                theirs = min(theirs, seconds(sort))
            line(f"{processors:,}", f"`{name}`", f"{ours:.3f}", f"{theirs:.3f}", f"{ours / theirs:.2f}")
            worst = max(worst, ours / theirs) if processors == 16 else worst
    verdict("a pass on 16 processors within 5 times the sort", worst <= 5)


def measure_solve(count: int, has_arcs: bool) -> tuple[float, float]:
    problem = cases.graph(count, 16, seed=1) if has_arcs else cases.windows(count, 16)
    return measure_greedy(problem, cases.graph(50, 2))


def measure_greedy(problem: dict[str, Any], warm_up: dict[str, Any]) -> tuple[float, float]:
    """The least seconds of three, and the peak GiB of this process."""
    lateless.solve(warm_up, algorithm="greedy")
    least = min(seconds(partial(lateless.solve, problem, algorithm="greedy")) for _ in range(3))
    return least, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


def solves(count: int) -> None:
    heading("tasks", f"{count // 10:,}: seconds", f"{count:,}: seconds", "growth", "peak GiB")
    is_met = True
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1) as pool:
        for name, has_arcs in ("without arcs", False), ("1.5 arcs each", True):
            (small, _), (large, memory) = pool.map(measure_solve, (count // 10, count), (has_arcs,) * 2)
            line(name, f"{small:.2f}", f"{large:.2f}", f"{large / small:.1f}", f"{memory:.2f}")
            is_met &= large <= 15 * small and memory < 2
    verdict("growth of at most 15 times, under 2 GiB", is_met)


def main() -> None:
    count = 100_000 if is_quick(__doc__) else 1_000_000
    # A new process inherits its parent's peak memory, so this one must still be small.
    solves(count)
    passes(count)


if __name__ == "__main__":
    main()
