"""Tasks that are too many to draw one by one, summed up in a grid of lanes and time slices."""

import numpy as np

from lateless.charts.axis import Axis
from lateless.charts.timeline import Timeline
from lateless.charts.working_time import Pauses
from lateless.instance.arrays import Flags, FloatGrid, Floats, Ints


class Raster:
    """Each row holds `band` lanes. All methods take time in proportion to tasks plus cells."""

    def __init__(self, timeline: Timeline, axis: Axis, columns: int, band: int, pauses: Pauses) -> None:
        self._timeline = timeline
        self._columns = columns
        self._row = timeline.lane // band
        self._lanes_in_row = np.bincount(np.arange(len(timeline.lanes)) // band)
        self._left = axis.share(timeline.start) * columns
        self._right = axis.share(timeline.end) * columns
        self._paused, self._pauses = pauses.task, pauses.stretch * columns

    def share(self) -> FloatGrid:
        """How much of each cell is worked, from 0 to 1."""
        filled = self._after(self._left, slice(None)) - self._after(self._right, slice(None))
        filled = (
            filled
            - self._after(self._pauses[:, 0], self._paused)
            + self._after(self._pauses[:, 1], self._paused)
        )
        return (filled / self._lanes_in_row[:, None]).clip(0, 1)

    def touched(self, chosen: Flags) -> Flags:
        """The cells that hold any part of a chosen task, however short."""
        first = self._column(self._left[chosen])
        last = np.maximum(self._column(np.ceil(self._right[chosen]) - 1), first)
        steps = self._count(chosen, first) - self._count(chosen, last + 1)
        return steps.cumsum(axis=1)[:, :-1] > 0

    def busy_processors(self) -> Floats:
        return (self.share() * self._lanes_in_row[:, None]).sum(axis=0)

    def worst_lateness(self) -> Floats:
        """Among the tasks that end in each column; NaN where none of them has a due."""
        worst = np.full(self._columns, np.nan)
        np.fmax.at(worst, self._column(self._right), self._timeline.lateness)
        return worst

    def _after(self, edges: Floats, tasks: Ints | slice) -> FloatGrid:
        """For each cell, the summed share of it that lies to the right of the tasks' edges."""
        column = self._column(edges)
        passed = self._count(tasks, column).cumsum(axis=1)
        return (passed - self._count(tasks, column, edges - column))[:, :-1]

    def _column(self, position: Floats) -> np.ndarray:
        return position.clip(0, self._columns - 1).astype(np.int64)

    def _count(
        self, tasks: Flags | Ints | slice, column: np.ndarray, weights: Floats | None = None
    ) -> np.ndarray:
        shape = (len(self._lanes_in_row), self._columns + 1)
        return np.bincount(self._row[tasks] * shape[1] + column, weights, shape[0] * shape[1]).reshape(shape)
