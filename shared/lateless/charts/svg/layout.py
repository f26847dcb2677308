"""Where things go in the SVG chart, in pixels."""

from typing import Any

import numpy as np

from lateless.charts.axis import Axis
from lateless.charts.svg.markup import text_width
from lateless.charts.timeline import Timeline

WIDTH = 1100
MARGIN = 20
MOST_BARS = 2000

_MOST_DENSE_ROWS = 200
_WIDEST_NAME = 150


class Layout:
    """The lanes fill `left` to `right` and `top` to `bottom`. Each row holds `band` processors."""

    def __init__(self, timeline: Timeline, top: float, *, has_shadows: bool) -> None:
        self.is_dense = len(timeline.rows) > MOST_BARS
        self.names, self.band = timeline.bands(_MOST_DENSE_ROWS if self.is_dense else len(timeline.lanes))
        has_dues = not np.isnan(timeline.lateness).all()
        height = _row_height(len(self.names), self.is_dense)
        inset = min(height // 8, 4)
        # Under the bars there is a gutter for the due marks, and above them room for a baseline's shadows.
        self.gutter = height // 3.5 if has_dues and not self.is_dense else inset
        self.headroom = (13.0 if height >= 40 else 6.0) if has_shadows and not self.is_dense else 0.0
        self.bar_height = min(height - inset - self.gutter, 34)
        self._above = inset + self.headroom
        self.row_height = self._above + self.bar_height + self.gutter

        widest = max(text_width(name[:60], 12) for name in self.names)
        self.left = MARGIN + round(min(max(widest, 62 if self.is_dense else 12), _WIDEST_NAME)) + 10.0
        self.right = WIDTH - MARGIN - 10.0
        self.top = top
        self.bottom = top + self.row_height * len(self.names)
        self.axis = Axis(timeline.clock, *timeline.extent_with_near_dues())

    def x(self, time: Any) -> Any:
        """Of a number, or of each in an array."""
        return self.across(self.axis.share(time))

    def across(self, share: Any) -> Any:
        return self.left + share * (self.right - self.left)

    def row_top(self, row: int) -> float:
        return self.top + row * self.row_height

    def bar_top(self, row: int) -> float:
        return self.row_top(row) + self._above


def _row_height(rows: int, is_dense: bool) -> float:
    lowest, highest = (3, 28) if is_dense else (24 if rows <= 100 else 8, 50)
    return float(min(max(640 // rows, lowest), highest))
