"""What a solving process is at, in memory that it shares with its crew."""

import math
import mmap
import time


class Board:
    """Made before the fork. The crew can read it while the solver holds the GIL, or is stuck for good."""

    def __init__(self) -> None:
        self._times = memoryview(mmap.mmap(-1, 16)).cast("d")

    @property
    def began(self) -> float:
        """When the present job began, on the monotonic clock; 0 between jobs."""
        return self._times[0]

    @property
    def is_overdue(self) -> bool:
        return bool(self.began) and time.monotonic() > self._times[1]

    def begin(self) -> None:
        self._times[1] = math.inf
        self._times[0] = time.monotonic()

    def expect_end_by(self, moment: float) -> None:
        self._times[1] = moment

    def end(self) -> None:
        self._times[0] = 0
