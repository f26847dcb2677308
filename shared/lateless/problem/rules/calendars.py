"""The calendars of a document: how long its day is, and when the plan, processors and resources work."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime, tzinfo
from typing import NamedTuple

import numpy as np

from lateless.problem import document as given
from lateless.problem.document import Document, as_calendar
from lateless.problem.place import PROBLEM, Place
from lateless.problem.times import SPANS, Survey, Times, time_fault
from lateless.text.quoting import quoted, shown
from lateless.time.calendar import ALWAYS, Calendar
from lateless.time.durations import SECONDS, Lengths, parse_duration
from lateless.time.local import HolidayError, LocalTime
from lateless.time.ticks import LARGEST_IN_GRAINS, to_grains
from lateless.time.week import Week, WeekError, parse_week

_YEAR = 365 * SECONDS["days"]
# Tasks that wait for their calendars can stretch a plan. This many years of that are allowed for.
_MOST_YEARS_OF_WAITING = 100


class Workday(NamedTuple):
    lengths: Lengths
    is_known: bool  # False where only processors or resources have a week, and no day_length is given


_ROUND_THE_CLOCK = Workday(Lengths(), True)


def read_workday(document: Document, found: Survey) -> Workday:
    """What `1d` and `1w` stand for."""
    if not found.calendars and document.day_length is None:
        return _ROUND_THE_CLOCK
    weeks = [(holder, _week(holder, each.week)) for holder, each in found.calendars if each.week is not None]
    weeks = [(holder, week) for holder, week in weeks if holder is PROBLEM or week.pattern != ALWAYS]
    day = _day_length(document)
    if weeks and weeks[0][0] is PROBLEM:
        return Workday(Lengths(day or weeks[0][1].day_seconds, weeks[0][1].seconds), True)
    if day:
        return Workday(Lengths(day, day * (weeks[0][1].days if weeks else 7)), True)
    return Workday(Lengths(), not weeks)


def _day_length(document: Document) -> int | None:
    if (length := document.day_length) is None:
        return None
    # A bare number cannot count days, so there it counts hours.
    unit = document.unit if document.unit in ("seconds", "minutes") else "hours"
    seconds = parse_duration(length) if isinstance(length, str) else length * SECONDS[unit]
    if seconds is None or not 1 <= seconds <= SECONDS["days"]:
        wanted = 'a duration of at most 24 hours, such as "8h"'
        raise PROBLEM.fault("day_length", f": day_length is {shown(length)}, but must be {wanted}.")
    return round(seconds)


def _week(holder: Place, text: str) -> Week:
    with _blaming(holder, "week", text):
        return parse_week(text)


@contextmanager
def _blaming(holder: Place, field: str, text: str) -> Iterator[None]:
    try:
        yield
    except (WeekError, HolidayError) as error:
        raise holder.fault("calendar", f": the calendar's {field} is {quoted(text)}, {error}") from None


def read_calendars(
    document: Document, found: Survey, times: Times, start: datetime | None, zone: tzinfo | None
) -> dict[given.Calendar, Calendar]:
    """Each distinct calendar that takes any time away, by what the document says of it."""
    pairs = _exception_pairs(document, times)
    local = start and LocalTime(start, zone, _years(found, times, start))
    calendars = {}
    for holder, each in found.calendars:
        off, extra, pairs = np.split(pairs, [len(each.off), len(each.off) + len(each.extra)])
        pattern = ALWAYS if each.week is None else _week(holder, each.week).pattern
        calendar = Calendar.weekly()
        if local:
            calendar = local.weeks(pattern)
            if each.holidays is not None:
                with _blaming(holder, "holidays", each.holidays):
                    calendar = calendar.without(local.holidays(each.holidays))
        elif pattern != ALWAYS or each.holidays is not None:
            raise holder.fault(
                "start",
                " has a calendar with weeks or holidays, but nothing says when the plan starts. "
                "Set start: --start 2027-03-01, or --start today.",
            )
        if not (calendar := calendar.including(extra).without(off)).is_always:
            calendars[each] = calendar
    return calendars


def plan_calendar(document: Document, calendars: dict[given.Calendar, Calendar]) -> Calendar | None:
    return calendars.get(as_calendar(document.calendar))


def _exception_pairs(document: Document, times: Times) -> np.ndarray:
    pairs = np.array([times.exception_from, times.exception_to], np.float64).T
    for position, side in np.argwhere(~(abs(pairs) <= LARGEST_IN_GRAINS))[:1].tolist():
        rest = f"but must be a number of at most {LARGEST_IN_GRAINS:.0e}."
        raise time_fault(document, ("exception_from", "exception_to")[side], position, rest)
    for position in np.flatnonzero(pairs[:, 0] > pairs[:, 1])[:1].tolist():
        raise time_fault(document, "exception_to", position, "which is before the pair's first moment.")
    return to_grains(pairs)


def _years(found: Survey, times: Times, start: datetime) -> range:
    """Those that the plan can touch, with every task done after the other in the shortest week."""
    moments = [_finite(getattr(times, column)) for column in Times._fields if column not in SPANS]
    earliest = min(column.min(initial=0) for column in moments)
    latest = max(column.max(initial=0) for column in moments)
    work = sum(abs(_finite(getattr(times, column))).sum() for column in SPANS if column != "setup")
    work += _finite(times.setup).max(initial=0) * len(times.duration)
    weeks = [parse_week(each.week).seconds for _, each in found.calendars if each.week is not None]
    stretch = SECONDS["weeks"] / min(weeks, default=SECONDS["weeks"])
    waiting = min(len(times.duration) * SECONDS["weeks"] / _YEAR, _MOST_YEARS_OF_WAITING)
    first = start.year - 1 + int(earliest * stretch / _YEAR) - 1
    last = start.year + 5 + int((latest + 2 * work) * stretch / _YEAR + waiting)
    return range(min(max(first, 2), 9997), min(last, 9997) + 1)


def _finite(column: Sequence[float | None]) -> np.ndarray:
    return np.nan_to_num(np.array(column, np.float64)).clip(-LARGEST_IN_GRAINS, LARGEST_IN_GRAINS)
