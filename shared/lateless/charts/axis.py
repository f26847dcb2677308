"""Round places on a time axis: plain numbers, spans such as "1h 30m", or dates."""

import math
from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import count
from typing import NamedTuple

from lateless.time.clock import Clock

_MINUTE, _HOUR, _DAY = 60, 3600, 86400
_MONTH = 30.44 * _DAY
_STEPS = (
    *(1, 2, 5, 10, 15, 30),
    *(minutes * _MINUTE for minutes in (1, 2, 5, 10, 15, 30)),
    *(hours * _HOUR for hours in (1, 2, 3, 6, 12)),
    *(days * _DAY for days in (1, 2, 7, 14)),
)


class Tick(NamedTuple):
    at: float
    label: str
    context: str = ""  # the day under an hour, or the year under a day, where it changes


def ticks(clock: Clock, begin: float, finish: float, most: int) -> list[Tick]:
    """About `most` ticks or fewer, from `begin` to `finish`."""
    least = (finish - begin) / max(most, 1)
    if not clock.unit_seconds:
        step = _round_step(least)
        decimals = max(0, -math.floor(math.log10(step)))
        return [Tick(at, f"{at:,.{decimals}f}") for at in _multiples(step, begin, finish)]
    seconds = least * clock.unit_seconds
    if clock.start and seconds >= 0.5:
        try:
            return _date_ticks(clock, begin, finish, seconds)
        except (OverflowError, ValueError):
            pass  # Past the year 9999 there are no dates, but there are still spans.
    step = _span_step(seconds) / clock.unit_seconds
    return [Tick(at, clock.say_span(at)) for at in _multiples(step, begin, finish)]


def _round_step(least: float) -> float:
    power = 10.0 ** math.floor(math.log10(least))
    return next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least)


def _span_step(least: float) -> float:
    if least < 1:
        return _round_step(least)
    return next((step for step in _STEPS if step >= least), _round_step(least / _DAY) * _DAY)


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
            found.append(Tick(at, label, wider if wider != context else ""))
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
