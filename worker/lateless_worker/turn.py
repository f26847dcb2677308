"""What a worker does with one message: claim its jobs, solve them, store the outcomes."""

import logging
import os
import threading
import time
from collections.abc import Callable
from typing import TypeVar

import redis

from lateless.jobs.desk import MOST_CLAIMED, Desk, Outcome
from lateless.jobs.outages import StoreUnavailable
from lateless.jobs.upkeep import Complaints
from lateless_worker.board import Board
from lateless_worker.run import Rules, Run, failure

log = logging.getLogger("lateless.worker")
T = TypeVar("T")

# A batch's jobs stay reserved for one worker while it has been at them for less than the first of
# these, and at the present one for less than the second.
_TURN_SECONDS = 0.12
_QUICK_SECONDS = 0.04
# How soon progress shows and a cancellation is seen.
_REPORT_SECONDS = 0.15
_RETRY_SECONDS = 0.25
_MOST_REFUSALS = 5


class Turns:
    """Takes one message after another. A second thread speaks to Redis while a search runs."""

    def __init__(self, desk: Desk, rules: Rules, board: Board) -> None:
        self._desk = desk
        self._rules = rules
        self._board = board
        self._share = MOST_CLAIMED
        self._is_busy = self._is_last_turn = False
        self._has_jobs = threading.Event()
        self._complaints = Complaints()
        # Guards what follows, and keeps the two threads' calls in order.
        self._lock = threading.Lock()
        self._run: Run | None = None
        self._outcomes: list[tuple[Outcome, str]] = []
        self._reserving = False

    def take(self, name: str) -> None:
        self._is_busy = True
        if claims := self._insist(lambda: self._desk.claim(name, self._share), name):
            self._reserving = len(claims) > 1
            self._has_jobs.set()
            began, done = time.monotonic(), 0
            for claim in claims:
                run = self._run = Run(claim, self._rules, self._board, self._report_now)
                outcome = run.solve()
                done, seconds = done + 1, time.monotonic() - began
                with self._lock:
                    self._run = None
                    self._outcomes.append(outcome)
                    if not self._reserving or self._is_last_turn or seconds > _TURN_SECONDS:
                        break
            self._has_jobs.clear()
            # Handing a job back costs Redis as much as running it, so the next share is one that should fit.
            self._share = max(1, min(MOST_CLAIMED, int(0.75 * _TURN_SECONDS * done / max(seconds, 1e-6))))
            self._settle()
        self._is_busy = False
        if self._is_last_turn:
            os._exit(0)

    def follow_new_server(self) -> None:
        """For a signal handler. Celery's connection may never notice, so a fresh process takes over."""
        self._desk.connection.cut()
        if self._run:
            self._run.report_all_again()
        self._leave_when_idle()

    def hand_back(self) -> None:
        """For a signal handler: stores where the search stands, and exits. The crew returns the job."""
        if self._run:
            self._run.is_leaving = True
        self._leave_when_idle()

    def _leave_when_idle(self) -> None:
        self._is_last_turn = True
        if not self._is_busy:
            os._exit(0)

    def report_forever(self) -> None:
        pause = _QUICK_SECONDS / 2
        while self._has_jobs.wait():
            time.sleep(pause)
            pause = _REPORT_SECONDS if self._report_if_slow() else _QUICK_SECONDS / 2

    def _report_if_slow(self) -> bool:
        with self._lock:
            if not (run := self._run) or run.seconds() < _QUICK_SECONDS:
                return False
            if not run.is_announced:
                self._announce(run)
            self._report(run)
            return True

    def _announce(self, run: Run) -> None:
        """The job proves not to be quick, so other workers may have the reserved ones."""
        run.is_announced = True
        if self._reserving:
            self._reserving = False
            self._settle(run.claim.id, run.seconds())
        log.info("Running, attempt %d", run.claim.attempt, extra={"job": run.claim.id})

    def _report_now(self) -> None:
        with self._lock:
            assert self._run
            self._report(self._run)

    def _report(self, run: Run) -> None:
        try:
            run.report(self._desk)
        except (StoreUnavailable, redis.ResponseError) as error:
            # The search goes on: the job is most likely still this worker's.
            self._complaints.make(error, run.claim.id)
        else:
            self._complaints.end()

    def _settle(self, going_on: str = "", seconds: float = 0) -> None:
        outcomes = [outcome for outcome, _ in self._outcomes]
        summaries = [summary for _, summary in self._outcomes]
        id = outcomes[0].id if outcomes else going_on
        try:
            states = self._insist(lambda: self._desk.settle(outcomes, going_on, seconds), id)
        except (StoreUnavailable, redis.ResponseError) as error:
            size = sum(len(outcome.result) for outcome in outcomes)
            detail = f"Redis would not take a result of {size:,} bytes: {error.__cause__ or error}"[:2000]
            outcomes = [failure(outcome.id, outcome.seconds, "store_error", detail) for outcome in outcomes]
            summaries = [detail] * len(outcomes)
            states = self._insist(lambda: self._desk.settle(outcomes, going_on, seconds), id)
        for outcome, summary, state in zip(outcomes, summaries, states, strict=True):
            job = {"job": outcome.id}
            if state:
                log.info("%s after %.3f s: %s", state.title(), outcome.seconds, summary, extra=job)
            else:
                log.info("Outcome dropped: this worker no longer holds the job", extra=job)
        self._outcomes = []

    def _insist(self, call: Callable[[], T], id: str) -> T:
        """Repeats a call while Redis is away. Giving up would throw away a message or a finished search.

        If Redis takes other writes meanwhile, it is this call that cannot pass, and its error is raised.
        """
        complaints, refusals = Complaints(), 0
        while True:
            try:
                return call()
            except StoreUnavailable as error:
                complaints.make(error, id)
                refusals = refusals + 1 if self._desk.can_write() else 0
                if refusals == _MOST_REFUSALS:
                    raise
            time.sleep(_RETRY_SECONDS)
