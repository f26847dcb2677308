"""Keeps the memory of one process bounded, however many requests it has.

A request asks for room before it loads a document, and gives it back once its answer is made. Bodies
and answers that are on their way lie in temporary files.
"""

import tempfile
import threading
from collections import deque
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from typing import NamedTuple

from flask import Response, request
from werkzeug.wsgi import wrap_file

from lateless.jobs.store import SMALL_BYTES
from lateless_api.refusals import Refusal
from lateless_api.serving.threads import Threads

# As Python objects and arrays, a document takes up to about this many times its bytes.
_GROWTH = 25
# Some take far more, such as a short list of many speeds. So only this many share the budget.
_MOST_SHARES = 8
_SPOOLED_BYTES = 2 * SMALL_BYTES


class _Share(NamedTuple):
    bytes: int
    is_extra: bool


class Memory:
    """Requests that fit the budget go at once. Beside them goes one that does not: the longest waiting."""

    def __init__(self, budget: int, threads: Threads, longest_queue: int) -> None:
        self._free = budget
        self._least_share = budget // _MOST_SHARES
        self._extra_is_free = True
        self._threads = threads
        self._longest_queue = longest_queue
        self._queue: deque[object] = deque()
        self._changed = threading.Condition()
        self._own = threading.local()

    def make_room(self, size: int) -> None:
        """Waits until this request may hold documents of `size` bytes in all."""
        held = getattr(self._own, "share", None) or _Share(0, is_extra=False)
        if size <= SMALL_BYTES or held.is_extra or held.bytes >= size * _GROWTH:
            return
        # Keeping its share meanwhile blocks nobody for good: the extra request never waits.
        more = self._take(max(size * _GROWTH, self._least_share) - held.bytes)
        self._own.share = _Share(held.bytes + more.bytes, more.is_extra)

    def leave(self, _: object = None) -> None:
        self._hand_over()()

    def spool(self, response: Response) -> Response:
        """Moves a large answer to a file, so that a client who reads slowly holds no memory."""
        if not response.is_sequence or (response.content_length or 0) <= _SPOOLED_BYTES:
            return response
        try:
            with ExitStack() as stack:
                file = stack.enter_context(tempfile.TemporaryFile())
                file.writelines(response.iter_encoded())
                file.seek(0)
                stack.pop_all()
        except OSError:
            response.call_on_close(self._hand_over())
        else:
            response.response, response.direct_passthrough = wrap_file(request.environ, file), True
        return response

    def _hand_over(self) -> Callable[[], None]:
        """A function that gives back what this request holds."""
        share, self._own.share = getattr(self._own, "share", None), None
        return partial(self._give_back, share) if share else lambda: None

    def _take(self, wanted: int) -> _Share:
        ticket = object()

        def may_go() -> bool:
            return wanted <= self._free or (self._extra_is_free and self._queue[0] is ticket)

        with self._changed:
            self._queue.append(ticket)
            try:
                if not may_go() and (
                    len(self._queue) > self._longest_queue or not self._threads.can_spare_one()
                ):
                    detail = "The gateway has too many large requests. Try again shortly."
                    raise Refusal(503, detail, headers={"Retry-After": "1"})
                self._changed.wait_for(may_go)
            finally:
                self._queue.remove(ticket)
                self._changed.notify_all()
            if wanted <= self._free:
                self._free -= wanted
                return _Share(wanted, is_extra=False)
            self._extra_is_free = False
            return _Share(0, is_extra=True)

    def _give_back(self, share: _Share) -> None:
        with self._changed:
            self._free += share.bytes
            self._extra_is_free |= share.is_extra
            self._changed.notify_all()
