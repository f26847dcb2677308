"""What the routes of one process share."""

import threading
import time
from contextlib import AbstractContextManager, nullcontext

from flask import Flask, current_app

from lateless.jobs.endings import Endings
from lateless.jobs.store import JobStore
from lateless.jobs.upkeep import Upkeep
from lateless.limits import Limits
from lateless.settings import Settings
from lateless_api.waiting import WaitingRoom

EXTENSION = "lateless"
LARGE_BYTES = 4 * 2**20


class Gateway:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.limits = Limits(
            tasks=settings.max_tasks,
            arcs=settings.max_arcs,
            processors=settings.max_processors,
            nesting=settings.max_nesting,
            unpacked_bytes=settings.max_body_bytes,
            values=settings.max_values,
        )
        self.store = JobStore(settings.redis_url, settings)
        self._endings = Endings(self.store.connection)
        self.waiting = WaitingRoom(self._endings, settings.max_waiting_clients)
        self._large_work = threading.Lock()

    def start_threads(self) -> None:
        """Call after the fork, which threads do not survive."""
        for work in (self._endings.listen_forever, self._sweep_forever):
            threading.Thread(target=work, daemon=True).start()

    def room_for(self, size: int) -> AbstractContextManager[object]:
        """Lets large documents be unpacked one at a time, since each takes many times its size."""
        return self._large_work if size > LARGE_BYTES else nullcontext()

    def _sweep_forever(self) -> None:
        # Workers sweep too, but jobs must also expire and leave "running" when no worker is left.
        upkeep = Upkeep(self.store.connection, self.settings.lease_seconds)
        while True:
            time.sleep(upkeep.period)
            upkeep.beat()


def gateway_of(app: Flask = current_app) -> Gateway:
    return app.extensions[EXTENSION]
