"""Tasks that are too many to draw one by one, summed up in a grid of lanes and time slices."""

import numpy as np

from lateless.charts.timeline import Timeline
from lateless.instance.arrays import Flags, FloatGrid, Floats


class Raster:
    """Each row holds `band` lanes. All methods take time in proportion to tasks plus cells."""

    def __init__(self, timeline: Timeline, extent: tuple[float, float], columns: int, band: int) -> None:
        begin, finish = extent
        self._timeline = timeline
        self._columns = columns
        self._row = timeline.lane // band
        self._lanes_in_row = np.bincount(np.arange(len(timeline.lanes)) // band)
        self._left = (timeline.start - begin) * (columns / (finish - begin))
        self._right = (timeline.end - begin) * (columns / (finish - begin))

    def share(self, chosen: Flags | None = None) -> FloatGrid:
        """How much of each cell the chosen tasks fill, from 0 to 1."""
        tasks = slice(None) if chosen is None else chosen
        filled = self._after(self._left, tasks) - self._after(self._right, tasks)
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

    def _after(self, edges: Floats, tasks: Flags | slice) -> FloatGrid:
        """For each cell, the summed share of it that lies to the right of the tasks' edges."""
        column = self._column(edges[tasks])
        passed = self._count(tasks, column).cumsum(axis=1)
        return (passed - self._count(tasks, column, edges[tasks] - column))[:, :-1]

    def _column(self, position: Floats) -> np.ndarray:
        return position.clip(0, self._columns - 1).astype(np.int64)

    def _count(self, tasks: Flags | slice, column: np.ndarray, weights: Floats | None = None) -> np.ndarray:
        shape = (len(self._lanes_in_row), self._columns + 1)
        return np.bincount(self._row[tasks] * shape[1] + column, weights, shape[0] * shape[1]).reshape(shape)
