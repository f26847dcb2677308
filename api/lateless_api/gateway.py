"""What the routes of one process share."""

import threading
import time
from contextlib import suppress

from flask import Flask, current_app

from lateless.jobs.endings import Endings
from lateless.jobs.outages import StoreUnavailable
from lateless.jobs.store import JobStore
from lateless.jobs.upkeep import Upkeep
from lateless.limits import Limits
from lateless.settings import Settings
from lateless_api.memory import Memory
from lateless_api.serving.capacity import capacity
from lateless_api.serving.threads import Threads
from lateless_api.waiting import WaitingRoom

EXTENSION = "lateless"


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
        self.capacity = capacity(settings)
        self.threads = Threads(self.capacity.threads)
        self.memory = Memory(settings.api_memory_bytes, self.threads, self.capacity.queue)
        self.store = JobStore(settings.redis_url, settings, self.memory.make_room)
        self._endings = Endings(self.store.connection)
        self.waiting = WaitingRoom(self._endings, self.threads, self.capacity.seats)

    def start_threads(self) -> None:
        """Call after the fork, which threads do not survive."""
        for work in (self._endings.listen_forever, self._sweep_forever):
            threading.Thread(target=work, daemon=True).start()

    def _sweep_forever(self) -> None:
        # Workers sweep too, but jobs must also expire and leave "running" when no worker is left.
        upkeep = Upkeep(self.store.connection, self.settings.lease_seconds)
        while True:
            if upkeep.beat() and self.settings.wait_for_replicas:
                # Spares the readers of jobs that ended before now a wait of their own.
                with suppress(StoreUnavailable):
                    self.store.probe()
            time.sleep(upkeep.period)


def gateway_of(app: Flask = current_app) -> Gateway:
    return app.extensions[EXTENSION]
