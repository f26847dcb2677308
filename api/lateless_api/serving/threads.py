"""Threads for requests. Unlike ThreadPoolExecutor, it goes on when the system refuses another."""

import threading
from collections.abc import Callable
from queue import SimpleQueue

_SPARE = 4


class Threads:
    def __init__(self, most: int) -> None:
        self._most = most
        self._work: SimpleQueue[Callable[[], None]] = SimpleQueue()
        self._lock = threading.Lock()
        self._started = 0
        self._free = 0  # idle threads, less the work that waits for one

    @property
    def backlog(self) -> int:
        return max(0, -self._free)

    def submit(self, work: Callable[[], None]) -> None:
        with self._lock:
            self._free -= 1
            self._grow(0)
        self._work.put(work)

    def can_spare_one(self) -> bool:
        """Whether other requests would still be served if the caller's thread went to sleep."""
        with self._lock:
            return self._grow(_SPARE)

    def _grow(self, free: int) -> bool:
        while self._free < free and self._started < self._most:
            try:
                threading.Thread(target=self._serve, daemon=True).start()
            except (RuntimeError, MemoryError):
                return False
            self._started += 1
            self._free += 1
        return True

    def _serve(self) -> None:
        while True:
            self._work.get()()
            with self._lock:
                self._free += 1
