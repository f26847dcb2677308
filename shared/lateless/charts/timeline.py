"""A schedule as arrays, which is what every chart draws from."""

from collections.abc import Callable, Iterable, Sequence
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from lateless.formats.writers.rows import processors_of, task_name
from lateless.instance.arrays import Flags, Floats, Ints
from lateless.problem import Problem
from lateless.problem.document import Id
from lateless.problem.id_index import IdIndex
from lateless.problem.rules.assembly import World
from lateless.result import Result, Row
from lateless.text.display import printable, shorten
from lateless.time.clock import Clock

# An idle processor is worth a lane only where there are few.
_MOST_LANES_WITH_IDLE_ONES = 24
_LONGEST_NAME = 48


class Timeline(NamedTuple):
    """By row of the schedule. Moments count real time from the start of the plan, in the result's unit."""

    rows: Sequence[Row]
    start: Floats
    end: Floats
    lateness: Floats  # NaN without a due
    due: Floats
    done: Floats
    setup_start: Floats  # the task's own start where it has no set-up
    task: Ints  # its place in the problem
    lane: Ints
    in_bottleneck: Flags
    lanes: Sequence[Id]
    processor: Ints  # by lane: its place in `processor_ids`
    processor_ids: Sequence[Id]
    clock: Clock
    problem: Problem | None

    @classmethod
    def of(cls, problem: Problem | None, result: Result) -> "Timeline":
        rows, world = result.schedule, problem.encoded.world if problem else None
        clock = world.clock if world else Clock(result.time)
        processor_ids, used = processors_of(problem, result), {row.processor for row in rows}
        shows_idle = len(processor_ids) <= _MOST_LANES_WITH_IDLE_ONES and not (world and world.unlimited)
        processor = np.flatnonzero([shows_idle or name in used for name in processor_ids])
        lanes = [processor_ids[place] for place in processor.tolist()]
        lane_of = {name: place for place, name in enumerate(lanes)}
        lane = np.array([lane_of[row.processor] for row in rows])
        start, end = clock.offsets([row.start for row in rows]), clock.offsets([row.end for row in rows])
        lateness = np.array([row.lateness for row in rows], np.float64)
        due, task = end - lateness, np.arange(len(rows))
        if world and problem:
            task = IdIndex(problem.encoded.task_ids).places([row.id for row in rows])
        if any(map(attrgetter("due"), rows)) or clock.calendar:
            told = clock.offsets([np.nan if row.due is None else row.due for row in rows])
            due = np.where(np.isnan(told), due, told)
        bottleneck = set(result.bottleneck.tasks if result.bottleneck else ())
        return cls(
            rows=rows,
            start=start,
            end=end,
            lateness=lateness,
            due=due,
            done=_column(rows, "done"),
            setup_start=_setup_starts(world, rows, start, processor[lane]),
            task=task,
            lane=lane,
            in_bottleneck=np.array([row.id in bottleneck for row in rows]),
            lanes=lanes,
            processor=processor,
            processor_ids=processor_ids,
            clock=clock,
            problem=problem,
        )

    @property
    def world(self) -> World | None:
        return self.problem.encoded.world if self.problem else None

    @property
    def processors(self) -> int:
        """Where they are unlimited, as many as are used."""
        return len(self.lanes if self.world and self.world.unlimited else self.processor_ids)

    @property
    def now(self) -> float:
        return self.problem.encoded.now if self.problem else 0

    @property
    def has_place(self) -> Flags:
        """A task that was reported as finished, with no word of when, has none."""
        return (self.done < 1) | (self.start < self.now) | (self.start < self.end)

    @property
    def has_setup(self) -> Flags:
        return self.setup_start < self.start

    @property
    def late(self) -> Flags:
        return self.lateness > 0

    def name(self, task: int) -> str:
        return task_name(self.rows[task])

    def short_name(self, task: int) -> str:
        return shorten(printable(self.name(task))[: _LONGEST_NAME + 1], _LONGEST_NAME)

    def among(self, ids: Iterable[Id]) -> Flags:
        chosen = set(ids)
        return np.array([row.id in chosen for row in self.rows])

    def name_some(self, tasks: Ints, most: int, remark: Callable[[int], str]) -> str:
        """As in "paint (+3h), ship (+1h) and 2 more"."""
        said = ((shorten(self.name(task), 40), remark(task)) for task in tasks[:most].tolist())
        return and_more([f"{name} ({more})" if more else name for name, more in said], len(tasks))

    def name_latest(self, most: int, chosen: Flags | None = None) -> str:
        late = np.flatnonzero(self.late if chosen is None else chosen)
        late = late[np.argsort(-self.lateness[late], kind="stable")]
        return self.name_some(
            late, most, lambda task: f"+{self.clock.say_span(self.rows[task].lateness or 0)}"
        )

    def extent(self) -> tuple[float, float]:
        """The stretch of time to show. A long wait before the first task is left out."""
        first, last = float(min(self.setup_start.min(), self.now or np.inf)), float(self.end.max())
        begin = 0.0 if 0 <= first <= last / 4 else first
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


def and_more(named: Sequence[str], count: int) -> str:
    return ", ".join(named) + (f" and {count - len(named):,} more" if count > len(named) else "")


def _column(rows: Sequence[Row], field: str) -> Floats:
    """0 for None, which is what most schedules have throughout."""
    if not any(map(attrgetter(field), rows)):
        return np.zeros(len(rows))
    return np.array([row[field] or 0 for row in rows], np.float64)


def _setup_starts(world: World | None, rows: Sequence[Row], start: Floats, processor: Ints) -> Floats:
    """A set-up needs its processor's working time, and is shown as late as it can be done."""
    setup = _column(rows, "setup")
    begins = start - setup
    if world:
        tasks, clock = np.flatnonzero(setup), world.clock
        for calendar, places in world.calendars.groups(None, processor[tasks]):
            own = tasks[places]
            worked = calendar.worked(clock.to_grains(start[own])) - clock.to_grains(setup[own])
            begins[own] = clock.from_grains(calendar.opening(worked))
    return begins
