"""gunicorn's threaded worker, with a loop that no client can hold up.

gunicorn gives a connection a thread at its first byte, and waits for the rest without end. Here a
request gets one only once its head, and a short body, have arrived. When threads or connections run
short, the slowest clients lose theirs.
"""

import errno
import logging
import re
import selectors
import socket
import time
from contextlib import suppress
from functools import partial
from http import HTTPStatus
from typing import Any

from gunicorn.http import errors
from gunicorn.workers.gthread import TConn, ThreadWorker

from lateless_api.gateway import gateway_of
from lateless_api.refusals import PROBLEM_JSON, Refusal, problem_details
from lateless_api.serving.paced_socket import PacedSocket

log = logging.getLogger("lateless.gateway")

_HEAD_BYTES = 32 * 1024
_TIDY_SECONDS = 0.2
_LINGER_SECONDS = 5.0
# Nobody counts as slow before this.
_GRACE_SECONDS = 1.0
_LENGTH = re.compile(rb"\r\ncontent-length:[ \t]*(\d{1,9})[ \t]*\r\n", re.IGNORECASE)
_EXPECT = re.compile(rb"\r\nexpect:", re.IGNORECASE)
_STATUS_OF = {
    errors.LimitRequestLine: 414,
    errors.ExpectationFailed: 417,
    errors.LimitRequestHeaders: 431,
    errors.UnsupportedTransferCoding: 501,
}


class _Client(TConn):
    sock: PacedSocket
    received = b""
    is_closing = False
    parked_at = deadline = 0.0


