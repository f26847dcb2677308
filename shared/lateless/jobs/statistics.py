"""Figures about all jobs. They are counted in Redis, so every gateway process reports the same."""

from typing import NamedTuple

from lateless.jobs.connection import Connection


class Histogram(NamedTuple):
    cumulative: list[tuple[str, int]]
    total_seconds: float


class Statistics(NamedTuple):
    queued: int
    running: int
    oldest_wait_seconds: float
    workers: int
    tally: dict[str, int]
    bounds: list[str]

    def count(self, name: str) -> int:
        return self.tally.get(name, 0)

    def histogram(self, name: str) -> Histogram:
        cumulative, total = [], 0
        for bound in [*self.bounds, "inf"]:
            total += self.count(f"{name}:{bound}")
            cumulative.append(("+Inf" if bound == "inf" else str(float(bound)), total))
        return Histogram(cumulative, self.count(f"{name}:sum") / 1e6)


def read_statistics(connection: Connection) -> Statistics:
    queued, running, oldest, workers, flat, bounds = connection.run("upkeep/statistics")
    tally = {name.decode(): int(value) for name, value in zip(flat[::2], flat[1::2], strict=True)}
    return Statistics(queued, running, oldest / 1e6, workers, tally, bounds.decode().split())
