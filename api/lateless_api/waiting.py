"""`?wait`: holds a request, asleep, until Redis says that its job or batch has ended."""

import select
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from flask import request

from lateless.jobs.endings import Endings
from lateless_api.serving.threads import Threads

_HANG_UP_CHECK_SECONDS = 5.0

Sleep = Callable[[], bool]


class WaitingRoom:
    def __init__(self, endings: Endings, threads: Threads, seats: int) -> None:
        self._threads = threads
        self._endings = endings
        self._seats = threading.Semaphore(seats)
        self._closing = False

    @contextmanager
    def seat(self, id: str, seconds: float) -> Iterator[Sleep]:
        """Gives a function that sleeps until `id` may have ended, or returns False once time is up.

        An ending counts from the moment of entering. In a full room nobody waits, so that threads
        remain for other requests.
        """
        if seconds <= 0 or not self._threads.can_spare_one() or not self._seats.acquire(blocking=False):
            yield lambda: False
            return
        deadline = time.monotonic() + seconds
        try:
            with self._endings.watch(id) as ending:
                yield lambda: self._sleep(ending, deadline)
        finally:
            self._seats.release()

    def send_everyone_home(self) -> None:
        self._closing = True
        self._endings.wake_all()

    def _sleep(self, ending: threading.Event, deadline: float) -> bool:
        slept = False
        while not self._closing and (left := deadline - time.monotonic()) > 0:
            if slept and _client_hung_up():
                return False
            slept = True
            if ending.wait(min(left, _HANG_UP_CHECK_SECONDS)):
                ending.clear()
                break
        return slept


def _client_hung_up() -> bool:
    # A waiting client sends nothing, so a readable socket is a closed one.
    poller = select.poll()
    poller.register(request.environ["gunicorn.socket"], select.POLLIN)
    return bool(poller.poll(0))
