"""The whole service under one supervisor: for `lateless serve`, and for one call of `submit --embedded`."""

import os
import secrets
import socket
import tempfile
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import NamedTuple

from lateless.hosting.embedded_redis import embedded_redis
from lateless.hosting.launch import gateway_command, listen, url_of, worker_command
from lateless.hosting.supervisor import Part, Supervisor
from lateless.settings import Settings, variable

TEND_SECONDS = 0.05


class Running(NamedTuple):
    supervisor: Supervisor
    redis_url: str


@contextmanager
def whole_service(
    listener: socket.socket,
    worker: list[str] | None,
    data_dir: Path | None,
    overrides: Mapping[str, str] | None = None,
    *,
    throwaway: bool = False,
) -> Iterator[Running]:
    """Starts the gateway, the worker and, with a `data_dir`, the embedded Redis. `overrides` are settings."""
    environment = os.environ | {variable(field): value for field, value in (overrides or {}).items()}
    supervisor = Supervisor()
    with ExitStack() as stack:
        redis = None
        if data_dir is not None:
            redis, environment[variable("redis_url")] = stack.enter_context(embedded_redis(data_dir))
        stack.callback(supervisor.stop, gently=not throwaway)
        if redis:
            supervisor.start(redis)
        supervisor.start(Part("gateway", gateway_command(listener), environment, [listener.fileno()]))
        if worker:
            supervisor.start(Part("worker", worker, environment))
        yield Running(supervisor, environment[variable("redis_url")])


class PrivateService(NamedTuple):
    url: str
    api_key: str
    check: Callable[[], None]
    """Raises if a part cannot be started, since a job would then wait for ever."""


@contextmanager
def private_service(settings: Settings) -> Iterator[PrivateService]:
    """A service that only this process can use. It leaves nothing behind."""
    key = secrets.token_urlsafe(24)
    overrides = {"api_keys": key, "api_processes": "1", "log_level": "warning", "log_format": "text"}
    with (
        tempfile.TemporaryDirectory(prefix="lateless-") as folder,
        listen("127.0.0.1", 0, settings) as listener,
        whole_service(
            listener, worker_command(1, one_call=True), Path(folder), overrides, throwaway=True
        ) as (
            supervisor,
            _,
        ),
    ):
        done = threading.Event()

        def tend() -> None:
            while not done.wait(TEND_SECONDS):
                supervisor.tend()
                if "gateway" in supervisor.given_up:
                    listener.close()  # Else the caller's connection would wait in its backlog.
                    return

        tender = threading.Thread(target=tend, daemon=True)
        tender.start()
        try:
            yield PrivateService(url_of(listener), key, supervisor.raise_if_hopeless)
        finally:
            done.set()
            tender.join()
