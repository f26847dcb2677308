"""Every LATELESS_* environment variable, read in this one place. docs/service/settings.md describes them."""

import math
import os
import re
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from lateless.errors import LatelessError


class InvalidSetting(LatelessError, ValueError):
    """An environment variable holds a value that lateless cannot use."""


class Settings(NamedTuple):
    """Each field is read from the variable of its name: `max_tasks` from LATELESS_MAX_TASKS."""

    redis_url: str = ""
    redis_server: str = ""
    data_dir: str = ""
    retention_seconds: float = 7 * 24 * 3600
    lease_seconds: float = 8
    log_format: str = "text"
    log_level: str = "info"

    api_keys: tuple[str, ...] = ()
    allowed_hosts: tuple[str, ...] = ()
    api_processes: int = 2

    max_body_bytes: int = 256 * 2**20
    max_tasks: int = 2_000_000
    max_arcs: int = 10_000_000
    max_processors: int = 100_000
    max_nesting: int = 64
    max_values: int = 25_000_000
    max_time_limit: float = 3600
    max_batch_size: int = 10_000
    max_unfinished_jobs: int = 100_000
    max_wait: float = 600
    max_waiting_clients: int = 1000

    url: str = "http://127.0.0.1:8000"
    api_key: str = ""

    wait_for_replicas: int = 0
    max_stored_bytes: int = 0
    api_memory_bytes: int = 256 * 2**20
    client_timeout: float = 30

    def __repr__(self) -> str:
        return "Settings(...)"  # It holds secrets.


def variable(field: str) -> str:
    return f"LATELESS_{field.upper()}"


def load_settings(environment: Mapping[str, str] = os.environ) -> Settings:
    """Reads the settings. An empty variable counts as unset."""
    values = {}
    for field, kind in Settings.__annotations__.items():
        if text := environment.get(variable(field), "").strip():
            try:
                values[field] = (_SPECIAL.get(field) or _BY_TYPE[kind])(text)
            except ValueError as error:
                raise InvalidSetting(f"{variable(field)} must be {error}.") from None
    return Settings(**values)


def cache_dir() -> Path:
    """Where compiled kernels are kept."""
    if given := os.environ.get("LATELESS_CACHE_DIR"):
        return Path(given)
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "lateless"


def default_data_dir() -> Path:
    """Where `lateless serve` keeps its jobs unless it is told otherwise."""
    return Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share") / "lateless"


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _positive(kind: Callable[[str], float], wanted: str) -> Callable[[str], float]:
    def read(text: str) -> float:
        try:
            number = kind(text)
        except ValueError:
            number = math.nan
        if not 0 < number <= 10**12:
            raise ValueError(f"{wanted} above 0, not {text!r}")
        return number

    return read


def _one_of(*choices: str) -> Callable[[str], str]:
    def read(text: str) -> str:
        if text.lower() not in choices:
            raise ValueError(f"one of {', '.join(choices)}, not {text!r}")
        return text.lower()

    return read


def _words(text: str) -> tuple[str, ...]:
    words = tuple(word for part in text.split(",") if (word := part.strip()))
    if not words or not all(word.isascii() and word.isprintable() for word in words):
        raise ValueError("a comma-separated list in ASCII")
    return words


def _count_or_zero(text: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) <= 15):
        raise ValueError(f"a whole number, 0 or more, not {text!r}")
    return int(text)


def _redis_url(text: str) -> str:
    from urllib.parse import urlsplit

    # Neither the value nor urllib's message is shown, since both may hold the password.
    wanted = (
        "a URL like redis://:PASSWORD@HOST:6379/0, rediss://..., unix:///PATH or "
        "redis+sentinel://:PASSWORD@HOST1:26379,HOST2:26379/PRIMARY_NAME/0"
    )
    try:
        parts = urlsplit(text)
        through_sentinels = parts.scheme in ("redis+sentinel", "rediss+sentinel")
        hosts = parts.netloc.rpartition("@")[2]
        servers = [urlsplit(f"//{host}") for host in (hosts.split(",") if through_sentinels else [hosts])]
        _ = [server.port for server in servers]
    except ValueError:
        raise ValueError(f"{wanted}, with special characters of the password percent-encoded") from None
    known = (
        re.fullmatch(r"/[^/]+(/\d*)?", parts.path)
        if through_sentinels
        else parts.scheme in ("redis", "rediss")
    )
    if parts.scheme != "unix" and not (known and all(server.hostname for server in servers)):
        raise ValueError(wanted)
    return text


_BY_TYPE: dict[Any, Callable[[str], Any]] = {
    str: str,
    int: _positive(int, "a whole number"),
    float: _positive(float, "a number of seconds"),
    tuple[str, ...]: _words,
}
_SPECIAL: dict[str, Callable[[str], Any]] = {
    "redis_url": _redis_url,
    "wait_for_replicas": _count_or_zero,
    "max_stored_bytes": _count_or_zero,
    "log_format": _one_of("text", "json"),
    "log_level": _one_of("debug", "info", "warning", "error"),
}
