"""A problem document as an OR-Tools CP-SAT model, written as a practised user would write it.

Times and weights are scaled to the smallest exact integers, and starts get the domains that the
graph implies. Interchangeable processors are one cumulative resource, with lanes handed out
afterwards, so the model has no symmetry between them. Where speeds or `allowed` differ, a task has
an optional interval on each of its processors, under no-overlap, beside a redundant cumulative.
Each objective has a redundant load bound. Milestones keep their arcs and use no resource.
Nothing here comes from lateless.
"""

import heapq
import math
from typing import Any

from ortools.sat.python import cp_model

from benchmarks.cpsat.scaling import Scaled


class Model:
    def __init__(self, scaled: Scaled) -> None:
        self.scaled, self.model = scaled, cp_model.CpModel()
        self.heads, self.dues = scaled.windows()
        self.starts = [
            self.model.new_int_var(head, scaled.horizon - task.shortest, "")
            for head, task in zip(self.heads, scaled.tasks, strict=True)
        ]
        self.ends: list[Any] = list(self.starts)
        self.busy = [index for index, task in enumerate(scaled.tasks) if task.shortest]
        self.on: dict[int, dict[int, Any]] = {}
        self._add_resources()
        for start, task in zip(self.starts, scaled.tasks, strict=True):
            for before in task.after:
                self.model.add(start >= self.ends[before])
        tardiness = scaled.objective == "total_tardiness"
        self.model.minimize(self._total_tardiness() if tardiness else self._max_lateness())

    def _add_resources(self) -> None:
        model, scaled = self.model, self.scaled
        lanes: list[list[Any]] = [[] for _ in scaled.available]
        intervals = {index: self._interval(index, lanes) for index in self.busy}
        absences = [model.new_fixed_size_interval_var(0, until, "") for until in scaled.available if until]
        everything = [*intervals.values(), *absences]
        model.add_cumulative(everything, [1] * len(everything), len(lanes))
        for lane in filter(None, lanes):
            model.add_no_overlap(lane)
        for group in scaled.groups:
            model.add_no_overlap([intervals[index] for index in sorted(group) if index in intervals])

    def _interval(self, index: int, lanes: list[list[Any]]) -> Any:
        model, scaled = self.model, self.scaled
        task, start = scaled.tasks[index], self.starts[index]
        if scaled.interchangeable:
            self.ends[index] = start + task.shortest
            return model.new_fixed_size_interval_var(start, task.shortest, "")
        on = self.on[index] = {lane: model.new_bool_var("") for lane in task.runs}
        model.add_exactly_one(on.values())
        for lane, run in task.runs.items():
            lanes[lane].append(model.new_optional_fixed_size_interval_var(start, run, on[lane], ""))
            if scaled.available[lane] > self.heads[index]:
                model.add(start >= scaled.available[lane]).only_enforce_if(on[lane])
        size = model.new_int_var_from_domain(cp_model.Domain.from_values(list(task.runs.values())), "")
        model.add(size == sum(run * on[lane] for lane, run in task.runs.items()))
        self.ends[index] = model.new_int_var(self.heads[index] + task.shortest, scaled.horizon, "")
        return model.new_interval_var(start, size, self.ends[index], "")

    def _max_lateness(self) -> Any:
        tasks = self.scaled.tasks
        dated = {index: task.due for index, task in enumerate(tasks) if task.due is not None}
        least = max(self.heads[index] + tasks[index].shortest - due for index, due in dated.items())
        lateness = self.model.new_int_var(least, self.scaled.horizon - min(dated.values()), "")
        for index, due in dated.items():
            self.model.add(lateness >= self.ends[index] - due)
        if counted := [index for index in self.busy if self.dues[index] < math.inf]:
            self._bound_by_load(lateness, counted)
        return lateness

    def _bound_by_load(self, lateness: Any, counted: list[int]) -> None:
        """The work must fit between the earliest heads and the latest dues, in all and in each lane."""
        tasks, lanes = self.scaled.tasks, min(len(self.scaled.available), len(counted))
        heads = heapq.nsmallest(lanes, (self.heads[index] for index in counted))
        dues = heapq.nlargest(lanes, (int(self.dues[index]) for index in counted))
        work = sum(tasks[index].shortest for index in counted)
        self.model.add(lanes * lateness >= work + sum(heads) - sum(dues))
        for lane in range(len(self.scaled.available)) if self.on else ():
            load = sum(tasks[i].runs[lane] * self.on[i][lane] for i in counted if lane in self.on[i])
            self.model.add(heads[0] + load <= dues[0] + lateness)

    def _total_tardiness(self) -> Any:
        total: Any = 0
        for task, end in zip(self.scaled.tasks, self.ends, strict=True):
            if task.due is not None:
                tardiness = self.model.new_int_var(0, max(0, self.scaled.horizon - task.due), "")
                self.model.add(tardiness >= end - task.due)
                total += task.weight * tardiness
        # Work cannot all happen early: the load bound of Eastman, Even and Isaacs, where it fits int64.
        sizes = {index: self.scaled.tasks[index].shortest for index in self.busy}
        work, squares = sum(sizes.values()), sum(size * size for size in sizes.values())
        if 0 < work * self.scaled.horizon < 2**60:
            least = (work * work // len(self.scaled.available) + squares) // 2
            self.model.add(sum(size * self.ends[index] for index, size in sizes.items()) >= least)
        return total

    def placements(self, solver: cp_model.CpSolver) -> list[tuple[int, int, int]]:
        """The lane, start and end of each task."""
        scaled, starts = self.scaled, [solver.value(start) for start in self.starts]
        free = sorted((moment, lane) for lane, moment in enumerate(scaled.available))
        lanes = [min(task.runs, key=scaled.available.__getitem__) for task in scaled.tasks]
        for index in sorted(self.busy, key=starts.__getitem__):
            if self.on:
                lanes[index] = next(lane for lane, chosen in self.on[index].items() if solver.value(chosen))
            else:
                lanes[index] = free[0][1]
                heapq.heapreplace(free, (starts[index] + scaled.tasks[index].shortest, lanes[index]))
        return [
            (lane, start, start + task.runs[lane])
            for lane, start, task in zip(lanes, starts, scaled.tasks, strict=True)
        ]
