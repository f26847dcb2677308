"""A problem document in the smallest integers that keep it exact."""

import graphlib
import math
from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from benchmarks.cases import Document

_GRAIN = 10**6


class Task(NamedTuple):
    runs: dict[int, int]  # the run time on each allowed processor
    release: int
    due: int | None
    weight: int
    after: list[int]

    @property
    def shortest(self) -> int:
        return min(self.runs.values())


class Scaled:
    """The document in integers. `tick` and `value_unit` lead back to its own numbers."""

    def __init__(self, problem: Document) -> None:
        given, rows = problem["processors"], problem["tasks"]
        machines = [{"id": index} for index in range(given)] if isinstance(given, int) else given
        dated = any(row.get("due") is not None for row in rows)
        self.objective = problem.get("objective") or ("max_lateness" if dated else "makespan")
        self.processor_ids = [machine["id"] for machine in machines]
        speeds = [machine.get("speed", 1) for machine in machines]
        runs = [{speed: _millionths(row["duration"], speed) for speed in set(speeds)} for row in rows]
        releases = [_millionths(row.get("release", 0)) for row in rows]
        dues = [0 if self.objective == "makespan" else row.get("due") for row in rows]
        dues = [None if due is None else _millionths(due) for due in dues]
        weights = [_millionths(row.get("weight", 1)) for row in rows]
        available = [_millionths(machine.get("available_from", 0)) for machine in machines]
        tick = _divisor([*(run for each in runs for run in each.values()), *releases, *dues, *available])
        weight_unit = _divisor(weights)
        self.tick = self.value_unit = Fraction(tick, _GRAIN)
        if self.objective == "total_tardiness":
            self.value_unit *= Fraction(weight_unit, _GRAIN)
        self.available = [moment // tick for moment in available]
        number = {row["id"]: index for index, row in enumerate(rows)}
        self.groups = [{number[name] for name in group} for group in problem.get("exclusions", ())]
        self.tasks = []
        for row, run, release, due, weight in zip(rows, runs, releases, dues, weights, strict=True):
            names = row.get("allowed") or self.processor_ids
            allowed = [lane for lane, name in enumerate(self.processor_ids) if name in names]
            self.tasks.append(
                Task(
                    runs={lane: run[speeds[lane]] // tick for lane in allowed},
                    release=max(release // tick, min(self.available[lane] for lane in allowed)),
                    due=None if due is None else due // tick,
                    weight=weight // weight_unit,
                    after=[number[name] for name in row.get("after", ())],
                )
            )
        self.interchangeable = len(set(speeds)) == 1 and all(len(t.runs) == len(speeds) for t in self.tasks)
        self.horizon = max(*self.available, *(task.release for task in self.tasks))
        self.horizon += sum(max(task.runs.values()) for task in self.tasks)

    def windows(self) -> tuple[list[int], list[float]]:
        """Releases and dues, tightened along the graph."""
        heads = [task.release for task in self.tasks]
        dues = [math.inf if task.due is None else task.due for task in self.tasks]
        arcs = {index: task.after for index, task in enumerate(self.tasks)}
        order = list(graphlib.TopologicalSorter(arcs).static_order())
        for index in order:
            for before in arcs[index]:
                heads[index] = max(heads[index], heads[before] + self.tasks[before].shortest)
        for index in reversed(order):
            for before in arcs[index]:
                dues[before] = min(dues[before], dues[index] - self.tasks[index].shortest)
        return heads, dues


def _millionths(number: float, speed: float = 1) -> int:
    if isinstance(number, int) and speed == 1:
        return number * _GRAIN
    return math.ceil(Fraction(str(number)) / Fraction(str(speed)) * _GRAIN)


def _divisor(numbers: Iterable[int | None]) -> int:
    return math.gcd(*filter(None, numbers)) or 1
