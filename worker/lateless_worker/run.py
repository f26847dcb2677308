"""One job in a solving process: its search, and what there is to report of it."""

import logging
import math
import os
import time
from collections.abc import Callable
from typing import NamedTuple

import msgspec

from lateless import Progress, Result
from lateless.engine.budget import Budget, Stopwatch
from lateless.jobs.desk import Claim, Desk, Outcome
from lateless.jobs.records import check_format
from lateless.jobs.stored_problem import unpack_problem
from lateless.solver import new_search, run_search
from lateless_worker.board import Board
from lateless_worker.keeping import Keeper, Standing

log = logging.getLogger("lateless.worker")

# Reading a problem and writing its result cannot stop midway, and take time in proportion to its size.
_SLOWEST_BYTES_A_SECOND = 250_000
_SLOWEST_FINISH_BYTES_A_SECOND = 1_000_000
# Past its time limit by this much, a job that has a checkpoint ends with that.
_OVERRUN_SECONDS = 1.5
# From this size on, making the result may take longer than the crew waits for a cancelled job.
_SLOW_TO_FINISH_BYTES = 200_000


class Rules(NamedTuple):
    most_seconds: float
    """Of a search that has no time limit of its own."""
    patience: float
    """How long past its limit a job may go before it counts as stuck."""


class Run:
    """`solve` runs in the main thread, and waits for Redis only as it stops. Another thread reports."""

    def __init__(self, claim: Claim, rules: Rules, board: Board, report_now: Callable[[], None]) -> None:
        self.claim = claim
        self.is_wanted = True
        self.is_leaving = self.is_announced = False
        self._rules = rules
        self._board = board
        self._report_now = report_now
        self._began = time.monotonic()
        self._stop_at = self._limit_at = math.inf
        self._progress: Progress | None = None
        self._keeper: Keeper | None = None
        self._stored = Standing()

    def report(self, desk: Desk) -> None:
        """Progress shows only once there is a checkpoint behind it."""
        keeper, began = self._keeper, time.thread_time()
        standing = keeper.standing if keeper else Standing()
        progress = msgspec.msgpack.encode(self._progress) if standing.checkpoint and self._progress else b""
        news = (b"" if part is stored else part for part, stored in zip(standing, self._stored, strict=True))
        self.is_wanted &= desk.report(self.claim.id, progress, *news)
        if keeper and standing.checkpoint is not self._stored.checkpoint:
            keeper.sending_seconds = time.thread_time() - began
            if self._rules.patience < math.inf and self._limit_at < math.inf:
                slack = _OVERRUN_SECONDS + len(self.claim.problem) / _SLOWEST_FINISH_BYTES_A_SECOND
                self._board.expect_end_by(max(self._limit_at, time.monotonic()) + slack)
        self._stored = standing

    def report_all_again(self) -> None:
        self._stored = Standing()

    def seconds(self) -> float:
        return time.monotonic() - self._began

    def solve(self) -> tuple[Outcome, str]:
        """The outcome, and a summary for the log."""
        self._board.begin()
        try:
            result = self._result()
            search = result.search
            progress = Progress(result.value, result.lower_bound, search.seconds, search.iterations)
            packed = msgspec.msgpack.encode(result), msgspec.msgpack.encode(progress)
            summary = f"{result.objective} {result.value}, {result.status}"
            return Outcome(self.claim.id, self.seconds(), *packed), summary
        except MemoryError:
            summary = (
                f"The worker ran out of memory on this problem of {len(self.claim.problem):,} bytes. Send a "
                "smaller one, or have the workers run with more memory or a lower --concurrency."
            )
        except Exception as error:
            log.exception("Solving failed", extra={"job": self.claim.id})
            summary = f"{type(error).__name__}: {error}"[:2000]
        finally:
            self._board.end()
            self._keeper = None  # It holds the search, which holds this.
        return failure(self.claim.id, self.seconds(), "solver_error", summary), summary

    def _result(self) -> Result:
        self._allow(self._rules.most_seconds)
        check_format(self.claim.format)
        problem = unpack_problem(self.claim.problem, self.claim.warnings)
        saved = msgspec.msgpack.decode(self.claim.saved, type=Progress) if self.claim.saved else None
        # Reading the problem counts, as it does for a caller of `solve`.
        already, limit = self.seconds() + (saved.seconds if saved else 0), problem.options.time_limit
        # A time limit is checked at submission. A count of iterations says nothing of time.
        if limit is None:
            self._stop_at = time.monotonic() + self._rules.most_seconds - already
        else:
            self._limit_at = time.monotonic() + limit - already
            self._allow(max(limit - already, 0))
        budget = Budget.from_options(problem.options, Stopwatch(already), self._should_stop)
        budget.spent = saved.iterations if saved else 0
        search = new_search(problem, budget)
        self._keeper = Keeper(problem, search)
        if self.claim.checkpoint:
            self._keeper.resume(self.claim.checkpoint)
        result = run_search(problem, search, self._note)
        if self.is_wanted and result.search.stopped_by == "cancel":
            result.search.stopped_by = "time_limit"
            result.warnings.append(
                f"The search was stopped at this service's limit of {self._rules.most_seconds:g} s."
            )
        return result

    def _allow(self, seconds: float) -> None:
        slack = self._rules.patience + len(self.claim.problem) / _SLOWEST_BYTES_A_SECOND
        self._board.expect_end_by(time.monotonic() + seconds + slack)

    def _note(self, progress: Progress) -> None:
        self._progress = progress

    def _should_stop(self) -> bool:
        assert self._keeper
        is_wanted, is_leaving = self.is_wanted, self.is_leaving
        if is_leaving or (not is_wanted and len(self.claim.problem) > _SLOW_TO_FINISH_BYTES):
            self._keeper.keep()
            self._report_now()
            if is_leaving:
                os._exit(0)
        elif is_wanted:
            self._keeper.keep_if_due()
        return not is_wanted or time.monotonic() > self._stop_at


def failure(id: str, seconds: float, code: str, detail: str) -> Outcome:
    return Outcome(id, seconds, error=msgspec.msgpack.encode({"code": code, "detail": detail}))
