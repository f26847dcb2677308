"""Wakes waiting threads when jobs end. One subscription serves all the threads of a process."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

import redis

from lateless.jobs.connection import ENDED_CHANNEL, Connection
from lateless.jobs.outages import StoreUnavailable

_QUIET_SECONDS = 2.0
_RECONNECT_SECONDS = 0.25


class Endings:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._lock = threading.Lock()
        self._watchers: dict[str, set[threading.Event]] = {}

    @contextmanager
    def watch(self, id: str) -> Iterator[threading.Event]:
        """An event that is set when the job or batch may have ended. Enter this before reading it."""
        event = threading.Event()
        with self._lock:
            self._watchers.setdefault(id, set()).add(event)
        try:
            yield event
        finally:
            with self._lock:
                self._watchers[id].discard(event)
                if not self._watchers[id]:
                    del self._watchers[id]

    def wake_all(self) -> None:
        with self._lock:
            ids = list(self._watchers)
        self._wake(ids)

    def listen_forever(self) -> None:
        while True:
            try:
                self._listen()
            except (StoreUnavailable, redis.ResponseError):
                # Until there is a subscription again, this makes the waiting threads poll.
                self.wake_all()
                time.sleep(_RECONNECT_SECONDS)

    def _listen(self) -> None:
        with self._connection.link() as link:
            link.send_command("SUBSCRIBE", ENDED_CHANNEL)
            link.read_response()
            try:
                # Jobs may have ended while nobody listened.
                self.wake_all()
                while True:
                    if not link.can_read(_QUIET_SECONDS):
                        link.send_command("PING")
                    kind, *_, ids = link.read_response()
                    if kind == b"message":
                        self._wake(ids.decode().split())
            finally:
                link.disconnect()

    def _wake(self, ids: list[str]) -> None:
        with self._lock:
            for id in ids:
                for event in self._watchers.get(id, ()):
                    event.set()
