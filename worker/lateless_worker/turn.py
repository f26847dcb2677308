"""What a worker does with one message: claim its jobs, solve them, store the outcomes."""

import logging
import time
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

import msgspec

from lateless import Problem, Progress, Result, solve
from lateless.jobs.connection import MAX_VALUE_BYTES, StoreUnavailable
from lateless.jobs.desk import MOST_CLAIMED, Claim, Desk, Outcome
from lateless.jobs.records import check_format
from lateless.jobs.stored_problem import unpack_problem
from lateless.settings import Settings

log = logging.getLogger("lateless.worker")
T = TypeVar("T")

# A batch's jobs stay reserved for one worker while it has been at them for less than the first of
# these, and at the present one for less than the second.
_TURN_SECONDS = 0.12
_QUICK_SECONDS = 0.04
# How soon progress shows and a cancellation is seen.
_REPORT_SECONDS = 0.15
_RETRY_SECONDS = 0.25


class Turns:
    """Takes one message after another."""

    def __init__(self, desk: Desk, settings: Settings) -> None:
        self._desk = desk
        self._max_seconds = settings.max_time_limit
        self._outcomes: list[Outcome] = []
        self._summaries: list[str] = []
        self._reserving = False
        self._share = MOST_CLAIMED

    def take(self, name: str) -> None:
        claims = _insist(lambda: self._desk.claim(name, self._share))
        if not claims:
            return
        self._reserving = len(claims) > 1
        began, done = time.monotonic(), 0
        for claim in claims:
            self._run(claim)
            done, seconds = done + 1, time.monotonic() - began
            if not self._reserving or seconds > _TURN_SECONDS:
                break
        # Handing a job back costs Redis as much as running it, so the next share is one that should fit.
        self._share = max(1, min(MOST_CLAIMED, int(0.75 * _TURN_SECONDS * done / max(seconds, 1e-6))))
        self._settle()

    def _run(self, claim: Claim) -> None:
        watch = _Watch(self._desk, claim, self._max_seconds, self._share_if_slow)
        try:
            check_format(claim.format)
            result = watch.solve(unpack_problem(claim.problem, claim.warnings))
            outcome = Outcome(claim.id, watch.seconds(), _packed(result), _progress_of(result))
            summary = f"{result.objective} {result.value}, {result.status}"
        except Exception as error:
            log.exception("Solving failed", extra={"job": claim.id})
            summary = f"{type(error).__name__}: {error}"[:2000]
            reason = msgspec.msgpack.encode({"code": "solver_error", "detail": summary})
            outcome = Outcome(claim.id, watch.seconds(), error=reason)
        self._outcomes.append(outcome)
        self._summaries.append(summary)

    def _share_if_slow(self, id: str, seconds: float) -> None:
        """Lets other workers have the reserved jobs, once the present one proves not to be quick."""
        if self._reserving and seconds > _QUICK_SECONDS:
            self._reserving = False
            self._settle(id, seconds)

    def _settle(self, going_on: str = "", seconds: float = 0) -> None:
        states = _insist(lambda: self._desk.settle(self._outcomes, going_on, seconds))
        for outcome, summary, state in zip(self._outcomes, self._summaries, states, strict=True):
            job = {"job": outcome.id}
            if state:
                log.info("%s after %.3f s: %s", state.title(), outcome.seconds, summary, extra=job)
            else:
                log.info("Outcome dropped: this worker no longer holds the job", extra=job)
        self._outcomes, self._summaries = [], []


class _Watch:
    """Sits between the slices of one search: reports progress, and stops the search when it should."""

    def __init__(
        self, desk: Desk, claim: Claim, max_seconds: float, on_slice: Callable[[str, float], None]
    ) -> None:
        self._desk = desk
        self._claim = claim
        self._max_seconds = max_seconds
        self._on_slice = on_slice
        self._began = time.monotonic()
        self._next_report = _QUICK_SECONDS
        self._progress: Progress | None = None
        self._wanted = True
        self._overtime = False

    def seconds(self) -> float:
        return time.monotonic() - self._began

    def solve(self, problem: Problem) -> Result:
        # A time limit is checked at submission. A count of iterations says nothing of time.
        if problem.options.time_limit is not None:
            self._max_seconds = float("inf")
        result = solve(problem, on_progress=self._note, should_stop=self._should_stop)
        if self._overtime and result.search.stopped_by == "cancel":
            result.search.stopped_by = "time_limit"
            result.warnings.append(
                f"The search was stopped at this service's limit of {self._max_seconds:g} s."
            )
        return result

    def _note(self, progress: Progress) -> None:
        self._progress = progress

    def _should_stop(self) -> bool:
        seconds = self.seconds()
        if seconds > self._next_report and self._wanted:
            self._on_slice(self._claim.id, seconds)
            if self._next_report == _QUICK_SECONDS:
                log.info("Running, attempt %d", self._claim.attempt, extra={"job": self._claim.id})
            self._report()
            self._next_report = self.seconds() + _REPORT_SECONDS
        self._overtime = seconds > self._max_seconds
        return self._overtime or not self._wanted

    def _report(self) -> None:
        progress = msgspec.msgpack.encode(self._progress) if self._progress else b""
        # While Redis is away the search goes on: the job is most likely still this worker's.
        with suppress(StoreUnavailable):
            self._wanted = self._desk.report(self._claim.id, progress)


def _packed(result: Result) -> bytes:
    packed = msgspec.msgpack.encode(result)
    if len(packed) > MAX_VALUE_BYTES:
        raise OverflowError(f"The result takes {len(packed):,} bytes, and Redis holds {MAX_VALUE_BYTES:,}.")
    return packed


def _progress_of(result: Result) -> bytes:
    search = result.search
    return msgspec.msgpack.encode(
        Progress(result.value, result.lower_bound, search.seconds, search.iterations)
    )


def _insist(call: Callable[[], T]) -> T:
    """Repeats a call until Redis is back. Giving up would throw away a message or a finished search."""
    while True:
        try:
            return call()
        except StoreUnavailable:
            time.sleep(_RETRY_SECONDS)
