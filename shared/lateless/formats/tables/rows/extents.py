"""Whether a row's duration or dates are those of other rows together."""

import math
from collections.abc import Sequence
from functools import cached_property

from lateless.formats.tables.parts.timing import Timing
from lateless.formats.tables.rows.parents import Parents, children_of

Span = tuple[float, float]


class Extents:
    def __init__(self, timing: Timing, has_ends: bool) -> None:
        self._timing, self._has_ends = timing, has_ends

    @cached_property
    def spans(self) -> list[Span | None]:
        """Empty where the table has no starts and ends."""
        periods = self._timing.periods if self._has_ends else None
        pairs = zip(periods.starts, periods.ends, strict=True) if periods else ()
        spans = [(start.at, end.at) if start and end else None for start, end in pairs]
        return spans if any(spans) else []

    def bear_out(self, parents: Parents, *, lenient: bool = False) -> bool:
        """Whether most summaries are what their subtasks come to. `lenient` asks that they cover them."""
        children = children_of(parents)
        fitting = [parent for parent in children if self.sums_up(parent, children[parent], lenient)]
        is_chance = not lenient and all(len(children[parent]) < 2 for parent in fitting)
        return bool(fitting) and len(fitting) >= 0.6 * len(children) and not is_chance

    def head_every_group(self, parents: Parents) -> bool:
        """Then they are hardly long tasks or milestones that were made to stand out."""
        summaries = children_of(parents)
        are_undated = not any(self.spans[place] for place in summaries) if self.spans else True
        is_regular = 0 in summaries and 3 <= 3 * (len(summaries) - 1) <= len(parents) - 3
        return (
            is_regular
            and are_undated
            and 3 * sum(self._timing.sizes[place] == 0 for place in summaries) < len(summaries)
        )

    def last_within(self, place: int) -> int:
        """The last of two or more rows below that together make up this one; or else the row itself."""
        return self._end_of_span(place) if self.spans else self._end_of_sum(place)

    def contains(self, place: int, others: Sequence[int]) -> bool:
        span, inner = self.spans[place], [each for other in others if (each := self.spans[other])]
        return span is not None and bool(inner) and _hull([*inner, span]) == span

    def sums_up(self, parent: int, children: Sequence[int], lenient: bool = False) -> bool:
        sizes, spans = self._timing.sizes, self.spans
        own, parts = sizes[parent], [sizes[child] or 0 for child in children]
        if not own:
            return lenient or self._timing.durations[parent] is None
        if spans and (span := spans[parent]) and (inner := [s for child in children if (s := spans[child])]):
            first, last = _hull(inner)
            if span[0] <= first and last <= span[1] and (lenient or (first, last) == span):
                return True
            if self._timing.is_from_dates and not lenient:
                return False
        return own >= max(parts) if lenient else math.isclose(own, sum(parts), rel_tol=1e-3)

    def _end_of_span(self, place: int) -> int:
        span, inner = self.spans[place], []
        for below in self.spans[place + 1 :]:
            if not (span and below and span[0] <= below[0] and below[1] <= span[1]):
                break
            inner.append(below)
        # Tasks that run at the same time, or just to the same last day, are no outline.
        sharing = sum(end == span[1] for _, end in inner) if span else 0
        if (
            len(inner) < 2
            or 2 * sum(below == span for below in inner) >= len(inner)
            or sharing > 1 + len(inner) / 3
        ):
            return place
        return place + len(inner) * (_hull(inner) == span)

    def _end_of_sum(self, place: int) -> int:
        sizes, total = self._timing.sizes, 0.0
        for below in range(place + 1, len(sizes)):
            total += sizes[below] or 0
            is_last = below + 1 == len(sizes) or sizes[below + 1] != 0  # a milestone ends its group
            if total and below > place + 1 and is_last and math.isclose(total, sizes[place] or 0):
                return below
            if total > 1.001 * (sizes[place] or 0):
                break
        return place


def _hull(spans: Sequence[Span]) -> Span:
    return min(start for start, _ in spans), max(end for _, end in spans)
