"""A schedule as users read it: its rows, what changed since the baseline, and what may surprise them."""

from collections.abc import Iterator
from datetime import UTC, timezone
from itertools import repeat
from typing import Any

import numpy as np

from lateless.instance.arrays import Flags, Ints
from lateless.problem import Problem
from lateless.problem.document import Id, as_calendar
from lateless.problem.encoded import EncodedProblem
from lateless.problem.rules.assembly import World
from lateless.problem.times import given_calendars
from lateless.result.parts import Changes, Row
from lateless.result.timing import Timing, setups_of
from lateless.time.local import LocalTime
from lateless.time.ticks import GRAIN
from lateless.time.week import parse_week

_DAYTIME = "mon-fri 06:00-22:00"


def rows_of(problem: Problem, timing: Timing) -> list[Row]:
    encoded, names = problem.encoded, problem.processor_ids
    lateness: Any = repeat(None)
    if encoded.has_due.any():
        lateness = encoded.scale.numbers(timing.end - encoded.due)
        for task in np.flatnonzero(~encoded.has_due).tolist():
            lateness[task] = None
    processors = timing.processor.tolist()
    start, end = _shown(encoded.world, timing) if encoded.world else (timing.start, timing.end)
    rows = list(
        map(
            Row,
            encoded.task_ids,
            processors if isinstance(names, range) else map(names.__getitem__, processors),
            encoded.clock.moments(start),
            encoded.clock.moments(end),
            lateness,
            [task.meta for task in encoded.document.tasks],
        )
    )
    if encoded.world:
        _add_details(rows, encoded, encoded.world, timing)
    return rows


def _shown(world: World, timing: Timing) -> tuple[Ints, Ints]:
    """What has begun is shown from where it began."""
    assert timing.real
    past, (start, end) = world.past, timing.real
    return np.where(past.started, past.start, start), np.where(past.finished, past.end, end)


def _add_details(rows: list[Row], encoded: EncodedProblem, world: World, timing: Timing) -> None:
    def write(field: str, tasks: Ints, values: Any) -> None:
        for task, value in zip(tasks.tolist(), values, strict=True):
            setattr(rows[task], field, value)

    setup = setups_of(encoded, timing)[0]
    write("setup", tasks := np.flatnonzero(setup), encoded.scale.numbers(setup[tasks]))
    done = world.past.done
    write(
        "done", tasks := np.flatnonzero(done), [1 if share == 1 else share for share in done[tasks].tolist()]
    )
    if world.calendars.plan:
        write("due", tasks := np.flatnonzero(encoded.has_due), encoded.clock.moments(world.due[tasks]))


def changes_of(encoded: EncodedProblem, timing: Timing) -> Changes | None:
    if not (encoded.world and (baseline := encoded.world.baseline)):
        return None

    def ids(tasks: Flags) -> list[Id]:
        return [encoded.task_ids[task] for task in np.flatnonzero(tasks).tolist()]

    compared = baseline.has_row & ~encoded.world.past.finished
    shift = abs(_shown(encoded.world, timing)[0] - baseline.start)
    # A baseline's numbers were rounded to a millionth of their unit.
    has_moved = ~baseline.has_start | (
        shift > (0 if encoded.clock.start else encoded.clock.grains_a_unit // GRAIN - 1)
    )
    return Changes(
        moved=ids(compared & has_moved),
        reassigned=ids(compared & (timing.processor != baseline.processor)),
        added=ids(~baseline.has_row),
        removed=list(baseline.removed),
    )


def schedule_warnings(encoded: EncodedProblem, timing: Timing) -> Iterator[str]:
    if _works_odd_hours(encoded, timing):
        yield (
            "This plan works through nights or weekends. If people do not, give their hours: "
            '--calendar "mon-fri 08:00-17:00". For work around the clock, give --calendar 24/7.'
        )


def _works_odd_hours(encoded: EncodedProblem, timing: Timing) -> bool:
    start = encoded.clock.start
    if not start or any(as_calendar(given).week for _, given in given_calendars(encoded.document)):
        return False
    working = encoded.instance.duration > 0
    tick = encoded.scale.numerator * (encoded.clock.unit_seconds or 1) * GRAIN // encoded.scale.denominator
    opens, closes = timing.real or (timing.start * tick, timing.end * tick)
    offset = timezone(start.utcoffset() or UTC.utcoffset(None))
    local = LocalTime(start.replace(tzinfo=offset), offset, range(2000, 2001))
    daytime = local.weeks(parse_week(_DAYTIME).pattern)
    opens, closes = opens[working], closes[working]
    if encoded.world and (plan := encoded.world.calendars.plan):
        daytime &= plan
        return bool(
            (daytime.worked(closes) - daytime.worked(opens) < plan.worked(closes) - plan.worked(opens)).any()
        )
    return bool((daytime.worked(closes) - daytime.worked(opens) < closes - opens).any())