class Worker(ThreadWorker):
    alive: bool

    def run(self) -> None:
        self._gateway = gateway_of(self.wsgi)
        self._patience = self._gateway.settings.client_timeout
        self._parked: dict[_Client, None] = {}  # those without a thread, longest first
        self._served: set[_Client] = set()
        self._next_tidying = 0.0
        self._gateway.start_threads()
        self.poller.register(
            self.method_queue.fileno(), selectors.EVENT_READ, self.method_queue.run_callbacks
        )
        while self.alive and self.is_parent_alive():
            self._turn()
        self.alive = False
        self.set_accept_enabled(False)
        deadline = time.monotonic() + self.cfg.graceful_timeout
        while self._served and time.monotonic() < deadline:
            self._turn()

    def handle_exit(self, sig: int, frame: Any) -> None:
        gateway_of(self.app.wsgi()).waiting.send_everyone_home()
        super().handle_exit(sig, frame)

    def accept(self, listener: Any) -> None:
        if (
            len(self._parked) + len(self._served) >= self._gateway.capacity.connections
            and not self._make_way()
        ):
            return self.set_accept_enabled(False)
        try:
            accepted, address = listener.accept()
        except OSError as error:
            if (
                error.errno in (errno.EMFILE, errno.ENFILE, errno.ENOBUFS, errno.ENOMEM)
                and not self._make_way()
            ):
                self.set_accept_enabled(False)
            return None
        client = _Client(self.cfg, PacedSocket(accepted, self._patience), address, listener.getsockname())
        self._park(client, self._patience)
        return self._read(client)

    def handle_error(self, req: Any, client: socket.socket, addr: Any, exc: BaseException) -> None:
        """For what never reached Flask. gunicorn would answer in HTML."""
        if isinstance(exc, errors.ParseException):
            _refuse(client, _STATUS_OF.get(type(exc), 400), f"The request cannot be read: {str(exc)[:200]}.")
        else:
            log.error("A request failed", exc_info=exc)
            _refuse(client, 500, "The gateway failed. Its log has the cause.")

    def _turn(self) -> None:
        if (now := time.monotonic()) >= self._next_tidying:
            self._next_tidying = now + _TIDY_SECONDS
            self.notify()
            self.set_accept_enabled(self.alive)
            for client in [client for client in self._parked if client.deadline < now]:
                self._time_out(client)
            self._drop_slowest(self._gateway.threads.backlog)
        self.wait_for_and_dispatch_events(_TIDY_SECONDS)

    def _park(self, client: _Client, seconds: float) -> None:
        client.parked_at = time.monotonic()
        client.deadline = client.parked_at + seconds
        self._parked[client] = None
        self.poller.register(client.sock, selectors.EVENT_READ, lambda _: self._read(client))

    def _unpark(self, client: _Client) -> None:
        del self._parked[client]
        self.poller.unregister(client.sock)

    def _close(self, client: _Client) -> None:
        self._unpark(client)
        client.close()

    def _read(self, client: _Client) -> None:
        if client not in self._parked:
            return
        data = client.sock.recv_ready(2**18 if client.is_closing else _HEAD_BYTES - len(client.received))
        if data == b"" and b"\r\n\r\n" in client.received:
            self._dispatch(client)  # The application says what is missing.
        elif data == b"":
            self._close(client)
        elif data and not client.is_closing:
            if not client.received:
                client.deadline = time.monotonic() + self._patience
            client.received += data
            self._examine(client)

    def _examine(self, client: _Client) -> None:
        received = client.received
        end = received.find(b"\r\n\r\n") + 4
        if end < 4 and len(received) >= _HEAD_BYTES:
            status = 431 if b"\r\n" in received[: self.cfg.limit_request_line] else 414
            self._turn_away(client, status, f"The address and headers take more than {_HEAD_BYTES:,} bytes.")
        elif end >= 4:
            length = _LENGTH.search(received, 0, end)
            size = end + (int(length[1]) if length else 0)
            if size <= len(received) or size > _HEAD_BYTES or _EXPECT.search(received, 0, end):
                self._dispatch(client)

    def _dispatch(self, client: _Client) -> None:
        self._unpark(client)
        client.init()
        client.parser.unreader.unread(client.received)
        client.received = b""
        client.sock.begin_request()
        self._served.add(client)
        self._gateway.threads.submit(partial(self._serve, client))

    def _serve(self, client: _Client) -> None:
        keep_open = False
        with suppress(MemoryError):
            keep_open = self.handle(client)
        self.method_queue.defer(self._finish, client, keep_open)

    def _finish(self, client: _Client, keep_open: bool) -> None:
        self._served.remove(client)
        if client.sock.is_dropped or client.sock.fileno() < 0:
            client.close()
        elif not keep_open:
            self._linger(client)
        else:
            client.received = client.parser.unreader.take_buffered()
            self._park(client, self._patience if client.received else self.cfg.keepalive)
            self._examine(client)

    def _linger(self, client: _Client) -> None:
        """Drops what the client still sends until it closes, so that it can read a refusal."""
        client.is_closing, client.received = True, b""
        with suppress(OSError):
            client.sock.shutdown(socket.SHUT_WR)
        self._park(client, _LINGER_SECONDS)

    def _turn_away(self, client: _Client, status: int, detail: str) -> None:
        _refuse(client.sock, status, detail)
        self._unpark(client)
        self._linger(client)

    def _time_out(self, client: _Client) -> None:
        self._read(client)  # It may be this process that was slow.
        if client not in self._parked or client.deadline > time.monotonic():
            return
        if client.received:
            self._turn_away(client, 408, f"The request did not arrive within {self._patience:g} s.")
        else:
            self._close(client)

    def _make_way(self) -> bool:
        """Closes the connection that has gone longest without a request, if there is one."""
        client = next(iter(self._parked), None)
        if client and time.monotonic() - client.parked_at > _GRACE_SECONDS:
            self._close(client)
            return True
        self._drop_slowest(len(self._served) // 10)
        return False

    def _drop_slowest(self, count: int) -> None:
        if count:
            sockets = (client.sock for client in self._served)
            slow = [sock for sock in sockets if sock.is_waiting and sock.waited >= _GRACE_SECONDS]
            for sock in sorted(slow, key=lambda sock: sock.moved / sock.waited)[:count]:
                sock.drop()


def _refuse(client: socket.socket, status: int, detail: str) -> None:
    body = problem_details(Refusal(status, detail))
    head = (
        f"HTTP/1.1 {status} {HTTPStatus(status).phrase}\r\nConnection: close\r\n"
        f"Content-Type: {PROBLEM_JSON}\r\nX-Content-Type-Options: nosniff\r\n"
        f"Content-Length: {len(body)}\r\n\r\n"
    )
    with suppress(OSError):
        client.send(head.encode() + body)
