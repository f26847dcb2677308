"""Users' decimal numbers as whole ticks, and back.

A tick is the largest unit that divides every time in a problem, so the same plan in days or in
minutes gives the engine the same integers.
"""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from lateless.instance.arrays import Floats, Ints

GRAIN = 10**6
LARGEST_NUMBER = 10**15
# Calendars and the other rules count millionths in int64.
LARGEST_IN_GRAINS = 2 * 10**12
_LARGEST_TICKS = 2**60


class Scale(NamedTuple):
    """One tick is `numerator / denominator` of the user's unit."""

    numerator: int
    denominator: int

    def number(self, ticks: int) -> int | float:
        """An int where the value is whole."""
        whole, rest = divmod(int(ticks) * self.numerator, self.denominator)
        return int(ticks) * self.numerator / self.denominator if rest else whole

    def numbers(self, ticks: Ints) -> list[int | float]:
        parts = ticks * self.numerator
        if self.denominator == 1:
            return list(parts.tolist())
        whole, rest = np.divmod(parts, self.denominator)
        values = (parts / self.denominator).astype(object)
        values[rest == 0] = whole[rest == 0]
        return list(values.tolist())

    def ticks_within(self, number: int | float) -> int:
        """The most ticks that do not exceed `number`."""
        return math.floor(Fraction(str(number)) * self.denominator / self.numerator)

    def times(self, other: "Scale") -> "Scale":
        return Scale(self.numerator * other.numerator, self.denominator * other.denominator)


def to_ticks(values: Floats) -> tuple[Ints, Scale]:
    """`values`, rounded up to millionths, as multiples of their greatest common divisor.

    Raises OverflowError where they are both too large and too fine for int64.
    """
    whole = np.floor(values)
    ticks = whole.astype(np.int64)
    denominator = 1
    if np.count_nonzero(whole != values):
        millionths = _millionths(values, whole)
        step = math.gcd(int(np.gcd.reduce(millionths)), GRAIN)
        denominator = GRAIN // step
        if (int(np.abs(ticks).max()) + 1) * denominator > _LARGEST_TICKS:
            raise OverflowError
        ticks = ticks * denominator + millionths // step
    divisor = _common_divisor(ticks)
    return (ticks // divisor if divisor > 1 else ticks), Scale(divisor, denominator)


def to_grains(values: Floats) -> Ints:
    """`values` in millionths, rounded up. None is larger than LARGEST_IN_GRAINS."""
    whole = np.floor(values)
    return whole.astype(np.int64) * GRAIN + _millionths(values, whole)


def _millionths(values: Floats, whole: Floats) -> Ints:
    # What lies within float error of a millionth is that millionth: 0.1 + 0.2 is 0.3.
    noise = np.minimum(np.spacing(np.abs(values)) * (4 * GRAIN) + 1e-9 * (values < 0), 0.5)
    return np.ceil((values - whole) * GRAIN - noise).astype(np.int64)


def _common_divisor(values: Ints) -> int:
    if math.gcd(*values[:16].tolist()) == 1:
        return 1
    return int(np.gcd.reduce(values)) or 1
