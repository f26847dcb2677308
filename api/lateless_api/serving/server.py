"""Runs the Flask application under gunicorn."""

import gc
import logging
import resource
import socket
import time
from contextlib import suppress
from typing import Any

from flask import Flask
from gunicorn.app.base import BaseApplication
from gunicorn.glogging import Logger
from gunicorn.workers.gthread import ThreadWorker

from lateless.settings import Settings
from lateless_api.app import create_app
from lateless_api.gateway import gateway_of

# Threads that waiting clients can never take. Threads are started only as they are needed.
_SPARE_THREADS = 100
_IDLE_CONNECTIONS = 2000
_LINGER_SECONDS = 5.0


class _RootLogger(Logger):
    """Sends gunicorn's lines through the handler of lateless.logs."""

    def setup(self, cfg: Any) -> None:
        self.error_log.propagate = True


class _Worker(ThreadWorker):
    def run(self) -> None:
        gateway_of(self.wsgi).start_threads()
        super().run()

    def handle_exit(self, sig: int, frame: Any) -> None:
        gateway_of(self.app.wsgi()).waiting.send_everyone_home()
        super().handle_exit(sig, frame)

    def handle(self, conn: Any) -> Any:
        keep_open = super().handle(conn)
        if not keep_open:
            _linger(conn.sock)
        return keep_open


def _linger(connection: socket.socket) -> None:
    """Waits for the client to close, dropping what it still sends, so that it can read a refusal.

    gunicorn would wait in its accepting thread, where one slow client holds up all others.
    """
    deadline = time.monotonic() + _LINGER_SECONDS
    with suppress(OSError):
        connection.shutdown(socket.SHUT_WR)
        connection.settimeout(2)
        while connection.recv(2**18) and time.monotonic() < deadline:
            pass
    with suppress(OSError):
        connection.shutdown(socket.SHUT_RD)


class _Server(BaseApplication):
    def __init__(self, app: Flask, options: dict[str, Any]) -> None:
        self._app = app
        self._options = options
        super().__init__()

    def load_config(self) -> None:
        for name, value in self._options.items():
            self.cfg.set(name, value)

    def load(self) -> Flask:
        return self._app


def gunicorn_options(descriptor: int, settings: Settings) -> dict[str, Any]:
    threads = settings.max_waiting_clients + _SPARE_THREADS
    return {
        "bind": f"fd://{descriptor}",
        "workers": settings.api_processes,
        "worker_class": _Worker,
        "threads": threads,
        "worker_connections": threads + _IDLE_CONNECTIONS,
        "keepalive": 75,
        # Reading a very large problem holds the GIL, and with it gunicorn's heartbeat.
        "timeout": 300,
        "graceful_timeout": 5,
        "logger_class": _RootLogger,
        "control_socket_disable": True,
    }


def serve(descriptor: int, settings: Settings) -> None:
    _, most_files = resource.getrlimit(resource.RLIMIT_NOFILE)
    with suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_NOFILE, (most_files, most_files))
    app = create_app(settings)
    gc.freeze()
    logging.getLogger("lateless.gateway").debug("Starting %d processes", settings.api_processes)
    _Server(app, gunicorn_options(descriptor, settings)).run()
