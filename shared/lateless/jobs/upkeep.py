"""Leases, and the sweep that requeues the jobs of lost workers and lost messages."""

import logging
import secrets
import socket
import time
from collections.abc import Callable, Sequence

import redis

from lateless.jobs.connection import Connection, micros
from lateless.jobs.outages import StoreUnavailable
from lateless.jobs.review import review_server

log = logging.getLogger("lateless.jobs")

_REMINDER_SECONDS = 60.0


def new_worker_name() -> str:
    return f"{socket.gethostname()}/{secrets.token_hex(6)}"


class Complaints:
    """Logs a fault when it begins, when its cause changes, and once a minute while it lasts."""

    def __init__(self) -> None:
        self._cause, self._next_reminder = "", 0.0

    def make(self, error: Exception, job: str | None = None) -> None:
        if str(error) != self._cause or time.monotonic() > self._next_reminder:
            self._cause, self._next_reminder = str(error), time.monotonic() + _REMINDER_SECONDS
            detail = error.__cause__ or type(error).__name__
            log.warning("%s; trying again. (%s)", error, detail, extra={"job": job})

    def end(self) -> bool:
        """Whether there was a fault."""
        cause, self._cause = self._cause, ""
        return bool(cause)


class Upkeep:
    def __init__(
        self, connection: Connection, lease_seconds: float, on_new_server: Callable[[], None] = lambda: None
    ) -> None:
        """`on_new_server` is called after a failover, and after an outage, which may have been one."""
        self._connection = connection
        self._lease = micros(lease_seconds)
        self._on_new_server = on_new_server
        self._complaints = Complaints()
        self._reviewed = False
        self.period = min(1.0, lease_seconds / 5)

    def beat(self, workers: Sequence[str] = ()) -> bool:
        """Renews the workers' leases and sweeps; to be called once a period. False while Redis is away."""
        try:
            if self._connection.follow_primary():
                self._meet_server("Redis's address leads to a new server")
            if not self._reviewed:
                review_server(self._connection)
                self._reviewed = True
            if workers:
                self._connection.run("upkeep/renew", self._lease, *workers)
            taken, resent = self._connection.run("upkeep/sweep", micros(self.period))
        except (StoreUnavailable, redis.ResponseError) as error:
            self._complaints.make(error)
            return False
        if self._complaints.end():
            self._meet_server("Redis answers")
        for id in taken:
            log.warning("Taken back from a worker that stopped answering", extra={"job": id.decode()})
        for id in resent:
            log.info("Published again: no worker claimed its message", extra={"job": id.decode()})
        return True

    def retire(self, worker: str, loss: str = "") -> None:
        """Ends a lease now. With a `loss`, such as "was killed", the running job has used an attempt."""
        for id in self._connection.run("upkeep/retire", worker, loss):
            if loss:
                log.warning("Taken back from a worker that %s", loss, extra={"job": id.decode()})
            else:
                log.info("Handed back", extra={"job": id.decode()})

    def end_overrun(self, worker: str, detail: str) -> None:
        """Ends the worker's job with its checkpoint, or fails it with `detail`."""
        self._connection.run("upkeep/overrun", worker, detail)

    def unwanted(self, workers: Sequence[str]) -> set[str]:
        """Those whose job is cancelled, deleted or with another worker."""
        return {name.decode() for name in self._connection.run("upkeep/unwanted", *workers)}

    def workers_on_this_host(self) -> int:
        names = self._connection.run("upkeep/workers")
        return sum(name.decode().rpartition("/")[0] == socket.gethostname() for name in names)

    def _meet_server(self, news: str) -> None:
        log.info(news)
        self._complaints.end()
        self._reviewed = False
        self._on_new_server()
