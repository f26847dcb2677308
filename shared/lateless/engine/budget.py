"""How long a search may go on."""

import math
import time
from collections.abc import Callable

from lateless.engine.compiling.jit import loading_seconds
from lateless.problem.algorithms import ALGORITHMS
from lateless.problem.document import Options
from lateless.result import StoppedBy

DEFAULT_ITERATIONS = 5000
DEFAULT_SECONDS = 10.0


class Stopwatch:
    """Seconds since it was made, less those spent compiling or loading kernels."""

    def __init__(self, spent: float = 0) -> None:
        self._began = time.perf_counter() - loading_seconds() - spent

    def seconds(self) -> float:
        return time.perf_counter() - loading_seconds() - self._began


class Budget:
    """Algorithms may read what is left in iterations, never in time: that keeps them repeatable."""

    def __init__(
        self, iterations: float, seconds: float, stopwatch: Stopwatch, should_stop: Callable[[], bool] | None
    ) -> None:
        self.most_iterations = iterations
        self.most_seconds = seconds
        self.stopwatch = stopwatch
        self.spent = 0.0
        self._should_stop = should_stop

    @classmethod
    def from_options(
        cls, options: Options, stopwatch: Stopwatch, should_stop: Callable[[], bool] | None
    ) -> "Budget":
        searches = ALGORITHMS[options.algorithm].searches
        if searches and options.iterations is None and options.time_limit is None:
            return cls(DEFAULT_ITERATIONS, DEFAULT_SECONDS, stopwatch, should_stop)
        iterations = options.iterations if searches and options.iterations is not None else math.inf
        seconds = math.inf if options.time_limit is None else options.time_limit
        return cls(iterations, seconds, stopwatch, should_stop)

    @property
    def iterations(self) -> int:
        return int(min(self.spent, self.most_iterations))

    def allowance(self, wanted: int) -> int:
        """`wanted` iterations for the next slice, or as many as are left."""
        return math.ceil(min(wanted, max(self.most_iterations - self.spent, 0)))

    def ended_by(self, share: float = 1, reserved_seconds: float = 0) -> StoppedBy | None:
        """Why the search must stop, if it has used `share` of the budget."""
        if self._should_stop and self._should_stop():
            return "cancel"
        if self.spent > 0 and self.spent >= self.most_iterations * share:
            return "iterations"
        if self.stopwatch.seconds() >= (self.most_seconds - reserved_seconds) * share:
            return "time_limit"
        return None
