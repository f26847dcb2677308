"""Working time as a function: how much of it lies before a moment, and when a given amount is reached.

Time is counted in millionths from the start of the plan. A calendar is cut into pieces at its
exceptions, and each piece repeats one weekly pattern. So its size follows its exceptions alone.
"""

from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache
from operator import and_, or_

import numpy as np

from lateless.instance.arrays import IntGrid, Ints
from lateless.time.ticks import GRAIN

WEEK = 7 * 86400 * GRAIN
FAR = 2**62

# The moments within a week at which work opens and closes, in turn.
Pattern = tuple[int, ...]
ALWAYS: Pattern = (0, WEEK)
NEVER: Pattern = ()


def pattern_of(stretches: Sequence[tuple[int, int]]) -> Pattern:
    """Stretches may overlap, and may run over the end of the week."""
    parts = []
    for opens, closes in stretches:
        opens, closes = opens % WEEK, opens % WEEK + closes - opens
        parts += [(opens, min(closes, WEEK)), (0, min(closes - WEEK, WEEK))]
    return tuple(_merged(np.array(parts, np.int64).reshape(-1, 2)).tolist())


def stretches_of(pattern: Pattern) -> list[tuple[int, int]]:
    return list(zip(pattern[::2], pattern[1::2], strict=True))


def _merged(pairs: IntGrid) -> Ints:
    """The edges of the union of `pairs`."""
    pairs = pairs[pairs[:, 0] < pairs[:, 1]]
    pairs = pairs[pairs[:, 0].argsort()]
    reached = np.maximum.accumulate(pairs[:, 1])
    is_first = np.ones(len(pairs), np.bool_)
    is_first[1:] = pairs[1:, 0] > reached[:-1]
    return np.stack((pairs[is_first, 0], reached[np.roll(is_first, -1)]), axis=1).ravel()


@lru_cache(maxsize=4096)
def _joined(one: Pattern, other: Pattern, join: Callable[[bool, bool], bool]) -> Pattern:
    edges: list[int] = []
    own, others, in_one, in_other = set(one), set(other), False, False
    for edge in sorted(own | others):
        in_one, in_other = in_one ^ (edge in own), in_other ^ (edge in others)
        if join(in_one, in_other) != len(edges) % 2:
            edges.append(edge)
    return tuple(edges)


