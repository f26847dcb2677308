"""Where time off lies on a chart's axis: in the lanes, and as pauses within tasks."""

from typing import NamedTuple

import numpy as np

from lateless.charts.axis import Axis
from lateless.charts.timeline import Timeline
from lateless.instance.arrays import FloatGrid, Ints, ints
from lateless.time.calendar import Calendar

# A chart has no room for more stretches than this, and finding them takes time.
_MOST_STRETCHES = 5000
_MOST_PAUSES = 2_000_000
_HAIR = 1e-12


class Pauses(NamedTuple):
    """In the order of the rows."""

    task: Ints
    stretch: FloatGrid


class TimeOff:
    """Stretches are rows of two shares of the axis. Those narrower than `narrowest` are not worth drawing."""

    def __init__(self, timeline: Timeline, axis: Axis, narrowest: float) -> None:
        self._timeline, self._axis, self._narrowest = timeline, axis, narrowest
        self._found: dict[Calendar, FloatGrid] = {}
        self.pauses = self._pauses()

    def of_lanes(self, first: int, count: int) -> FloatGrid:
        """Lanes that share a row but no calendar show the plan's."""
        if not (world := self._timeline.world):
            return np.zeros((0, 2))
        keeps = set(world.calendars.keeps[self._timeline.processor[first : first + count]].tolist())
        return self._visible(self._of(world.calendars.of(0, keeps.pop() if len(keeps) == 1 else 0)))

    def of_task(self, task: int) -> FloatGrid:
        return self._visible(self.pauses.stretch[slice(*self.pauses.task.searchsorted([task, task + 1]))])

    def _visible(self, stretches: FloatGrid) -> FloatGrid:
        return stretches[stretches[:, 1] - stretches[:, 0] >= self._narrowest]

    def _pauses(self) -> Pauses:
        timeline, tasks, stretches = self._timeline, [ints(0)], [np.zeros((0, 2))]
        if world := timeline.world:
            left, right = self._axis.share(timeline.start), self._axis.share(timeline.end)
            for calendar, rows in world.calendars.groups(timeline.task, timeline.processor[timeline.lane]):
                off = self._of(calendar)
                first = off[:, 1].searchsorted(left[rows] + _HAIR)
                counts = (off[:, 0].searchsorted(right[rows] - _HAIR) - first).clip(min=0)
                if sum(map(len, tasks)) + counts.sum() > _MOST_PAUSES:
                    break
                tasks.append(own := rows.repeat(counts))
                within = off[np.arange(len(own)) + (first - counts.cumsum() + counts).repeat(counts)]
                stretches.append(within.clip(left[own, None], right[own, None]))
        order = (task := np.concatenate(tasks)).argsort(kind="stable")
        return Pauses(task[order], np.concatenate(stretches)[order])

    def _of(self, calendar: Calendar) -> FloatGrid:
        if calendar not in self._found:
            clock, axis = self._timeline.clock, self._axis
            opens, closes = clock.to_grains(np.array([axis.begin, axis.finish])).tolist()
            found = calendar.time_off(opens, closes, _MOST_STRETCHES)
            # Shading that stops halfway would say that the rest is worked.
            is_whole = len(found) < _MOST_STRETCHES
            self._found[calendar] = axis.share(clock.from_grains(found if is_whole else found[:0]))
        return self._found[calendar]
