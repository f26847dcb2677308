"""Takes checkpoints of a search between its slices, and goes on from one."""

import time
from typing import NamedTuple

import msgspec

from lateless import Problem, Progress
from lateless.engine.driver import tidied
from lateless.engine.search import Search
from lateless.jobs.checkpoint import Checkpoint, pack_checkpoint, unpack_checkpoint
from lateless.result.bottleneck.explain import Reason
from lateless.solver import offer_if_valid, on_lanes, reason_for_bound

_FIRST_SECONDS = 0.03
_EVERY_SECONDS = 1.0
# The search gets this many times the CPU time that a checkpoint took, before the next.
_SEARCH_TO_CHECKPOINT = 30
# On more tasks, the reason for the bound would cost more than the plan.
_MOST_TASKS_EXPLAINED = 20_000


class Standing(NamedTuple):
    """Both are msgpack. `checkpoint` is the very same object while plan and bound have not changed."""

    progress: bytes = b""
    checkpoint: bytes = b""


class Keeper:
    def __init__(self, problem: Problem, search: Search) -> None:
        self.standing = Standing()
        self.sending_seconds = 0.0
        self._problem = problem
        self._search = search
        self._kept: tuple[object, int, Reason | None] = (None, 0, None)
        self._next = time.monotonic() + _FIRST_SECONDS
        self._kept_at = self._keeping_seconds = 0.0  # of this thread's CPU time

    def resume(self, packed: bytes) -> None:
        """It is no baseline: the search gets the plan as if it had found it, and reports no changes."""
        if checkpoint := unpack_checkpoint(self._problem, packed):
            offer_if_valid(self._problem, self._search, checkpoint.plan)
            if self._search.has_plan:
                self._search.raise_bound(checkpoint.bound)

    def keep_if_due(self) -> None:
        cost = self._keeping_seconds + self.sending_seconds
        if (
            time.monotonic() >= self._next
            and time.thread_time() - self._kept_at >= _SEARCH_TO_CHECKPOINT * cost
        ):
            self.keep()

    def keep(self) -> None:
        problem, search, began = self._problem, self._search, time.thread_time()
        if not search.has_plan:
            return
        kept_plan, kept_bound, kept_reason = self._kept
        reason, packed = kept_reason, self.standing.checkpoint
        # The first checkpoint comes too early to afford it.
        if packed and not reason and len(search.plan.start) <= _MOST_TASKS_EXPLAINED:
            reason = reason_for_bound(problem, search)
        if search.plan is not kept_plan or search.lower_bound != kept_bound or reason is not kept_reason:
            plan = tidied(search)
            lanes = on_lanes(problem, search, plan).processor
            packed = pack_checkpoint(problem, Checkpoint(plan, lanes, search.lower_bound, reason))
            self._kept = search.plan, search.lower_bound, reason
        value, bound = map(problem.encoded.value_scale.number, (search.value, search.lower_bound))
        progress = Progress(
            value, bound, round(search.budget.stopwatch.seconds(), 6), search.budget.iterations
        )
        self.standing = Standing(msgspec.msgpack.encode(progress), packed)
        self._kept_at, self._next = time.thread_time(), time.monotonic() + _EVERY_SECONDS
        self._keeping_seconds = self._kept_at - began
