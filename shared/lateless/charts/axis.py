"""The time axis, and round places on it: plain numbers, spans such as "1h 30m", or dates."""

import math
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime, timedelta
from itertools import count
from typing import Any, NamedTuple

import numpy as np

from lateless.time.clock import Clock

_MINUTE, _HOUR, _DAY = 60, 3600, 86400
_MONTH = 30.44 * _DAY
_STEPS = (
    *(1, 2, 5, 10, 15, 30),
    *(minutes * _MINUTE for minutes in (1, 2, 5, 10, 15, 30)),
    *(hours * _HOUR for hours in (1, 2, 3, 6, 12)),
    *(days * _DAY for days in (1, 2, 7, 14)),
)
_OFF_SHARE = 0.2
_MOST_TRIED = 2000


class Tick(NamedTuple):
    at: float
    label: str
    context: str = ""  # the day under an hour, or the year under a day, where it changes
    opens: bool = False  # the label names the day, month or year that begins here


class Axis:
    """Where the plan's time off is most of the time, it is drawn narrower, so that the work has room."""

    def __init__(self, clock: Clock, begin: float, finish: float) -> None:
        self.clock, self.begin, self.finish = clock, begin, finish
        self._working = float(np.ptp(clock.spans_until(np.array([begin, finish]))))
        off = finish - begin - self._working
        self.is_folded = 0 < self._working < off
        self._off_scale = self._working / off * _OFF_SHARE / (1 - _OFF_SHARE) if self.is_folded else 1
        self._first, self._last = self._folded(np.array([begin, finish]))

    def share(self, time: Any) -> Any:
        """From 0 at `begin` to 1 at `finish`, for a number or for each in an array."""
        return (self._folded(time) - self._first) / (self._last - self._first)

    def ticks(self, most: int) -> list[Tick]:
        """With dates and narrow time off: hours of work if they fit, else days of work, else weeks."""
        clock, begin, finish = self.clock, self.begin, self.finish
        if not (self.is_folded and clock.start and clock.unit_seconds):
            return ticks(clock, begin, finish, most)
        least, days = (
            span * clock.unit_seconds for span in (self._working / max(most, 1), (finish - begin) / _DAY)
        )
        with suppress(OverflowError, ValueError):  # past the year 9999
            if least <= 3 * _HOUR and days * _DAY / least < _MOST_TRIED:
                return self._at_work(_date_ticks(clock, begin, finish, least), 1)
            if (
                days < _MOST_TRIED
                and len(found := self._at_work(_date_ticks(clock, begin, finish, _DAY), _DAY - _HOUR))
                <= 1.75 * most
            ):
                return found
        return ticks(clock, begin, finish, min(most, int(days / 3)))

    def _at_work(self, found: list[Tick], seconds: float) -> list[Tick]:
        """The ticks that some work follows within `seconds`."""
        places, spans_until = np.array([tick.at for tick in found]), self.clock.spans_until
        works = spans_until(places + seconds / (self.clock.unit_seconds or 1)) > spans_until(places)
        kept, context = [], ""
        for tick, is_kept in zip(found, works, strict=True):
            context = tick.context or context
            if is_kept:
                kept.append(tick._replace(context=context))
                context = ""
        return kept

    def _folded(self, time: Any) -> Any:
        if not self.is_folded:
            return time
        worked = self.clock.spans_until(np.nan_to_num(np.asarray(time, np.float64)))
        return worked + (time - worked) * self._off_scale


def ticks(clock: Clock, begin: float, finish: float, most: int) -> list[Tick]:
    """About `most` ticks or fewer, from `begin` to `finish`."""
    seconds = (finish - begin) / max(most, 1) * (clock.unit_seconds or 0)
    if clock.start and seconds >= 0.5:
        with suppress(OverflowError, ValueError):  # past the year 9999 there are only spans
            return _date_ticks(clock, begin, finish, seconds)
    return span_ticks(clock, begin, finish, most)


def span_ticks(clock: Clock, begin: float, finish: float, most: int) -> list[Tick]:
    """The same for lengths of time, or plain numbers."""
    least = (finish - begin) / max(most, 1)
    if not (clock.frame and clock.unit_seconds):
        step = _round_step(least)
        decimals = max(0, -math.floor(math.log10(step)))
        return [Tick(at, f"{at:,.{decimals}f}") for at in _multiples(step, begin, finish)]
    step = _span_step(least * clock.unit_seconds, clock.frame.lengths.days) / clock.unit_seconds
    return [Tick(at, clock.say_span(at)) for at in _multiples(step, begin, finish)]


def _round_step(least: float) -> float:
    power = 10.0 ** math.floor(math.log10(least))
    return next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least)


def _span_step(least: float, day: int) -> float:
    if least < 1:
        return _round_step(least)
    # A working day is shorter than 24 hours, and its week is not 7 of them.
    steps = _STEPS if day == _DAY else [*(step for step in _STEPS if step < day and not day % step), day]
    return next((step for step in steps if step >= least), _round_step(least / day) * day)


def _multiples(step: float, begin: float, finish: float) -> list[float]:
    return [n * step for n in range(math.ceil(begin / step - 1e-9), math.floor(finish / step + 1e-9) + 1)]


def _date_ticks(clock: Clock, begin: float, finish: float, least: float) -> list[Tick]:
    step = next((step for step in _STEPS if step >= least), None)
    first = clock.date_at(begin).replace(tzinfo=None, fold=0)
    found: list[Tick] = []
    context = ""
    for date in _wall_clock_steps(first, step) if step else _month_steps(first, least / _MONTH):
        at = clock.offset_of(date)
        if at > finish:
            break
        # A local time that a change of clocks skips comes back as another.
        if at >= begin and abs(clock.date_at(at).replace(tzinfo=None) - date) < timedelta(seconds=1):
            label, wider = _date_labels(date, step or least)
            found.append(Tick(at, label, wider if wider != context else "", (step or least) >= _DAY))
            context = wider
    return found


def _wall_clock_steps(first: datetime, step: int) -> Iterator[datetime]:
    origin = first.replace(hour=0, minute=0, second=0, microsecond=0)
    if step >= 7 * _DAY:
        origin -= timedelta(days=origin.weekday())
    return (
        origin + timedelta(seconds=n * step) for n in count(int((first - origin).total_seconds()) // step)
    )


def _month_steps(first: datetime, least: float) -> Iterator[datetime]:
    step = next((step for step in (1, 2, 3, 6, 12) if step >= least), 12 * int(_round_step(least / 12)))
    months = count(max((first.year * 12 + first.month - 1) // step * step, 12), step)
    return (datetime(month // 12, month % 12 + 1, 1) for month in months)


def _date_labels(date: datetime, step: float) -> tuple[str, str]:
    if step < _DAY:
        return f"{date:%H:%M:%S}" if step < _MINUTE else f"{date:%H:%M}", f"{date:%a} {date.day} {date:%b}"
    if step <= 14 * _DAY:
        return f"{date:%a} {date.day}", f"{date:%b %Y}"
    return (f"{date:%b}", f"{date.year}") if step <= 6 * _MONTH else (f"{date.year}", "")
