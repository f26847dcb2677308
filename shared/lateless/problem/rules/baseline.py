"""An earlier schedule, as far as it still speaks of this problem. Nothing in it is refused."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any, NamedTuple

import numpy as np

from lateless.instance.arrays import Flags, Ints, ints
from lateless.problem.document import Document, Id
from lateless.problem.id_index import IdIndex
from lateless.time.clock import Clock
from lateless.time.dates import parse_date
from lateless.time.ticks import LARGEST_IN_GRAINS


class Baseline(NamedTuple):
    """By task. `start` is real time in millionths."""

    has_row: Flags
    has_start: Flags
    start: Ints
    processor: Ints  # -1 where the row names none that there is
    removed: list[Id]  # the rows of tasks that are gone


def read_baseline(
    document: Document, task_ids: Sequence[Id], processors: Sequence[Id], clock: Clock
) -> Baseline | None:
    if (rows := document.baseline) is None:
        return None
    task = IdIndex(task_ids).places([row.id for row in rows])
    lane = IdIndex(processors).places(["" if row.processor is None else row.processor for row in rows])
    offset = clock.offsets([_moment(row.start, clock) for row in rows])
    known, count = task >= 0, len(task_ids)
    timed = known & (abs(offset) * (clock.unit_seconds or 1) < LARGEST_IN_GRAINS / 8)
    removed = list(dict.fromkeys(rows[place].id for place in np.flatnonzero(~known)))
    baseline = Baseline(
        np.zeros(count, np.bool_), np.zeros(count, np.bool_), ints(count), ints(count, -1), removed
    )
    baseline.has_row[task[known]] = baseline.has_start[task[timed]] = True
    baseline.start[task[timed]] = clock.to_grains(offset[timed])
    baseline.processor[task[known]] = lane[known]
    return baseline


def _moment(start: Any, clock: Clock) -> Any:
    """As the clock reads it. What cannot be read becomes NaN."""
    if not isinstance(start, str):
        return np.nan if start is None else start
    try:
        if not (clock.start and (date := parse_date(start, None))):
            return float(start)
    except ValueError:
        return np.nan
    moment: datetime = date.moment if clock.start.tzinfo else date.moment.replace(tzinfo=None)
    return moment.isoformat()