class Calendar:
    """From `begins[piece]` on, `patterns[pattern[piece]]` holds. The first piece has no beginning."""

    def __init__(self, begins: Ints, pattern: Ints, patterns: Sequence[Pattern]) -> None:
        number = {each: index for index, each in enumerate(dict.fromkeys(patterns))}
        pattern = np.array([number[each] for each in patterns])[pattern]
        differs = np.concatenate(([True], pattern[1:] != pattern[:-1]))
        self.begins, self.pattern, self.patterns = begins[differs], pattern[differs], list(number)

    @classmethod
    def weekly(cls, pattern: Pattern = ALWAYS) -> "Calendar":
        return cls(np.array([-FAR]), np.array([0]), [pattern])

    def without(self, pairs: IntGrid) -> "Calendar":
        return self._join(self._switching(pairs, ALWAYS, NEVER), and_) if len(pairs) else self

    def including(self, pairs: IntGrid) -> "Calendar":
        return self._join(self._switching(pairs, NEVER, ALWAYS), or_) if len(pairs) else self

    def __and__(self, other: "Calendar") -> "Calendar":
        return self._join(other, and_)

    @property
    def is_always(self) -> bool:
        return len(self.begins) == 1 and self.lasting_pattern == ALWAYS

    @property
    def lasting_pattern(self) -> Pattern:
        """The week after the last exception."""
        return self.patterns[self.pattern[-1]]

    @property
    def longest_stretch(self) -> int:
        """Of those that come back every week."""
        pattern = self.lasting_pattern
        if pattern == ALWAYS:
            return FAR
        lengths = [closes - opens for opens, closes in stretches_of(pattern)]
        wraps = pattern[:1] + pattern[-1:] == ALWAYS
        return max([*lengths, lengths[0] + lengths[-1] if wraps else 0])

    def worked(self, moments: Ints) -> Ints:
        """The working time from 0 to each moment, which is negative before 0."""
        piece = self.begins.searchsorted(moments, "right") - 1
        return self.shift[piece] + self._weeks.worked(self.pattern[piece], moments)

    def opening(self, worked: Ints) -> Ints:
        """When work goes on after `worked`: the last moment with that much before it. FAR for never."""
        piece = self.worked_before.searchsorted(worked, "right") - 1
        return self._weeks.opening(self.pattern[piece], worked - self.shift[piece])

    def closing(self, worked: Ints) -> Ints:
        """When `worked` is reached: the first moment with that much before it."""
        return self.opening(worked - 1) + 1

    def time_off(self, opens: int, closes: int, most: int) -> IntGrid:
        """The first `most` stretches without work between two moments."""
        edges = [opens]
        ends = np.minimum(np.append(self.begins[1:], FAR), closes).tolist()
        for piece in range(int(self.begins.searchsorted(opens, "right")) - 1, len(ends)):
            begin, end = max(int(self.begins[piece]), opens), ends[piece]
            pattern = self.patterns[self.pattern[piece]]
            if begin >= closes or len(edges) > 2 * most:
                break
            if pattern == ALWAYS:
                edges += [begin, end]
            elif pattern:
                weeks = np.arange(begin // WEEK, min(end // WEEK, begin // WEEK + most) + 1) * WEEK
                edges += (weeks[:, None] + pattern).clip(begin, end).ravel().tolist()
        return _merged(np.array([*edges, closes]).reshape(-1, 2)).reshape(-1, 2)[:most]

    @cached_property
    def shift(self) -> Ints:
        """By piece: the working time before a moment, less what its pattern alone would give."""
        edges, weeks = self.begins[1:], self._weeks
        steps = weeks.worked(self.pattern[:-1], edges) - weeks.worked(self.pattern[1:], edges)
        shift = np.concatenate(([0], steps.cumsum()))
        return shift - shift[self.begins.searchsorted(0, "right") - 1]

    @cached_property
    def worked_before(self) -> Ints:
        return np.concatenate(([-FAR], self.worked(self.begins[1:])))

    @cached_property
    def _weeks(self) -> "_Weeks":
        return _Weeks(self.patterns)

    @staticmethod
    def _switching(pairs: IntGrid, outside: Pattern, inside: Pattern) -> "Calendar":
        begins = np.concatenate(([-FAR], _merged(pairs)))
        return Calendar(begins, np.arange(len(begins)) % 2, [outside, inside])

    def _join(self, other: "Calendar", join: Callable[[bool, bool], bool]) -> "Calendar":
        begins = np.union1d(self.begins, other.begins)
        own, others = (side.pattern[side.begins.searchsorted(begins, "right") - 1] for side in (self, other))
        pairs, pattern = np.unique(own * len(other.patterns) + others, return_inverse=True)
        patterns = [
            _joined(self.patterns[one], other.patterns[two], join)
            for one, two in (divmod(pair, len(other.patterns)) for pair in pairs.tolist())
        ]
        return Calendar(begins, pattern, patterns)


class _Weeks:
    """Patterns laid end to end, a week each, so that one bisection serves any mixture of them."""

    def __init__(self, patterns: Sequence[Pattern]) -> None:
        edges = [-1, -1] + [edge + index * WEEK for index, each in enumerate(patterns) for edge in each]
        self._opens, closes = np.array(edges).reshape(-1, 2).T
        self._length = closes - self._opens
        self._before = self._length.cumsum() - self._length
        sums = self._within(np.arange(len(patterns) + 1) * WEEK)
        self._first, self._total = sums[:-1], np.diff(sums)

    def worked(self, pattern: Ints, moments: Ints) -> Ints:
        weeks, rest = np.divmod(moments, WEEK)
        return weeks * self._total[pattern] + self._within(pattern * WEEK + rest) - self._first[pattern]

    def opening(self, pattern: Ints, worked: Ints) -> Ints:
        total = self._total[pattern]
        weeks, rest = np.divmod(worked, np.maximum(total, 1))
        rest = rest + self._first[pattern]
        stretch = self._before.searchsorted(rest, "right") - 1
        moments = (weeks.clip(-FAR // WEEK, FAR // WEEK) - pattern) * WEEK
        return np.where(total > 0, moments + self._opens[stretch] + rest - self._before[stretch], FAR)

    def _within(self, moments: Ints) -> Ints:
        stretch = self._opens.searchsorted(moments, "right") - 1
        return self._before[stretch] + np.minimum(moments - self._opens[stretch], self._length[stretch])
