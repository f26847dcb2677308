"""How a problem's ticks are shown: as moments (start, end) and as spans (lateness, work)."""

from collections.abc import Sequence

import numpy as np

from lateless.arrays import Floats, Ints
from lateless.ticks import Scale

Moment = int | float


class Clock:
    def __init__(self, scale: Scale) -> None:
        self._scale = scale

    def moments(self, ticks: Ints) -> Sequence[Moment]:
        """As the result document holds them."""
        return self._scale.numbers(ticks)

    def offsets(self, moments: Sequence[Moment]) -> Floats:
        """The inverse of `moments`, in the unit of the result's numbers."""
        return np.array(moments, np.float64)

    def say_moment(self, number: int | float) -> str:
        return f"{number}"

    def say_span(self, number: int | float) -> str:
        return f"{number}"
