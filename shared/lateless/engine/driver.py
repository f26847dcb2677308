"""Runs an algorithm slice by slice until its search is settled or its budget is spent."""

import timeit
from collections.abc import Callable
from importlib import import_module

import numpy as np

from lateless.engine.bound.overload import find_simple_reason
from lateless.engine.reshape.compaction import compact
from lateless.engine.search import UNKNOWN, Method, Search, Slices
from lateless.instance.model import Plan
from lateless.problem.algorithms import ALGORITHMS
from lateless.result import StoppedBy

# With a tie-break, the rest of the budget is kept for it.
_SHARE_BEFORE_TIE_BREAK = 0.8
# Compacting, checking and writing out a plan take about twice as long as the first plan did, or
# longer where that was quick: each task costs as much as making this many Python integers.
_FINISHING_SLICES = 2
_FINISHING_INTEGERS_A_TASK = 70
_FEW_TASKS = 20_000


def drive(search: Search, report: Callable[[], None]) -> tuple[Plan, StoppedBy]:
    """The best plan, with no needless waiting in it. `report` is called on each improvement."""
    algorithm = ALGORITHMS[search.options.algorithm]
    method = _load(algorithm.entry)
    watch = _Watch(search, report)
    if not algorithm.searches:
        stopped_by = watch.run(method(search), lambda: None) or "done"
    elif search.options.tie_break and search.objective != "makespan":
        stopped_by = _run_with_tie_break(search, method, watch)
    else:
        stopped_by = watch.run(method(search), watch.settled_by) or "done"
    plan = compact(search.instance, search.plan)
    search.offer(plan)
    watch.report_news()
    if search.objective != "total_tardiness":
        find_simple_reason(search)
    return plan, stopped_by


def _run_with_tie_break(search: Search, method: Method, watch: "_Watch") -> StoppedBy:
    stopped_by = watch.run(method(search), watch.settled_by, _SHARE_BEFORE_TIE_BREAK) or "done"
    if stopped_by in ("cancel", "target"):
        return stopped_by
    if search.objective == "total_tardiness":
        shortening = _load("ties.shortest_tardiness:shorten")(search)
    else:
        shortening = import_module("lateless.engine.ties.shortest_lateness").shorten(search, method)
    return watch.run(shortening, lambda: None) or stopped_by


def _load(entry: str) -> Method:
    """Imported on demand, so that a problem loads only the methods it uses."""
    module, name = entry.split(":")
    method: Method = getattr(import_module(f"lateless.engine.{module}"), name)
    return method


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
