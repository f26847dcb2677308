"""How many clients one process can hold, given its settings and the limits that it runs under."""

import ctypes
import resource
import threading
from contextlib import suppress
from typing import NamedTuple

from lateless.jobs.connection import MOST_LINKS
from lateless.settings import Settings

_STACK_BYTES = 2 * 2**20
_WORKING_THREADS = 300
_IDLE_CONNECTIONS = 2000
_OWN_FILES = MOST_LINKS + 48
_M_ARENA_MAX = -8


class Capacity(NamedTuple):
    connections: int
    threads: int
    seats: int
    """Threads that may sleep in `?wait`."""
    queue: int
    """Threads that may wait for memory."""


def capacity(settings: Settings) -> Capacity:
    threads = settings.max_waiting_clients + _WORKING_THREADS
    # A quarter of the descriptors is left for temporary files, and three quarters of the addresses for data.
    connections = min(
        threads + _IDLE_CONNECTIONS, max(8, (_limit(resource.RLIMIT_NOFILE) - _OWN_FILES) * 3 // 4)
    )
    threads = min(threads, connections * 3 // 4, _limit(resource.RLIMIT_AS) // 4 // _STACK_BYTES)
    working = max(min(_WORKING_THREADS, threads // 3), threads - settings.max_waiting_clients)
    return Capacity(connections, threads, seats=threads - working, queue=working * 2 // 3)


def make_the_most_of_limits() -> None:
    _, most_files = resource.getrlimit(resource.RLIMIT_NOFILE)
    with suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_NOFILE, (most_files, most_files))
    threading.stack_size(_STACK_BYTES)
    # glibc gives threads heaps of their own, and each keeps what its largest request took.
    with suppress(OSError, AttributeError):
        ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)


def _limit(kind: int) -> int:
    soft, _ = resource.getrlimit(kind)
    return 2**62 if soft == resource.RLIM_INFINITY else soft
