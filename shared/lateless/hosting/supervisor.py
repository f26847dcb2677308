"""Keeps a few processes running, and lets none of them outlive this one."""

import logging
import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from lateless.errors import LatelessError
from lateless.hosting.signals import describe_exit

log = logging.getLogger("lateless.serve")

# Leads a part's process group. Its input ends when this process does, by SIGKILL too.
_GUARD = ("/bin/sh", "-c", "read _; kill -s KILL 0")
_STOP_SECONDS = 8.0
# A part that dies this young is restarted ever more slowly.
_YOUNG_SECONDS = 2.0
_LONGEST_PAUSE = 3.0
# A part that exits with an error this often, never having run for long, is given up.
_HOPELESS_FAILURES = 5
_SETTLED_SECONDS = 60.0


class Part(NamedTuple):
    name: str
    command: Sequence[str]
    environment: Mapping[str, str] | None = None
    descriptors: Sequence[int] = ()
    why_it_exited: Callable[[], str] = lambda: "The lines above have the cause."


class _Running:
    """A part in a process group of its own, so that Ctrl-C reaches the supervisor alone."""

    def __init__(self, part: Part) -> None:
        self.began = time.monotonic()
        self._guard = subprocess.Popen(
            _GUARD, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, process_group=0
        )
        self.process = subprocess.Popen(
            part.command,
            env=part.environment,
            pass_fds=part.descriptors,
            stdin=subprocess.DEVNULL,
            stdout=sys.__stderr__,
            process_group=self._guard.pid,
        )

    def has_died(self) -> bool:
        return self.process.poll() is not None or self._guard.poll() is not None

    def clear_away(self) -> int:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self._guard.pid, signal.SIGKILL)
        self._guard.communicate()
        return self.process.wait()


class Supervisor:
    def __init__(self) -> None:
        self._parts: dict[str, Part] = {}
        self._running: dict[str, _Running] = {}
        self._restart_at: dict[str, float] = {}
        self._early_deaths: dict[str, int] = {}
        self._failures: dict[str, int] = {}
        self.given_up: dict[str, str] = {}
        """The parts that are no longer restarted, each with the reason."""

    def start(self, part: Part) -> None:
        self._parts[part.name] = part
        self._running[part.name] = _Running(part)

    def tend(self) -> None:
        """Restarts the parts that have died. Call it several times a second."""
        now = time.monotonic()
        for name, running in list(self._running.items()):
            if running.has_died():
                code = self._running.pop(name).clear_away()
                if self._is_hopeless(name, code, now - running.began):
                    why = self._parts[name].why_it_exited()
                    self.given_up[name] = f"The {name} does not start: it {describe_exit(code)}. {why}"
                    continue
                log.warning("The %s %s; restarting it", name, describe_exit(code))
                young = now - running.began < _YOUNG_SECONDS
                deaths = self._early_deaths[name] = self._early_deaths.get(name, 0) + 1 if young else 0
                self._restart_at[name] = now + min(_LONGEST_PAUSE, 0.25 * deaths)
        for name, moment in list(self._restart_at.items()):
            if now >= moment:
                del self._restart_at[name]
                self.start(self._parts[name])

    def _is_hopeless(self, name: str, code: int, age: float) -> bool:
        # SIGKILL and SIGTERM come from outside, and say nothing of the next start.
        failed = code not in (0, -signal.SIGKILL, -signal.SIGTERM) and age < _SETTLED_SECONDS
        self._failures[name] = self._failures.get(name, 0) + 1 if failed else 0
        return self._failures[name] >= _HOPELESS_FAILURES

    def raise_if_hopeless(self) -> None:
        for reason in list(self.given_up.values()):
            raise LatelessError(reason)

    def stop(self, *, gently: bool) -> None:
        """Stops the parts, the last one started first: the others still need Redis as they leave."""
        for name in reversed(self._parts):
            if running := self._running.pop(name, None):
                if gently:
                    running.process.terminate()
                    with suppress(subprocess.TimeoutExpired):
                        running.process.wait(_STOP_SECONDS)
                running.clear_away()
