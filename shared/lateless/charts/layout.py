"""Where things go in the SVG chart, in pixels."""

import numpy as np

from lateless.charts.markup import text_width
from lateless.charts.timeline import Timeline

WIDTH = 1100
MARGIN = 20
MOST_BARS = 2000

_MOST_DENSE_ROWS = 200
_WIDEST_NAME = 150


class Layout:
    """The lanes fill `left` to `right` and `top` to `bottom`. Each row holds `band` processors."""

    def __init__(self, timeline: Timeline, top: float) -> None:
        self.is_dense = len(timeline.rows) > MOST_BARS
        self.names, self.band = timeline.bands(_MOST_DENSE_ROWS if self.is_dense else len(timeline.lanes))
        has_dues = not np.isnan(timeline.lateness).all()
        height = _row_height(len(self.names), self.is_dense)
        self.inset = min(height // 8, 4)
        # Under the bars there is a gutter for the due marks.
        self.gutter = height // 3.5 if has_dues and not self.is_dense else self.inset
        self.bar_height = min(height - self.inset - self.gutter, 34)
        self.row_height = self.inset + self.bar_height + self.gutter

        widest = max(text_width(name[:60], 12) for name in self.names)
        self.left = MARGIN + round(min(max(widest, 62 if self.is_dense else 12), _WIDEST_NAME)) + 10.0
        self.right = WIDTH - MARGIN - 10.0
        self.top = top
        self.bottom = top + self.row_height * len(self.names)
        self.begin, self.finish = timeline.extent_with_near_dues()

    def x(self, time: float) -> float:
        return self.left + (time - self.begin) / (self.finish - self.begin) * (self.right - self.left)

    def bar_top(self, row: int) -> float:
        return self.top + row * self.row_height + self.inset


def _row_height(rows: int, is_dense: bool) -> float:
    lowest, highest = (3, 28) if is_dense else (24 if rows <= 100 else 8, 50)
    return float(min(max(640 // rows, lowest), highest))
