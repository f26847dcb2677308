"""A calendar's functions on plain integers, for loops in which each moment follows from the one before."""

from bisect import bisect_right
from itertools import accumulate

from lateless.time.calendar import FAR, WEEK, Calendar, Pattern, stretches_of


class MomentByMoment:
    """As `Calendar`, whose arrays would cost fifty times as much for a single moment."""

    def __init__(self, calendar: Calendar) -> None:
        weeks = list(map(_stretches, calendar.patterns))
        self._weeks = [weeks[pattern] for pattern in calendar.pattern.tolist()]
        self._begins: list[int] = calendar.begins.tolist()
        self._shift: list[int] = calendar.shift.tolist()
        self._worked_before: list[int] = calendar.worked_before.tolist()

    def worked(self, moment: int) -> int:
        piece = bisect_right(self._begins, moment) - 1
        opens, before = self._weeks[piece]
        weeks, rest = divmod(moment, WEEK)
        at = bisect_right(opens, rest) - 1
        return self._shift[piece] + weeks * before[-1] + min(before[at] + rest - opens[at], before[at + 1])

    def opening(self, worked: int) -> int:
        piece = bisect_right(self._worked_before, worked) - 1
        opens, before = self._weeks[piece]
        if not before[-1]:
            return FAR
        weeks, rest = divmod(worked - self._shift[piece], before[-1])
        at = bisect_right(before, rest) - 1
        return weeks * WEEK + opens[at] + rest - before[at]

    def closing(self, worked: int) -> int:
        return self.opening(worked - 1) + 1


def _stretches(pattern: Pattern) -> tuple[list[int], list[int]]:
    """When each opens, and the work before each and after the last. An empty one comes first."""
    lengths = (closes - opens for opens, closes in stretches_of(pattern))
    return [0, *pattern[::2]], [0, 0, *accumulate(lengths)]
