"""Runs an algorithm slice by slice until its search is settled or its budget is spent."""

import timeit
from collections.abc import Callable

import numpy as np

from lateless.engine.bound.overload import find_simple_reason
from lateless.engine.methods import load
from lateless.engine.reshape.compaction import compact
from lateless.engine.search import UNKNOWN, Search, Slices
from lateless.engine.ties.choice import break_ties, share_before_tie_break
from lateless.instance.model import Plan
from lateless.problem.algorithms import ALGORITHMS
from lateless.problem.document import SUMS
from lateless.result import StoppedBy

# Compacting, checking and writing out a plan take about twice as long as the first plan did, or
# longer where that was quick: each task costs as much as making this many Python integers.
_FINISHING_SLICES = 2
_FINISHING_INTEGERS_A_TASK = 70
_FEW_TASKS = 20_000


def drive(search: Search, report: Callable[[], None]) -> tuple[Plan, StoppedBy]:
    """The best plan, with no needless waiting in it. `report` is called on each improvement."""
    algorithm = ALGORITHMS[search.options.algorithm]
    method, watch = load(algorithm.entry), _Watch(search, report)
    if search.baseline:
        for _ in load("build.from_baseline:repair")(search):
            pass
        search.repaired = search.plan
    if not algorithm.searches:
        stopped_by = watch.run(method(search), lambda: None) or "done"
    else:
        stopped_by = watch.run(method(search), watch.settled_by, share_before_tie_break(search)) or "done"
        if stopped_by != "cancel" and not (stopped_by == "target" and search.options.tie_break):
            ended_by = watch.run(break_ties(search, method), lambda: None)
            # A tie-break that nobody asked for does not take the credit for the end.
            stopped_by = (
                ended_by if ended_by and (search.options.tie_break or ended_by == "cancel") else stopped_by
            )
    if (plan := tidied(search)) is not search.plan:
        search.offer(plan)
    watch.report_news()
    if search.objective not in SUMS:
        find_simple_reason(search)
    return plan, stopped_by


def tidied(search: Search) -> Plan:
    """The best plan so far, as it is handed out. The search stays as it is."""
    # A plan that stays close to its baseline may wait on purpose.
    if search.given_rules or search.tie_break == "stability":
        return search.plan
    return compact(search.instance, search.plan)


def _seconds_an_integer() -> float:
    """Timed here, since machines differ several times in this."""
    sample = np.arange(10_000)
    return min(timeit.repeat(sample.tolist, number=1, repeat=3)) / len(sample)


class _Watch:
    def __init__(self, search: Search, report: Callable[[], None]) -> None:
        self._search = search
        self._report = report
        self._reported = (UNKNOWN, -UNKNOWN)
        self._finishing = self._longest_slice = 0.0

    def run(
        self, slices: Slices, settled_by: Callable[[], StoppedBy | None], share: float = 1
    ) -> StoppedBy | None:
        search, budget = self._search, self._search.budget
        began = budget.stopwatch.seconds()
        for iterations in slices:
            budget.spent += iterations
            took = budget.stopwatch.seconds() - began
            if search.has_plan:
                self.report_news()
                if reason := settled_by() or budget.ended_by(share, self._reserve(took)):
                    return reason
            began = budget.stopwatch.seconds()
        return settled_by()

    def _reserve(self, slice_seconds: float) -> float:
        """The time to keep back for finishing the plan, and for a slice that would overrun."""
        count = len(self._search.instance.due)
        if count < _FEW_TASKS:
            return 0
        self._longest_slice = max(self._longest_slice, slice_seconds)
        self._finishing = self._finishing or max(
            _FINISHING_SLICES * slice_seconds, _FINISHING_INTEGERS_A_TASK * count * _seconds_an_integer()
        )
        return self._finishing + self._longest_slice

    def settled_by(self) -> StoppedBy | None:
        if self._search.proven:
            return "proof"
        return "target" if self._search.target_decided else None

    def report_news(self) -> None:
        news = (self._search.value, self._search.lower_bound)
        if news != self._reported:
            self._reported = news
            self._report()
