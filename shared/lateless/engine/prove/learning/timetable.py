"""Keeps tasks out of the times at which every processor is sure to be busy.

A task is sure to run from its latest start to its earliest end.
"""

from typing import NamedTuple

import numpy as np

from lateless.engine.compiling.jit import inline, inner
from lateless.engine.prove.learning.trail import RUNNING, Trail, cite, conclude, fail
from lateless.engine.structures.sorting import sort_by
from lateless.instance.arrays import Ints, ints


class Timetable(NamedTuple):
    """For tasks of fixed, positive duration on identical processors."""

    start: Ints  # views
    duration: Ints
    processors: int
    latest_start: Ints
    earliest_end: Ints
    by_latest_start: Ints
    by_earliest_end: Ints
    spare: Ints
    full_from: Ints  # the stretches in which the same tasks fill every processor
    full_until: Ints


def new_timetable(start: Ints, duration: Ints, processors: int) -> Timetable:
    count = len(start)
    orders = np.arange(count), np.arange(count)
    return Timetable(
        start, duration, processors, ints(count), ints(count), *orders, ints(count), ints(count), ints(count)
    )


@inner
def propagate_timetable(table: Timetable, trail: Trail) -> None:
    trail.marks.steps += 4 * len(table.start)
    stretches = _find_full_stretches(table, trail)
    if stretches == 0:
        return
    opens, closes = table.full_from, table.full_until
    first = 0
    for task in table.by_earliest_end:
        view, duration = table.start[task], table.duration[task]
        end, latest_start = table.earliest_end[task], table.latest_start[task]
        while first < stretches and opens[first] < end:
            first += 1
        if end - duration == latest_start:
            continue
        # The last stretch that the task would meet if it started first, apart from those it helps to fill.
        stretch = first - 1
        while stretch >= 0 and opens[stretch] >= latest_start:
            stretch -= 1
        if stretch >= 0 and closes[stretch] > end - duration:
            moment = min(closes[stretch], end) - 1
            cite(trail, view, moment + 1 - duration)
            _cite_busy(table, trail, moment, closes[stretch], table.processors)
            conclude(trail, view, closes[stretch], False)
        stretch = first
        while stretch < stretches and closes[stretch] <= latest_start:
            stretch += 1
        if stretch < stretches and opens[stretch] < latest_start + duration and trail.marks.status == RUNNING:
            moment = max(opens[stretch], latest_start)
            cite(trail, view ^ 1, -moment)
            _cite_busy(table, trail, opens[stretch], moment + 1, table.processors)
            conclude(trail, view ^ 1, duration - opens[stretch], False)
        if trail.marks.status != RUNNING:
            return


@inline
def _find_full_stretches(table: Timetable, trail: Trail) -> int:
    """Returns their number, or 0 after a failure."""
    latest_start, earliest_end, count = table.latest_start, table.earliest_end, len(table.start)
    for task in range(count):
        latest_start[task] = -trail.bound[table.start[task] ^ 1]
        earliest_end[task] = trail.bound[table.start[task]] + table.duration[task]
    sort_by(table.by_latest_start[:], latest_start, table.spare)
    sort_by(table.by_earliest_end[:], earliest_end, table.spare)
    stretches = running = ended = 0
    for task in table.by_latest_start:
        now = latest_start[task]
        if now >= earliest_end[task]:
            continue
        other = table.by_earliest_end[ended]
        while earliest_end[other] <= now or latest_start[other] >= earliest_end[other]:
            running -= latest_start[other] < earliest_end[other]
            ended += 1
            other = table.by_earliest_end[ended]
        running += 1
        if running > table.processors:
            moment = (now + earliest_end[other] - 1) // 2
            _cite_busy(table, trail, moment, moment + 1, running)
            fail(trail)
            return 0
        if running == table.processors:
            table.full_from[stretches], table.full_until[stretches] = now, earliest_end[other]
            stretches += 1
    return stretches


@inner
def _cite_busy(table: Timetable, trail: Trail, opens: int, closes: int, wanted: int) -> None:
    """Cites `wanted` tasks that are sure to run from `opens` to `closes`."""
    trail.marks.steps += len(table.start) // 2 + 2 * wanted
    for task in range(len(table.start)):
        if table.latest_start[task] <= opens and table.earliest_end[task] >= closes and wanted:
            cite(trail, table.start[task] ^ 1, -opens)
            cite(trail, table.start[task], closes - table.duration[task])
            wanted -= 1
