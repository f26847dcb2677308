"""Leases, and the sweep that requeues the jobs of lost workers and lost messages."""

import logging
import secrets
import socket
from collections.abc import Sequence

import redis

from lateless.jobs.connection import Connection, StoreUnavailable, micros, outages

log = logging.getLogger("lateless.jobs")

_OLDEST_REDIS = 7


def new_worker_name() -> str:
    return f"{socket.gethostname()}/{secrets.token_hex(6)}"


class Upkeep:
    def __init__(self, connection: Connection, lease_seconds: float) -> None:
        self._connection = connection
        self._lease = micros(lease_seconds)
        self._reachable: bool | None = None
        self.period = min(1.0, lease_seconds / 5)

    def beat(self, workers: Sequence[str] = ()) -> bool:
        """Renews the workers' leases and sweeps; to be called once a period. False while Redis is away."""
        try:
            if self._reachable is None:
                self._review_server()
            if workers:
                self._connection.run("renew", self._lease, *workers)
            taken, resent = self._connection.run("sweep", micros(self.period))
        except (StoreUnavailable, redis.ResponseError) as error:
            if self._reachable is not False:
                log.warning("%s; trying again. (%s)", error, error.__cause__ or type(error).__name__)
            self._reachable = False
            return False
        if self._reachable is False:
            log.info("Redis answers")
            self._reachable = None
        else:
            self._reachable = True
        for id in taken:
            log.warning("Taken back from a worker that stopped answering", extra={"job": id.decode()})
        for id in resent:
            log.info("Published again: no worker claimed its message", extra={"job": id.decode()})
        return True

    def retire(self, worker: str, loss: str = "") -> None:
        """Ends a lease now. With a `loss`, such as "was killed", the running job has used an attempt."""
        for id in self._connection.run("retire", worker, loss):
            if loss:
                log.warning("Taken back from a worker that %s", loss, extra={"job": id.decode()})
            else:
                log.info("Handed back", extra={"job": id.decode()})

    def workers_on_this_host(self) -> int:
        names = self._connection.run("workers")
        return sum(name.decode().rpartition("/")[0] == socket.gethostname() for name in names)

    def _review_server(self) -> None:
        """Warns of settings under which Redis may lose accepted jobs."""
        with outages():
            try:
                info = self._connection.client().info()
            except redis.ResponseError:
                return  # Some hosted servers withhold INFO.
        if int(str(info.get("redis_version", _OLDEST_REDIS)).split(".")[0]) < _OLDEST_REDIS:
            log.error(
                "lateless needs Redis %d or newer, and this is %s", _OLDEST_REDIS, info["redis_version"]
            )
        if info.get("maxmemory_policy", "noeviction") != "noeviction":
            log.warning("Redis may evict accepted jobs: set its maxmemory-policy to noeviction")
        if not info.get("aof_enabled", True):
            log.warning(
                "A crash of Redis would lose accepted jobs: set appendonly yes and appendfsync always"
            )
