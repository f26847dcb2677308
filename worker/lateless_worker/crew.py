"""Forks the solving processes, holds their leases, and ends one that does not stop when it should.

This process solves nothing and has no threads. So it can fork at any time, its children inherit the
compiled kernels, and no solver can starve the heartbeat, however long it holds the GIL.
"""

import gc
import logging
import os
import signal
import time
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NoReturn

from lateless.hosting.signals import STOP_SIGNALS, StopRequest, describe_exit
from lateless.jobs.connection import Connection
from lateless.jobs.desk import Desk
from lateless.jobs.outages import StoreUnavailable
from lateless.jobs.upkeep import Upkeep, new_worker_name
from lateless.settings import Settings
from lateless_worker.board import Board
from lateless_worker.member import NEW_SERVER, SIGNALS, work
from lateless_worker.run import Rules
from lateless_worker.turn import Turns

log = logging.getLogger("lateless.worker")

_POLL_SECONDS = 0.05
_ROUND_SECONDS = 0.25
# For a search to stop by itself. With a round before it, a cancellation takes less than two seconds.
_GRACE_SECONDS = 1.25
_LEAVING_SECONDS = 2.0
_OVERRUN = (
    "The job was far past its time limit and still had no schedule, so it was stopped. "
    "Give it a longer time_limit, or send a smaller problem."
)


@dataclass
class _Member:
    name: str = field(default_factory=new_worker_name)
    board: Board = field(default_factory=Board)
    frozen: bool = False
    # When its job was first seen to be unwanted.
    unwanted_since: float = 0
    # How it ended, once that is known: with a `loss`, its job has used an attempt.
    loss: str | None = None
    overran: bool = False


class Crew:
    def __init__(self, settings: Settings, size: int, patience: float) -> None:
        """`patience` is how long past its time limit a job may go before it counts as stuck."""
        self._settings = settings
        self._size = size
        self._rules = Rules(settings.max_time_limit, patience)
        self._connection = Connection(settings.redis_url)
        self._upkeep = Upkeep(self._connection, settings.lease_seconds, lambda: self._signal_all(NEW_SERVER))
        self._members: dict[int, _Member] = {}
        # Members that have exited, until Redis has heard of it.
        self._departed: list[_Member] = []
        self._redis_answers = False
        self._next_beat = self._next_round = 0.0
        # Only this process keeps the writing end, so the children read end-of-file when it dies.
        self._lifeline, self._lifeline_source = os.pipe()

    def run(self) -> None:
        stop = StopRequest()
        # The children's collector then never walks, and so never copies, what is loaded by now.
        gc.freeze()
        log.info("Taking up to %d job(s) at a time", self._size)
        try:
            while not stop.made:
                self._collect_exits()
                if time.monotonic() >= self._next_beat:
                    self._next_beat = time.monotonic() + self._upkeep.period
                    self._beat()
                if time.monotonic() >= self._next_round:
                    self._next_round = time.monotonic() + _ROUND_SECONDS
                    self._make_round()
                self._end_the_unwanted()
                time.sleep(_POLL_SECONDS)
        finally:
            self._dismiss_all()

    def _beat(self) -> None:
        self._redis_answers = self._upkeep.beat([member.name for member in self._awake().values()])
        if not self._redis_answers:
            return
        self._report_departures()
        # A member exits when it loses Redis. A fresh one cannot be left half connected.
        if names := [self._hire() for _ in range(self._size - len(self._members))]:
            self._upkeep.beat(names)

    def _make_round(self) -> None:
        now = time.monotonic()
        for pid, member in self._awake().items():
            if member.board.is_overdue:
                log.warning("Solving process %d is far past its job's time limit; ending it", pid)
                member.overran = True
                self._kill(pid)
        slow = [member for member in self._awake().values() if 0 < member.board.began < now - _POLL_SECONDS]
        if slow and self._redis_answers:
            try:
                unwanted = self._upkeep.unwanted([member.name for member in slow])
            except StoreUnavailable:
                self._redis_answers = False
                return
            for member in slow:
                if member.name not in unwanted:
                    member.unwanted_since = 0
                elif member.unwanted_since < member.board.began:
                    member.unwanted_since = now

    def _end_the_unwanted(self) -> None:
        for pid, member in self._awake().items():
            if 0 < member.board.began < member.unwanted_since < time.monotonic() - _GRACE_SECONDS:
                log.info("Solving process %d is slow to stop a job that is no longer wanted; ending it", pid)
                self._kill(pid)

    def _awake(self) -> dict[int, _Member]:
        return {
            pid: member for pid, member in self._members.items() if not member.frozen and member.loss is None
        }

    def _kill(self, pid: int) -> None:
        self._members[pid].loss = ""
        os.kill(pid, signal.SIGKILL)

    def _signal_all(self, number: int) -> None:
        for pid in self._members:
            os.kill(pid, number)

    def _hire(self) -> str:
        member, broker = _Member(), self._connection.address.url()
        signal.pthread_sigmask(signal.SIG_BLOCK, SIGNALS)
        pid = os.fork()
        if pid == 0:
            self._work_as(member, broker)
        signal.pthread_sigmask(signal.SIG_UNBLOCK, SIGNALS)
        self._members[pid] = member
        return member.name

    def _work_as(self, member: _Member, broker: str) -> NoReturn:
        try:
            os.close(self._lifeline_source)
            desk = Desk(self._settings.redis_url, member.name, self._settings.lease_seconds)
            work(member.name, broker, Turns(desk, self._rules, member.board), self._lifeline)
        except Exception:
            log.exception("A solving process failed")
        finally:
            os._exit(1)

    def _collect_exits(self) -> None:
        while self._members:
            pid, status = os.waitpid(-1, os.WNOHANG | os.WUNTRACED | os.WCONTINUED)
            if pid == 0:
                return
            if pid not in self._members:
                continue  # As a container's first process, this one inherits strangers.
            member = self._members[pid]
            if os.WIFSTOPPED(status) or os.WIFCONTINUED(status):
                member.frozen = os.WIFSTOPPED(status)
                continue
            code = os.waitstatus_to_exitcode(status)
            if member.loss is None:
                member.loss = "" if code == 0 or -code in STOP_SIGNALS else describe_exit(code)
                if member.loss and code < 0:
                    log.warning("Solving process %d %s", pid, member.loss)
            self._departed.append(self._members.pop(pid))
            # One that fails as it starts is replaced only once a beat.
            if not member.loss:
                self._next_beat = 0

    def _report_departures(self) -> None:
        with suppress(StoreUnavailable):
            while self._departed:
                member = self._departed[0]
                if member.overran:
                    self._upkeep.end_overrun(member.name, _OVERRUN)
                self._upkeep.retire(member.name, member.loss or "")
                del self._departed[0]

    def _dismiss_all(self) -> None:
        """Hands back the running jobs, once the members have had a moment to store where they stand."""
        self._signal_all(signal.SIGTERM)
        deadline = time.monotonic() + _GRACE_SECONDS
        while self._awake() and time.monotonic() < deadline:
            time.sleep(_POLL_SECONDS / 5)
            self._collect_exits()
        for pid in self._members:
            self._kill(pid)
        for pid, member in self._members.items():
            os.waitpid(pid, 0)
            self._departed.append(member)
        deadline = time.monotonic() + _LEAVING_SECONDS
        self._report_departures()
        while self._departed and time.monotonic() < deadline:
            time.sleep(_POLL_SECONDS)
            self._report_departures()
        log.info("Stopped")
