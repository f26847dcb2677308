"""Each task's processor, start and end, with its calendars and its links."""

import numpy as np

from lateless.engine.prove.learning.curves import END_FROM, START_FROM, START_TO_END_FROM, TO_PLAN, TO_REAL
from lateless.engine.prove.learning.model.statement import Column, Moments, Statement
from lateless.engine.prove.learning.trail import NO, YES
from lateless.engine.search import Search
from lateless.instance.arrays import Flags, IntGrid, Ints, ints
from lateless.instance.model import Plan
from lateless.instance.rules import ELAPSED, FROM_START, PLAN, TO_END, setup_times

_LAST_REAL_MOMENT = 2**60


class Times:
    """A lane is a processor, or stands for all where it does not matter which one a task takes.

    `run_time` is by task and lane, and -1 where the task may not run. A milestone has one lane.
    An end may lie after the true one, unless a link leads to it.
    """

    def __init__(self, statement: Statement, search: Search, run_time: IntGrid, deadline: Ints) -> None:
        self.statement, self.instance, self.rules = statement, search.instance, search.rules
        self.run_time, self.release, self.deadline = run_time, search.windows.release, deadline
        self.uses = self._add_choices()  # literals, by task and lane
        calendars, pinned = self.rules.calendars, self.rules.pinned
        self._calendar = calendars.number[calendars.needs[:, None], calendars.keeps[: run_time.shape[1]]]
        self._is_plain = (self._calendar == PLAN) | (run_time <= 0) | pinned[:, None]
        self._least = np.where(run_time < 0, run_time.max(), run_time).min(axis=1)
        length = self._least.copy()
        if pinned.any():
            ends = search.ends(Plan(self.release, run_time.argmax(axis=1)))
            length[pinned] = (ends - self.release)[pinned]
        latest_start = np.where(pinned, np.minimum(self.release, deadline - length), deadline - length)
        self.start = Moments(statement.integers(self.release, latest_start), ints(len(length)))
        self.end = Moments(self.start.view.copy(), length)
        self._varies = run_time.max(axis=1) > self._least
        self._varies |= ~self._is_plain.all(axis=1) & ~self.rules.unbroken
        if self._varies.any():
            self._add_ends()
        if len(calendars.pieces):
            self._add_calendars()

    def _add_choices(self) -> IntGrid:
        statement, may_run = self.statement, self.run_time >= 0
        uses, options = np.where(may_run, YES, NO), may_run.sum(axis=1)
        if options.max() == 1:
            return uses
        is_second_of_two = may_run & (may_run.cumsum(axis=1) == 2) & (options == 2)[:, None]
        task, lane = (may_run & ~is_second_of_two & (options > 1)[:, None]).nonzero()
        uses[task, lane] = statement.decide(
            statement.choices(len(task)), lambda guide: guide.lane[task] == lane
        )
        uses[is_second_of_two] = uses[options == 2].max(axis=1) ^ 1
        statement.add_one_of(uses[options > 2])
        return uses

    def _add_ends(self) -> None:
        statement, tasks, links = self.statement, np.flatnonzero(self._varies), self.rules.links
        self.end.view[tasks] = statement.integers((self.release + self._least)[tasks], self.deadline[tasks])
        self.end.shift[tasks] = 0
        statement.add_lags(self.start.of(tasks), self.end.of(tasks), self._least[tasks])
        # A task grows longer as soon as all its faster lanes are out.
        work = ints(len(self._least))
        work[tasks] = statement.values_of(self.uses[tasks], self.run_time[tasks])
        times = np.sort(self.run_time, axis=1)
        task, place = ((times[:, 1:] > times[:, :-1]) & (times[:, :-1] > 0)).nonzero()
        longer = times[task, place + 1]
        statement.add_lags(self.start.of(task), self.end.of(task), longer, work[task], longer)
        is_held = np.zeros_like(self._varies)
        is_held[links.later[links.kind & TO_END > 0]] = True
        options = (self.run_time > 0) & (is_held & self._varies)[:, None]
        task, lane = (options & self._is_plain).nonzero()
        statement.add_lags(
            self.end.of(task), self.start.of(task), -self.run_time[task, lane], self.uses[task, lane]
        )
        self._add_curves(START_TO_END_FROM, self.end, self.start, options & ~self._is_plain)

    def _add_calendars(self) -> None:
        is_unbroken = (self.run_time > 0) & (self.rules.unbroken & ~self.rules.pinned)[:, None]
        self._add_curves(START_FROM, self.start, self.start, ~self._is_plain | is_unbroken)
        self._add_curves(END_FROM, self.start, self.end, ~self._is_plain & self._varies[:, None])

    def _add_curves(self, kind: int, source: Moments, target: Moments, options: Flags) -> None:
        task, lane = options.nonzero()
        placed = (self._calendar[task, lane], self.run_time[task, lane], self.rules.unbroken[task])
        self.statement.add_curves(kind, source.of(task), target.of(task), self.uses[task, lane], placed)

    def add_links(self, apart: Ints) -> None:
        """`apart` are literals, one for each link with a transfer: its tasks have different processors."""
        links, count = self.rules.links, len(self.release)
        link = np.concatenate((np.arange(len(links.lag)), np.flatnonzero(links.transfer)))
        wait = np.concatenate((links.lag, (links.lag + links.transfer)[links.transfer > 0]))
        when = np.concatenate((ints(len(links.lag), YES), apart))
        # All ends, then all starts.
        sides = Moments(*map(np.concatenate, zip(self.end, self.start, strict=True)))
        kind = links.kind[link]
        source = links.earlier[link] + count * (kind & FROM_START)
        target = links.later[link] + count * (kind & TO_END == 0)
        on_plan, real = np.flatnonzero(kind & ELAPSED == 0), np.flatnonzero(kind & ELAPSED)
        self.statement.add_lags(
            sides.of(source[on_plan]), sides.of(target[on_plan]), wait[on_plan], when[on_plan]
        )
        if len(real):
            self._add_elapsed(sides, source[real], target[real], wait[real], when[real])

    def _add_elapsed(self, sides: Moments, source: Ints, target: Ints, wait: Ints, when: Ints) -> None:
        statement, count = self.statement, len(self.release)
        is_milestone = np.tile(self.instance.duration == 0, 2)
        source = np.where(is_milestone[source], source % count, source)
        used = np.unique(source)
        real = Moments(ints(2 * count, NO), ints(2 * count))
        earliest = self.rules.real_release[used % count] * is_milestone[used]
        real.view[used] = statement.integers(earliest, _LAST_REAL_MOMENT)
        # An end is where its last tick opens, plus one.
        is_end = np.arange(2 * count) < count
        sides, ticks = Moments(sides.view, sides.shift - is_end), Moments(real.view, real.shift - is_end)
        statement.add_curves(TO_REAL, sides.of(used), ticks.of(used))
        statement.add_curves(
            TO_PLAN, Moments(real.view[source], wait - is_end[target]), sides.of(target), when
        )
        passes_on = is_milestone[target] & (real.view[target % count] != NO)
        statement.add_lags(real.of(source[passes_on]), real.of(target[passes_on] % count), wait[passes_on])

    def add_gaps(self, free: Moments, task: Ints, lane: Column, setup: Ints, when: Column = YES) -> None:
        """`task` starts only once its lane has worked for `setup` since it fell `free`."""
        calendars = self.rules.calendars
        self.statement.add_lags(free, self.start.of(task), setup, when)
        number, when = calendars.number[0, calendars.keeps[lane]] + 0 * task, when + 0 * task
        slow = np.flatnonzero((number != PLAN) & (setup > 0) & (when != NO))
        placed = (number[slow], setup[slow], 0)
        self.statement.add_curves(END_FROM, free.of(slow), self.start.of(task[slow]), when[slow], placed)

    def free_after(self, before: Ints, lane: Column) -> Moments:
        """The ends of tasks, and for -1 the time from which the lane is available."""
        # The view YES is always 1.
        opens = self.instance.available_from[lane] - 1
        return Moments(
            np.where(before < 0, YES, self.end.view[before]),
            np.where(before < 0, opens, self.end.shift[before]),
        )

    def setups_between(self, before: Ints, task: Ints, lane: Ints) -> Ints:
        """`before` is -1 for a lane's first task. Pins were checked against each other, and may resume."""
        setups, pinned = self.rules.setups, self.rules.pinned
        family = np.where(before < 0, setups.opening_family[lane], setups.family[before])
        times = setup_times(setups, lane, family, setups.family[task])
        return times * ~(pinned[task] & ((before < 0) | pinned[before]))
