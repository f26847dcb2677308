"""What every algorithm works on: the instance, the best plan so far and the best bound.

An algorithm is a generator that takes a `Search`. It works in slices of a few milliseconds at
most, hands in plans and bounds, and after each slice yields the iterations that the slice used.
The driver stops asking once the search is settled or the budget is spent, so the first plan and a
first bound should come early. Slices are measured in work, never in time.
"""

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import NamedTuple, SupportsInt

import numpy as np

from lateless.engine.budget import Budget
from lateless.engine.reshape.windows import Windows, tightened
from lateless.instance.arrays import Ints, ints
from lateless.instance.chains import Chains
from lateless.instance.model import Instance, Interval, Plan, ends
from lateless.instance.rules import Rules, plain_rules
from lateless.problem.document import SUMS, Objective, Options, TieBreak

UNKNOWN = 2**62
# A step is a few nanoseconds of counted work, and so this is a few milliseconds.
SLICE_STEPS = 1_000_000

Slices = Iterator[float]
Steps = Iterator[int]
Method = Callable[["Search"], Slices]


class Ties(NamedTuple):
    """The tasks' own dues and weights, whatever the objective. The weight is 0 without a due."""

    due: Ints
    weight: Ints


class Search:
    """Values are in ticks. Makespan is maximum lateness with every due at 0, and flow time is tardiness.

    `baseline` has -1 for a start or a processor that is not known or does not count.
    """

    def __init__(
        self,
        instance: Instance,
        objective: Objective,
        options: Options,
        budget: Budget,
        target: int | None,
        rules: Rules | None = None,
        ties: Ties | None = None,
        baseline: Plan | None = None,
    ) -> None:
        self.instance = instance
        self.objective: Objective = "total_tardiness" if objective == "total_flow_time" else objective
        self.options = options
        self.budget = budget
        self.target = target
        self.given_rules = rules
        self.ties = ties or Ties(instance.due, instance.weight)
        self.baseline = baseline
        self.repaired: Plan | None = None  # the best plan that the baseline gave without any search
        # Among plans of one value, `offer` keeps the best by this.
        self.tie_break: TieBreak | None = options.tie_break or ("stability" if baseline else None)
        if self.tie_break in ("none", objective) or (self.tie_break == "stability" and not baseline):
            self.tie_break = None
        self.is_settled = False  # the value is final, and only the tie-break is left
        self.plan = Plan(ints(0), ints(0))
        self.value = UNKNOWN
        self.makespan = UNKNOWN
        self.tie: tuple[int, float] = (0, 0.0)
        self.lower_bound = 0 if objective in SUMS else -UNKNOWN
        self.fullest: Interval | None = None  # the strongest overload found

    @property
    def is_plain(self) -> bool:
        """Whether the methods that know only an `Instance`, lateness and tardiness can make its plans."""
        return self.given_rules is None and self.objective != "late_tasks"

    @cached_property
    def rules(self) -> Rules:
        return self.given_rules or plain_rules(self.instance)

    @cached_property
    def chains(self) -> Chains | None:
        return Chains(self.instance, self.given_rules) if self.given_rules else None

    @cached_property
    def windows(self) -> Windows:
        return (
            Windows(self.chains.reach.release, self.chains.reach.due)
            if self.chains
            else tightened(self.instance)
        )

    @cached_property
    def tight(self) -> Instance:
        """The instance with tightened windows. Every plan has the same maximum lateness in both."""
        return self.instance._replace(release=self.windows.release, due=self.windows.due)

    def ends(self, plan: Plan) -> Ints:
        if not self.given_rules:
            return ends(self.instance, plan)
        from lateless.engine.rules.machines import ends_under

        return ends_under(self.instance, self.given_rules, plan)

    def offer(self, plan: Plan, end: Ints | None = None) -> bool:
        """Keeps a copy of a valid `plan` if it is the best so far."""
        end = self.ends(plan) if end is None else end
        value = self.value_of(end)
        if value > self.value or (value == self.value and not self.tie_break):
            return False
        tie = self.tie_of(plan, end)
        if value == self.value and tie >= self.tie:
            return False
        self.plan = Plan(plan.start.copy(), plan.processor.copy())
        self.value, self.makespan, self.tie = value, int(end.max()), tie
        return True

    def value_of(self, end: Ints) -> int:
        lateness = end - self.instance.due
        if self.objective not in SUMS:
            return int(lateness.max())
        return int(lateness.clip(0, 1 if self.objective == "late_tasks" else None) @ self.instance.weight)

    def tie_of(self, plan: Plan, end: Ints) -> tuple[int, float]:
        if self.tie_break == "makespan":
            return int(end.max()), 0.0
        if self.tie_break == "total_tardiness":
            return 0, float(np.maximum(end - self.ties.due, 0).astype(np.float64) @ self.ties.weight)
        if self.tie_break == "stability" and self.baseline:
            start, processor = self.baseline
            shift = abs(plan.start - start)[start >= 0].sum(dtype=np.float64)
            return int(np.count_nonzero((plan.processor != processor) & (processor >= 0))), float(shift)
        return 0, 0.0

    def raise_bound(self, bound: SupportsInt) -> None:
        """Records that no schedule has a value below `bound`."""
        self.lower_bound = max(self.lower_bound, int(bound))

    @property
    def goal(self) -> int:
        """A value that would end the search."""
        return self.lower_bound if self.target is None else max(self.lower_bound, self.target)

    def part(self, instance: Instance, objective: Objective = "max_lateness") -> "Search":
        """A search of its own, on a related instance without rules."""
        return Search(instance, objective, Options(seed=self.options.seed), self.budget, None)

    @property
    def has_plan(self) -> bool:
        return self.value < UNKNOWN

    @property
    def proven(self) -> bool:
        return self.lower_bound >= self.value

    @property
    def target_decided(self) -> bool:
        return self.target is not None and not self.lower_bound <= self.target < self.value
