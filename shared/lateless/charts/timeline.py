"""A schedule as arrays, which is what every chart draws from."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lateless.formats.writers.rows import processors_of, task_name
from lateless.instance.arrays import Flags, Floats, Ints
from lateless.problem import Problem
from lateless.problem.document import Id
from lateless.result import Result, Row
from lateless.text.display import shorten
from lateless.time.clock import Clock

# An idle processor is worth a lane only where there are few.
_MOST_LANES_WITH_IDLE_ONES = 24


class Timeline(NamedTuple):
    """Times are in the result's unit, counted from the start of the plan."""

    rows: Sequence[Row]
    start: Floats
    end: Floats
    lateness: Floats  # NaN without a due
    lane: Ints
    in_bottleneck: Flags
    lanes: Sequence[Id]
    processors: int
    clock: Clock

    @classmethod
    def of(cls, problem: Problem | None, result: Result) -> "Timeline":
        rows, clock = result.schedule, Clock(result.time)
        used = {row.processor for row in rows}
        processors = processors_of(problem, result)
        lanes = processors
        if len(processors) > _MOST_LANES_WITH_IDLE_ONES:
            lanes = [name for name in processors if name in used]
        lane_of = {name: place for place, name in enumerate(lanes)}
        bottleneck = set(result.bottleneck.tasks if result.bottleneck else ())
        return cls(
            rows=rows,
            start=clock.offsets([row.start for row in rows]),
            end=clock.offsets([row.end for row in rows]),
            lateness=np.array([row.lateness for row in rows], np.float64),
            lane=np.array([lane_of[row.processor] for row in rows]),
            in_bottleneck=np.array([row.id in bottleneck for row in rows]),
            lanes=lanes,
            processors=len(processors),
            clock=clock,
        )

    @property
    def late(self) -> Flags:
        return self.lateness > 0

    @property
    def due(self) -> Floats:
        return self.end - self.lateness

    def name(self, task: int) -> str:
        return task_name(self.rows[task])

    def latest(self, count: int) -> list[int]:
        """The late tasks that are latest, worst first."""
        late = np.flatnonzero(self.late)
        return list(late[np.argsort(-self.lateness[late], kind="stable")[:count]].tolist())

    def name_latest(self, count: int) -> str:
        """As in "paint (+3h), ship (+1h) and 2 more"."""
        named = [
            f"{shorten(self.name(task), 40)} (+{self.clock.say_span(self.rows[task].lateness or 0)})"
            for task in self.latest(count)
        ]
        rest = int(self.late.sum()) - len(named)
        return ", ".join(named) + (f" and {rest:,} more" if rest else "")

    def extent(self) -> tuple[float, float]:
        """The stretch of time to show. A long wait before the first task is left out."""
        first, last = float(self.start.min()), float(self.end.max())
        begin = 0.0 if first <= last / 4 else first
        return begin, last if last > begin else begin + 1

    def extent_with_near_dues(self) -> tuple[float, float]:
        begin, finish = self.extent()
        near = self.due[self.due <= finish + (finish - begin) / 4]
        return begin, float(near.max(initial=finish))

    def bands(self, most: int) -> tuple[list[str], int]:
        """The names of at most `most` rows, and how many neighbouring lanes share each."""
        size = -(-len(self.lanes) // most)
        groups = [self.lanes[first : first + size] for first in range(0, len(self.lanes), size)]
        return [f"{group[0]}–{group[-1]}" if len(group) > 1 else str(group[0]) for group in groups], size
