"""Runs the Flask application under gunicorn."""

import gc
import logging
from typing import Any

from flask import Flask
from gunicorn.app.base import BaseApplication
from gunicorn.glogging import Logger

from lateless.settings import Settings
from lateless_api.app import create_app
from lateless_api.gateway import gateway_of
from lateless_api.serving.capacity import make_the_most_of_limits
from lateless_api.serving.worker import Worker

log = logging.getLogger("lateless.gateway")


class _RootLogger(Logger):
    """Sends gunicorn's lines through the handler of lateless.logs."""

    def setup(self, cfg: Any) -> None:
        self.error_log.propagate = True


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
    return {
        "bind": f"fd://{descriptor}",
        "workers": settings.api_processes,
        "worker_class": Worker,
        "keepalive": 75,
        # Reading a very large problem holds the GIL, and with it gunicorn's heartbeat.
        "timeout": 300,
        "graceful_timeout": 5,
        "logger_class": _RootLogger,
        "control_socket_disable": True,
    }


def serve(descriptor: int, settings: Settings) -> None:
    make_the_most_of_limits()
    app = create_app(settings)
    gc.freeze()
    log.debug("Starting %d processes", settings.api_processes)
    if (seats := gateway_of(app).capacity.seats) < settings.max_waiting_clients:
        log.warning("Under its limits (ulimit -n and -v), a process lets only %d clients wait", seats)
    _Server(app, gunicorn_options(descriptor, settings)).run()
