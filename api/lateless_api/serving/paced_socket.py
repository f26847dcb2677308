"""A client's socket, which waits for the client only so long."""

import errno
import os
import select
import socket
import struct
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

T = TypeVar("T")

LEAST_BYTES_A_SECOND = 1000
_LARGEST_READ = 2**18
# The kernel reports room to write only once a third of its buffer is free, so writes are also just tried.
_STEP_SECONDS = 1.0


class PacedSocket(socket.socket):
    """Waiting uses up the client's credit, and bytes earn it back. So a trickle ends as silence does."""

    def __init__(self, accepted: socket.socket, patience: float) -> None:
        super().__init__(accepted.family, accepted.type, accepted.proto, accepted.detach())
        super().setblocking(False)
        # A connection made before gunicorn was up has not inherited this, and would wait 40 ms an answer.
        with suppress(OSError):
            self.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._patience = patience
        self.is_waiting = self.is_dropped = False
        self.begin_request()

    def begin_request(self) -> None:
        self._credit = self._patience
        self.waited, self.moved = 0.0, 0

    def setblocking(self, _: object) -> None:
        """gunicorn sets blocking modes and timeouts of its own, which would undo the pacing."""

    settimeout = setblocking

    def recv_ready(self, size: int) -> bytes | None:
        """What has arrived: None if nothing has, and no bytes if nothing will."""
        try:
            return super().recv(size)
        except BlockingIOError:
            return None
        except OSError:
            return b""

    def recv(self, size: int, flags: int = 0) -> bytes:
        data = self._when_ready(select.POLLIN, super().recv, min(size, _LARGEST_READ), flags)
        self._earn(len(data))
        return data

    def sendall(self, data: Any, flags: int = 0) -> None:
        rest = memoryview(data)
        while rest:
            rest = rest[self._earn(self._when_ready(select.POLLOUT, self.send, rest, flags)) :]

    def sendfile(self, file: Any, offset: int = 0, count: int | None = None) -> int:
        left = total = os.fstat(file.fileno()).st_size - offset if count is None else count
        while left and (
            sent := self._when_ready(select.POLLOUT, os.sendfile, self.fileno(), file.fileno(), offset, left)
        ):
            offset, left = offset + self._earn(sent), left - sent
        return total - left

    def drop(self) -> None:
        """Ends the connection, and with it the wait of the thread that serves it."""
        self.is_dropped, self.is_waiting = True, False
        with suppress(OSError):
            # The kernel would otherwise keep offering what the client has not read.
            self.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
            self.shutdown(socket.SHUT_RDWR)

    def _earn(self, count: int) -> int:
        self.moved += count
        self._credit = min(self._patience, self._credit + count / LEAST_BYTES_A_SECOND)
        return count

    def _when_ready(self, event: int, transfer: Callable[..., T], *arguments: Any) -> T:
        while True:
            try:
                return transfer(*arguments)
            except BlockingIOError:
                if self._credit > 0:
                    self._wait(event)
                elif event == select.POLLIN:
                    raise TimeoutError from None
                else:
                    self.drop()
                    raise BrokenPipeError(errno.EPIPE, "The client does not read") from None

    def _wait(self, event: int) -> None:
        poller, began = select.poll(), time.monotonic()
        poller.register(self, event)
        self.is_waiting, step = True, min(self._credit, _STEP_SECONDS)
        poller.poll(1000 * step)
        self.is_waiting = False
        # Beyond the step, this thread waited for the GIL, which is no fault of the client's.
        waited = min(time.monotonic() - began, step)
        self._credit -= waited
        self.waited += waited
