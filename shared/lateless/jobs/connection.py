"""Runs the scripts in lua/ on Redis, and turns every kind of outage into one error."""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from importlib import resources
from typing import Any

import redis
from redis.backoff import NoBackoff
from redis.retry import Retry

# The two names of lua/common.lua that are used from outside a script.
QUEUE = "lateless:queue"
ENDED_CHANNEL = "lateless:ended"

# Short enough for the gateway to answer 503 within two seconds.
QUICK_SECONDS = 1.5
PATIENT_SECONDS = 60.0
MAX_VALUE_BYTES = 512 * 2**20

_PASSING_REFUSALS = ("BUSY", "MISCONF", "NOREPLICAS", "MASTERDOWN", "LOADING")

Argument = bytes | str | int


class StoreUnavailable(Exception):
    """Redis is away, full or refusing. The same call may work later."""


def micros(seconds: float) -> int:
    return round(seconds * 1_000_000)


@cache
def _script(name: str) -> tuple[str, str]:
    """The digest and source of a script, with common.lua between its first line and the rest."""
    folder = resources.files(__package__) / "lua"
    flags, body = (folder / f"{name}.lua").read_text("utf-8").split("\n", 1)
    source = "\n".join([flags, (folder / "common.lua").read_text("utf-8"), body])
    return hashlib.sha1(source.encode(), usedforsecurity=False).hexdigest(), source


@contextmanager
def outages() -> Iterator[None]:
    """Raises StoreUnavailable for the errors of Redis that are no fault of the command."""
    try:
        yield
    except redis.OutOfMemoryError as error:
        raise StoreUnavailable("Redis is full") from error
    except (redis.AuthenticationError, redis.exceptions.NoPermissionError) as error:
        raise StoreUnavailable("Redis refuses the user or password in LATELESS_REDIS_URL") from error
    except (redis.ConnectionError, redis.TimeoutError, redis.InvalidResponse, OSError) as error:
        raise StoreUnavailable("Redis does not answer") from error
    except redis.ResponseError as error:
        if isinstance(error, redis.ReadOnlyError) or str(error).startswith(_PASSING_REFUSALS):
            raise StoreUnavailable("Redis takes no writes at present") from error
        raise


class Connection:
    """A pool of connections with one timeout. It never retries: callers know what is safe to repeat."""

    def __init__(self, url: str, timeout: float = QUICK_SECONDS) -> None:
        options: dict[str, Any] = {} if url.startswith("unix:") else {"socket_keepalive": True}
        self._pool = redis.ConnectionPool.from_url(
            url,
            protocol=2,
            socket_timeout=timeout,
            socket_connect_timeout=QUICK_SECONDS,
            retry=Retry(NoBackoff(), 0),
            max_connections=2**16,
            **options,
        )

    def command(self, *words: Argument) -> Any:
        with outages():
            link = self._pool.get_connection()
            try:
                link.send_command(*words)
                return link.read_response()
            finally:
                self._pool.release(link)

    def run(self, script: str, *arguments: Argument) -> Any:
        digest, source = _script(script)
        try:
            return self.command("EVALSHA", digest, 0, *arguments)
        except redis.exceptions.NoScriptError:
            return self.command("EVAL", source, 0, *arguments)

    def client(self) -> redis.Redis:
        return redis.Redis(connection_pool=self._pool)

    def close(self) -> None:
        self._pool.disconnect()
