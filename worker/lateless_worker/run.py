"""One job in a solving process: its search, and what there is to report of it."""

import logging
import math
import time
from typing import NamedTuple

import msgspec

from lateless import Progress, Result, solve
from lateless.jobs.desk import Claim, Outcome
from lateless.jobs.records import check_format
from lateless.jobs.stored_problem import unpack_problem
from lateless_worker.board import Board

log = logging.getLogger("lateless.worker")

# Reading a problem and writing its result cannot stop midway, and take time in proportion to its size.
_SLOWEST_BYTES_A_SECOND = 250_000


class Rules(NamedTuple):
    most_seconds: float
    """Of a search that has no time limit of its own."""
    patience: float
    """How long past its limit a job may go before it counts as stuck."""


class Run:
    """`solve` runs in the main thread and never waits for Redis. Another thread reads and sets the rest."""

    def __init__(self, claim: Claim, rules: Rules, board: Board) -> None:
        self.claim = claim
        self.progress: Progress | None = None
        self.is_wanted = True
        self._rules = rules
        self._board = board
        self._began = time.monotonic()
        self._stop_at = math.inf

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
        return failure(self.claim.id, self.seconds(), "solver_error", summary), summary

    def _result(self) -> Result:
        self._allow(self._rules.most_seconds)
        check_format(self.claim.format)
        problem = unpack_problem(self.claim.problem, self.claim.warnings)
        # A time limit is checked at submission. A count of iterations says nothing of time.
        if problem.options.time_limit is None:
            self._stop_at = self._began + self._rules.most_seconds
        else:
            self._allow(problem.options.time_limit)
        result = solve(problem, on_progress=self._note, should_stop=self._should_stop)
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
        self.progress = progress

    def _should_stop(self) -> bool:
        return not self.is_wanted or time.monotonic() > self._stop_at


def failure(id: str, seconds: float, code: str, detail: str) -> Outcome:
    return Outcome(id, seconds, error=msgspec.msgpack.encode({"code": code, "detail": detail}))
