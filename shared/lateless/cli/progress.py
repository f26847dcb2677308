"""Live progress on standard error. Quick work shows none.

rich and tqdm each take 50 ms or more to import, of the 0.7 s of a small `lateless solve`, and would
replace only `_draw` and `_erase`: neither writes a log a plain line now and then.
"""

import logging
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Self

from lateless.cli.terminal import Terminal, tell
from lateless.problem import Problem
from lateless.result import Progress
from lateless.result.verdict import OBJECTIVE_NAMES, say_value
from lateless.text.display import printable, shorten
from lateless.time.clock import Clock

_QUIET_SECONDS = 0.5
_REDRAW_SECONDS = 0.1
_LOG_SECONDS = 5.0


class LiveProgress:
    """A context manager. A terminal gets one line that is redrawn; a log gets a line now and then.

    A thread does the drawing, so the clock runs on while the search has no news.
    """

    def __init__(self, problem: Problem | None = None, state: str = "solving") -> None:
        self._say = (
            partial(say_value, problem.encoded.clock, problem.objective) if problem else Clock().say_span
        )
        self._objective = OBJECTIVE_NAMES[problem.objective].lower() if problem else "value"
        self._state = state
        self._best: Progress | None = None
        self._terminal = Terminal(sys.stderr)
        self._began = time.monotonic()
        self._finished = threading.Event()
        self._drawing = threading.Lock()
        self._is_drawn = False
        self._thread = threading.Thread(target=self._keep_drawing, daemon=True)

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *exception: object) -> None:
        self._finished.set()
        self._thread.join()
        self._erase()

    def update(self, progress: Progress | None) -> None:
        self._best = progress or self._best

    def set_state(self, state: str) -> None:
        """A word or two, such as "queued"."""
        self._state = state

    def tell(self, message: str) -> None:
        """Prints a line that stays."""
        with self._drawing:
            self._erase()
            tell(message)

    def _keep_drawing(self) -> None:
        live = self._terminal.is_live
        pause = _QUIET_SECONDS if live else _LOG_SECONDS
        while not self._finished.wait(pause):
            pause = _REDRAW_SECONDS if live else _LOG_SECONDS
            with self._drawing:
                self._draw()

    def _draw(self) -> None:
        line = printable(self._line())
        if self._terminal.is_live:
            sys.stderr.write(f"\r{shorten(line, self._terminal.width - 1)}\x1b[K")
            sys.stderr.flush()
            self._is_drawn = True
        else:
            tell(line)

    def _line(self) -> str:
        line = f"{self._state} {time.monotonic() - self._began:.1f} s"
        if best := self._best:
            value, bound = self._say(best.value), self._say(best.lower_bound)
            line += f"   {self._objective} {value}   bound {bound}"
        return line

    def _erase(self) -> None:
        if self._is_drawn:
            sys.stderr.write("\r\x1b[K")
            sys.stderr.flush()
            self._is_drawn = False


@contextmanager
def notices_to(live: LiveProgress) -> Iterator[None]:
    """A logged notice, such as that of compiling, must not land in the middle of the progress line."""

    class Notices(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            live.tell(record.getMessage())

    logger, handler = logging.getLogger("lateless"), Notices()
    logger.addHandler(handler)
    try:
        yield
    finally:
        logger.removeHandler(handler)
