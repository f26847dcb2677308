"""`greedy` on a factory of 60 machines, at 10,000 and at 100,000 tasks.

`solve` goes from a plain dict to a checked result. Each size runs in a process of its own, whose
peak memory includes that dict.
"""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor

from benchmarks.factory.plants import plant
from benchmarks.greedy_speed import measure_greedy
from benchmarks.report import heading, is_quick, line, verdict


def measure(count: int) -> tuple[float, float]:
    return measure_greedy(plant(count, 60), plant(50, 3))


def main() -> None:
    count = 10_000 if is_quick(__doc__) else 100_000
    heading(f"{count // 10:,}: seconds", f"{count:,}: seconds", "growth", "peak GiB")
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1) as pool:
        (small, _), (large, memory) = pool.map(measure, (count // 10, count))
    line(f"{small:.2f}", f"{large:.2f}", f"{large / small:.1f}", f"{memory:.2f}")
    verdict("growth of at most 15 times, under 2 GiB", large <= 15 * small and memory < 2)


if __name__ == "__main__":
    main()
