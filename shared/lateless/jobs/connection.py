"""Runs the scripts in lua/ on the primary Redis, and follows it when it moves."""

import hashlib
import secrets
import socket
import threading
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from importlib import resources
from typing import Any

import redis

from lateless.jobs.address import QUICK_SECONDS, Address, ask_once, link_options, new_link
from lateless.jobs.outages import Demoted, Disconnected, StoreUnavailable, outages

# The names of lua/common/keys.lua that are used from outside a script.
QUEUE = "lateless:queue"
ENDED_CHANNEL = "lateless:ended"
_CLOCK = "lateless:clock"

PATIENT_SECONDS = 60.0
MOST_LINKS = 32
_COMMON = ("keys", "values", "queue", "states")
_LOOK_SECONDS = 1.9
_REPLICA_MILLISECONDS = 1000

Argument = bytes | memoryview | str | int


def micros(seconds: float) -> int:
    return round(seconds * 1_000_000)


@cache
def _script(name: str) -> tuple[str, str]:
    """The digest and source of a script, with common/ between its first line and the rest."""
    folder = resources.files(__package__) / "lua"
    flags, body = folder.joinpath(*f"{name}.lua".split("/")).read_text("utf-8").split("\n", 1)
    common = [(folder / "common" / f"{part}.lua").read_text("utf-8") for part in _COMMON]
    source = "\n".join([flags, *common, body])
    return hashlib.sha1(source.encode(), usedforsecurity=False).hexdigest(), source


class Connection:
    """A pool of links. When one fails, all are made anew, since the server may be another by now."""

    def __init__(self, url: str, replicas: int = 0) -> None:
        self.address = Address(url)
        self._replicas = replicas
        self._slots = threading.Semaphore(MOST_LINKS)
        self._idle: defaultdict[float, list[redis.Connection]] = defaultdict(list)
        self._busy: set[redis.Connection] = set()
        self._server: tuple[str, str] | None = None
        self._next_look = 0.0

    def command(self, *words: Argument, timeout: float = QUICK_SECONDS) -> Any:
        with self.link(timeout) as link:
            return _ask(link, *words)

    def run(
        self,
        script: str,
        *arguments: Argument,
        timeout: float = QUICK_SECONDS,
        confirm: Callable[[Any], object] | None = None,
    ) -> Any:
        """If `confirm` holds of the answer, it is returned only once the replicas have all that led to it."""
        try:
            return self._run(script, arguments, timeout, confirm)
        except Demoted:
            return self._run(script, arguments, timeout, confirm)

    @contextmanager
    def link(self, timeout: float = QUICK_SECONDS) -> Iterator[redis.Connection]:
        pool = self._idle
        if not self._slots.acquire(blocking=False):
            self._slots.acquire()
            if pool is not self._idle:
                # Else those who queue for a frozen server would each wait out a timeout in turn.
                self._slots.release()
                raise Disconnected("Redis does not answer")
        link = None
        try:
            with outages():
                link = _open_link(pool[timeout]) or new_link(self.address.url(), timeout)
                self._busy.add(link)
                yield link
        except Disconnected:
            self.close()
            raise
        finally:
            self._slots.release()
            if link:
                self._busy.discard(link)
                if pool is self._idle and link.is_connected:
                    pool[timeout].append(link)
                else:
                    link.disconnect()

    def follow_primary(self) -> bool:
        """Whether the address leads to another server than at the last look. If so, all links are cut.

        Open links do not notice when a name moves, and the old primary may go on taking writes.
        """
        if not self.address.can_move or time.monotonic() < self._next_look:
            return False
        self.address.doubt()
        url, run_id = self.address.url(), ""
        # Some hosted servers withhold INFO.
        with outages(), suppress(redis.ResponseError):
            info = ask_once(url, QUICK_SECONDS, "INFO", "server")
            run_id = info.partition(b"run_id:")[2][:40].decode()
        last, self._server = self._server, (url, run_id)
        if moved := last not in (None, self._server):
            self.cut()
        self._next_look = time.monotonic() + _LOOK_SECONDS
        return moved

    def client(self) -> redis.Redis:
        pool = redis.ConnectionPool(**link_options(self.address.url(), QUICK_SECONDS))
        return redis.Redis.from_pool(pool)

    def close(self) -> None:
        """Links that are in use are closed as they come back."""
        pool, self._idle = self._idle, defaultdict(list)
        self._next_look = 0
        self.address.doubt()
        for links in list(pool.values()):
            with suppress(IndexError):
                while True:
                    links.pop().disconnect()

    def cut(self) -> None:
        """Also ends the calls that wait for an answer. It takes no lock, so a signal handler may call it."""
        self.close()
        for link in list(self._busy):
            # `disconnect` would pull the parser away under the thread that is reading.
            with suppress(OSError, TypeError):
                socket.socket.shutdown(link._sock, socket.SHUT_RDWR)  # type: ignore[arg-type]

    def _run(
        self,
        script: str,
        arguments: tuple[Argument, ...],
        timeout: float,
        confirm: Callable[[Any], object] | None,
    ) -> Any:
        digest, source = _script(script)
        with self.link(timeout) as link:
            try:
                answer = _ask(link, "EVALSHA", digest, 0, *arguments)
            except redis.exceptions.NoScriptError:
                answer = _ask(link, "EVAL", source, 0, *arguments)
            if self._replicas and confirm and confirm(answer):
                self._await_replicas(link)
            return answer

    def _await_replicas(self, link: redis.Connection) -> None:
        # WAIT covers only this link's own writes, and a script gets one past a full Redis.
        write = "#!lua flags=allow-oom\nreturn redis.call('HSET', KEYS[1], 'probed', ARGV[1])"
        try:
            _ask(link, "EVAL", write, 1, _CLOCK, secrets.token_hex(4))
            count = _ask(link, "WAIT", self._replicas, _REPLICA_MILLISECONDS)
        except redis.ResponseError as error:
            # Not Demoted: the caller's script has run, and must not run again.
            raise Disconnected("Redis could not wait for its replicas") from error
        if count < self._replicas:
            raise StoreUnavailable(
                f"{count} of Redis's replicas confirmed in time, and "
                f"LATELESS_WAIT_FOR_REPLICAS is {self._replicas}"
            )


def _ask(link: redis.Connection, *words: Argument) -> Any:
    link.send_command(*words)
    return link.read_response()


def _open_link(idle: list[redis.Connection]) -> redis.Connection | None:
    """An idle link that the server has not closed meanwhile."""
    with suppress(IndexError):
        while True:
            link = idle.pop()
            with suppress(redis.ConnectionError, OSError):
                if not link.can_read():
                    return link
            link.disconnect()
    return None
