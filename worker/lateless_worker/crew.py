"""Forks the solving processes and holds their leases.

This process solves nothing and has no threads. So it can fork at any time, its children inherit the
compiled kernels, and no solver can starve the heartbeat, however long it holds the GIL.
"""

import gc
import logging
import os
import signal
import threading
import time
from dataclasses import dataclass
from typing import NoReturn

from lateless.hosting.signals import STOP_SIGNALS, StopRequest, describe_exit
from lateless.jobs.connection import Connection, StoreUnavailable
from lateless.jobs.upkeep import Upkeep, new_worker_name
from lateless.settings import Settings
from lateless_worker.celery_app import consume

log = logging.getLogger("lateless.worker")

_POLL_SECONDS = 0.05
_LEAVING_SECONDS = 2.0


@dataclass
class _Member:
    name: str
    frozen: bool = False


class Crew:
    def __init__(self, settings: Settings, size: int) -> None:
        self._settings = settings
        self._size = size
        self._upkeep = Upkeep(Connection(settings.redis_url), settings.lease_seconds)
        self._members: dict[int, _Member] = {}
        # Members that have exited, and how they were lost, until Redis has heard of it.
        self._departed: dict[str, str] = {}
        # Only this process keeps the writing end, so the children read end-of-file when it dies.
        self._lifeline, self._lifeline_source = os.pipe()

    def run(self) -> None:
        stop = StopRequest()
        # The children's collector then never walks, and so never copies, what is loaded by now.
        gc.freeze()
        log.info("Taking up to %d job(s) at a time", self._size)
        next_beat = 0.0
        try:
            while not stop.made:
                self._collect_exits()
                if time.monotonic() >= next_beat:
                    next_beat = time.monotonic() + self._upkeep.period
                    self._beat()
                time.sleep(_POLL_SECONDS)
        finally:
            self._dismiss_all()

    def _beat(self) -> None:
        awake = [member.name for member in self._members.values() if not member.frozen]
        if not self._upkeep.beat(awake):
            return
        self._report_departures()
        # A member exits when it loses Redis. A fresh one cannot be left half connected.
        if names := [self._hire() for _ in range(self._size - len(self._members))]:
            self._upkeep.beat(names)

    def _hire(self) -> str:
        name = new_worker_name()
        signal.pthread_sigmask(signal.SIG_BLOCK, STOP_SIGNALS)
        pid = os.fork()
        if pid == 0:
            self._work_as(name)
        signal.pthread_sigmask(signal.SIG_UNBLOCK, STOP_SIGNALS)
        self._members[pid] = _Member(name)
        return name

    def _work_as(self, name: str) -> NoReturn:
        try:
            for number in STOP_SIGNALS:
                signal.signal(number, signal.SIG_DFL)
            signal.pthread_sigmask(signal.SIG_UNBLOCK, STOP_SIGNALS)
            os.close(self._lifeline_source)
            threading.Thread(target=self._exit_with_parent, daemon=True).start()
            consume(self._settings, name)
        except Exception:
            log.exception("A solving process failed")
        finally:
            os._exit(1)

    def _exit_with_parent(self) -> NoReturn:
        os.read(self._lifeline, 1)
        os._exit(1)

    def _collect_exits(self) -> None:
        while self._members:
            pid, status = os.waitpid(-1, os.WNOHANG | os.WUNTRACED | os.WCONTINUED)
            if pid == 0:
                return
            if pid not in self._members:
                continue  # As a container's first process, this one inherits strangers.
            if os.WIFSTOPPED(status) or os.WIFCONTINUED(status):
                self._members[pid].frozen = os.WIFSTOPPED(status)
                continue
            code = os.waitstatus_to_exitcode(status)
            asked_to_stop = -code in STOP_SIGNALS
            self._departed[self._members.pop(pid).name] = "" if asked_to_stop else describe_exit(code)
            if code < 0 and not asked_to_stop:
                log.warning("Solving process %d %s", pid, describe_exit(code))

    def _report_departures(self) -> None:
        for name, loss in list(self._departed.items()):
            try:
                self._upkeep.retire(name, loss)
            except StoreUnavailable:
                return
            del self._departed[name]

    def _dismiss_all(self) -> None:
        """Hands back the running jobs. A member keeps nothing that Redis lacks, so it is simply killed."""
        for pid, member in self._members.items():
            os.kill(pid, signal.SIGKILL)
            self._departed[member.name] = ""
        for pid in self._members:
            os.waitpid(pid, 0)
        deadline = time.monotonic() + _LEAVING_SECONDS
        self._report_departures()
        while self._departed and time.monotonic() < deadline:
            time.sleep(_POLL_SECONDS)
            self._report_departures()
        log.info("Stopped")
