"""What every algorithm works on: the instance, the best plan so far and the best bound.

An algorithm is a generator that takes a `Search`. It works in slices of a few milliseconds at
most, hands in plans and bounds, and after each slice yields the iterations that the slice used.
The driver stops asking once the search is settled or the budget is spent, so the first plan and a
first bound should come early. Slices are measured in work, never in time.
"""

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import SupportsInt

import numpy as np

from lateless.engine.budget import Budget
from lateless.engine.reshape.windows import Windows, tightened
from lateless.instance.arrays import ints
from lateless.instance.model import Instance, Interval, Plan, ends
from lateless.problem.document import Objective, Options

UNKNOWN = 2**62
# A step is a few nanoseconds of counted work, and so this is a few milliseconds.
SLICE_STEPS = 1_000_000

Slices = Iterator[float]
Steps = Iterator[int]
Method = Callable[["Search"], Slices]


class Search:
    """Values are in ticks. Makespan is maximum lateness with every due at 0."""

    def __init__(
        self, instance: Instance, objective: Objective, options: Options, budget: Budget, target: int | None
    ) -> None:
        self.instance = instance
        self.objective = objective
        self.options = options
        self.budget = budget
        self.target = target
        self.plan = Plan(ints(0), ints(0))
        self.value = UNKNOWN
        self.makespan = UNKNOWN
        self.lower_bound = 0 if objective == "total_tardiness" else -UNKNOWN
        self.fullest: Interval | None = None  # the strongest overload found

    @cached_property
    def windows(self) -> Windows:
        return tightened(self.instance)

    @cached_property
    def tight(self) -> Instance:
        """The instance with tightened windows. Every plan has the same maximum lateness in both."""
        return self.instance._replace(release=self.windows.release, due=self.windows.due)

    def offer(self, plan: Plan) -> bool:
        """Keeps a copy of a valid `plan` if it is the best so far."""
        end = ends(self.instance, plan)
        lateness = end - self.instance.due
        if self.objective == "total_tardiness":
            value = int(np.maximum(lateness, 0) @ self.instance.weight)
        else:
            value = int(lateness.max())
        if value > self.value:
            return False
        makespan = int(end.max())
        if value == self.value and not (self.options.tie_break and makespan < self.makespan):
            return False
        self.plan = Plan(plan.start.copy(), plan.processor.copy())
        self.value, self.makespan = value, makespan
        return True

    def raise_bound(self, bound: SupportsInt) -> None:
        """Records that no schedule has a value below `bound`."""
        self.lower_bound = max(self.lower_bound, int(bound))

    @property
    def goal(self) -> int:
        """A value that would end the search."""
        return self.lower_bound if self.target is None else max(self.lower_bound, self.target)

    def part(self, instance: Instance, seed: int = 0) -> "Search":
        """A search of its own, for the maximum lateness of a related instance."""
        return Search(instance, "max_lateness", Options(seed=self.options.seed + seed), self.budget, None)

    @property
    def has_plan(self) -> bool:
        return self.value < UNKNOWN

    @property
    def proven(self) -> bool:
        return self.lower_bound >= self.value

    @property
    def target_decided(self) -> bool:
        return self.target is not None and not self.lower_bound <= self.target < self.value
