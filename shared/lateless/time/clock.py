"""How a problem's times are shown: as moments (start, end) and as spans (lateness, work)."""

from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from typing import TYPE_CHECKING, Any

import numpy as np
from msgspec import Struct

from lateless.instance.arrays import Floats, Ints
from lateless.time.calendar import Calendar
from lateless.time.durations import SECONDS, Lengths, Unit
from lateless.time.ticks import GRAIN, LARGEST_IN_GRAINS, Scale

if TYPE_CHECKING:
    Moment = Any
else:
    Moment = int | float | str  # an ISO 8601 date where the plan has a start


class TimeFrame(Struct, frozen=True, omit_defaults=True):
    """What a result's numbers count and, for a plan with dates, from when."""

    unit: Unit
    start: str | None = None  # ISO 8601; without an offset where the problem has no time zone
    timezone: str | None = None  # a name such as Europe/Berlin; otherwise the offset of `start` holds
    # Where a day or a week is not 24 or 168 hours: the seconds that it stands for.
    day_seconds: int | None = None
    week_seconds: int | None = None
    working: bool = False  # spans count the plan's working time

    @property
    def lengths(self) -> Lengths:
        return Lengths(self.day_seconds or SECONDS["days"], self.week_seconds or SECONDS["weeks"])


class Clock:
    """Turns numbers, in the result's unit and counted from the plan's start, into dates and words.

    `Clock(result.time)` is all it takes to show a result. Under the plan's calendar a moment's number
    counts real time and a span counts working time, and only the problem's own clock leads between them.
    """

    def __init__(
        self,
        frame: TimeFrame | None = None,
        scale: Scale = Scale(1, 1),  # noqa: B008
        calendar: Calendar | None = None,
    ) -> None:
        """`scale` is that of the arguments of `moments`. With a `calendar`, those are its millionths."""
        self.frame = frame
        self.calendar = calendar
        self._scale = scale
        self.unit_seconds = frame.lengths.of(frame.unit) if frame else None
        self.start = datetime.fromisoformat(frame.start) if frame and frame.start else None
        if self.start and frame and frame.timezone:
            from zoneinfo import ZoneInfo

            self.start = self.start.astimezone(ZoneInfo(frame.timezone))

    def moments(self, ticks: Ints) -> Sequence[Moment]:
        """As the result document holds them."""
        if not self.start:
            return self._scale.numbers(ticks)
        assert self.unit_seconds
        distinct, place = np.unique(ticks, return_inverse=True)
        size, parts = self._scale.numerator * self.unit_seconds * 10**6, self._scale.denominator
        dates = [self._after(timedelta(0, 0, tick * size // parts)).isoformat() for tick in distinct.tolist()]
        return list(map(dates.__getitem__, place.tolist()))

    def offsets(self, moments: Sequence[Moment]) -> Floats:
        """The inverse of `moments`, in the unit of the result's numbers. What is no moment gives NaN."""
        if str not in set(map(type, moments)):
            return np.array(moments, np.float64)
        known = {moment: self._offset(moment) for moment in set(moments)}
        return np.fromiter(map(known.__getitem__, moments), np.float64, len(moments))

    @property
    def grains_a_unit(self) -> int:
        return self._scale.denominator

    def to_grains(self, numbers: Floats) -> Ints:
        """The inverse of `from_grains`, for finite numbers."""
        most = LARGEST_IN_GRAINS * GRAIN
        return (numbers * self.grains_a_unit).clip(-most, most).round().astype(np.int64)

    def from_grains(self, grains: Ints) -> Floats:
        """A calendar's millionths as numbers."""
        return grains / self.grains_a_unit

    def spans_until(self, offsets: Floats) -> Floats:
        """The plan's working time from its start to each moment."""
        return self.from_grains(self.calendar.worked(self.to_grains(offsets))) if self.calendar else offsets

    def offset_after(self, span: float, *, closing: bool) -> float:
        """The moment at which a span from the start is over: before time off if `closing`, else after it."""
        if not self.calendar:
            return span
        find = self.calendar.closing if closing else self.calendar.opening
        offset = float(self.from_grains(find(self.to_grains(np.array([span]))))[0])
        return max(offset, 0) if span >= 0 else offset

    def date_at(self, number: float) -> datetime:
        """The local date at an offset, for a clock that has a `start`."""
        assert self.unit_seconds
        return self._after(timedelta(seconds=number * self.unit_seconds))

    def offset_of(self, date: datetime) -> float:
        """The inverse of `date_at`. A date without a zone is taken as local."""
        assert self.start
        assert self.unit_seconds
        start = self.start
        if start.tzinfo:
            date, start = (date if date.tzinfo else date.replace(tzinfo=start.tzinfo)), start.astimezone(UTC)
        return (date - start).total_seconds() / self.unit_seconds

    def say_moment(self, number: float) -> str:
        """As in "Mon 1 Mar 2027 08:30"; without dates, the span since the start."""
        if not self.start:
            return self.say_span(number)
        assert self.unit_seconds
        try:
            date = self._after(timedelta(seconds=round(number * self.unit_seconds)))
        except (OverflowError, ValueError):
            return f"{self.say_span(number)} after the start"
        return f"{date:%a} {date.day} {date:%b %Y %H:%M}" + (f":{date:%S}" if date.second else "")

    def say_span(self, number: float) -> str:
        """As in "1h 30m"; without a unit, the bare number."""
        if not self.unit_seconds:
            return _decimal(number)
        seconds = round(abs(number) * self.unit_seconds, 6)
        if seconds >= 60:
            seconds = round(seconds, 3)
        parts = []
        for letter, size in (*self._days(), ("h", 3600), ("m", 60)):
            count, seconds = divmod(seconds, size)
            if count:
                parts.append(f"{int(count)}{letter}")
        if seconds:
            parts.append(f"{_decimal(seconds)}s")
        return ("-" if number < 0 and parts else "") + (" ".join(parts) or "0")

    def _days(self) -> list[tuple[str, int]]:
        """Where spans run through nights while `1d` is a working day, "3d" would mislead."""
        assert self.frame
        is_clear = self.frame.working or not (self.frame.day_seconds and self.start)
        return [("d", self.frame.lengths.days)] if is_clear else []

    def _after(self, elapsed: timedelta) -> datetime:
        assert self.start
        # Python adds to a local date by the wall clock, which is wrong across a change of clocks.
        if zone := self.start.tzinfo:
            return (self.start.astimezone(UTC) + elapsed).astimezone(zone)
        return self.start + elapsed

    def _offset(self, moment: Moment) -> float:
        if not isinstance(moment, str):
            return float(moment)
        try:
            return self.offset_of(datetime.fromisoformat(moment)) if self.start else np.nan
        except (TypeError, ValueError, OverflowError):
            return np.nan


def _decimal(number: float) -> str:
    return str(number) if isinstance(number, int) else f"{number:.6f}".rstrip("0").rstrip(".")
