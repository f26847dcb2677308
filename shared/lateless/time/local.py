"""Local weeks and public holidays, laid on the time that passes from the start of a plan."""

from datetime import UTC, date, datetime, time, timedelta, tzinfo
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from lateless.instance.arrays import IntGrid
from lateless.text.quoting import listed, quoted, suggestion
from lateless.time.calendar import ALWAYS, FAR, Calendar, Pattern, pattern_of, stretches_of

_GRAIN = timedelta(microseconds=1)
_A_MONDAY = datetime(2001, 1, 1, tzinfo=UTC)
# No zone changes its clocks there and back within this many days.
_DAYS_A_LOOK = 14
# No clock changed before this year. From `_BY_RULE` on, they change by a rule of months and weekdays.
_BEFORE_ZONES = 1800
_BY_RULE = range(2101, 2129)


class HolidayError(ValueError):
    """The rest of a sentence that begins with the code of the holidays."""


class LocalTime:
    """Holidays and changes of clocks are looked up for `years`. Beyond them the weeks go on as they were."""

    def __init__(self, start: datetime, zone: tzinfo | None, years: range) -> None:
        self._start, self._zone, self._years = start, zone or UTC, years

    def weeks(self, pattern: Pattern) -> Calendar:
        """`pattern` counts from Monday 00:00 on the wall clock."""
        if pattern == ALWAYS:
            return Calendar.weekly()
        begins, offsets = zip(*self._offsets, strict=True)
        distinct, which = np.unique(offsets, return_inverse=True)
        into_week = (self._start - _A_MONDAY) // _GRAIN
        patterns = [
            pattern_of([(opens - turn, closes - turn) for opens, closes in stretches_of(pattern)])
            for turn in (distinct + into_week).tolist()
        ]
        return Calendar(np.array(begins), which, patterns)

    def holidays(self, code: str) -> IntGrid:
        """Each from midnight to midnight."""
        pairs = [
            [self._midnight(day), self._midnight(day + timedelta(1))] for day in _holidays(code, self._years)
        ]
        return np.array(pairs, np.int64).reshape(-1, 2)

    def _midnight(self, day: date) -> int:
        return (datetime.combine(day, time(), self._zone) - self._start) // _GRAIN

    @cached_property
    def _offsets(self) -> list[tuple[int, int]]:
        """From which moment on each offset from UTC holds."""
        first = _offset(self._zone, datetime(self._years[0], 1, 1, tzinfo=UTC))
        years = self._years if self._zone.utcoffset(None) is None else ()
        offsets = [(-FAR, first)]
        for year in years:
            new_year = (datetime(year, 1, 1, tzinfo=UTC) - self._start) // _GRAIN
            offsets += [(new_year + since, offset) for since, offset in _changes(self._zone, _alike(year))]
        return offsets


def _offset(zone: tzinfo, moment: datetime) -> int:
    return (moment.astimezone(zone).utcoffset() or timedelta()) // _GRAIN


def _alike(year: int) -> int:
    """A year whose clocks change on the same days."""
    if year >= _BY_RULE.start:
        return _BY_RULE_OF_KIND[_kind(year)]
    return max(year, _BEFORE_ZONES)


def _kind(year: int) -> tuple[int, int]:
    return date(year, 1, 1).weekday(), date(year, 3, 1).weekday()


_BY_RULE_OF_KIND = {_kind(year): year for year in _BY_RULE}


@lru_cache(maxsize=4096)
def _changes(zone: tzinfo, year: int) -> list[tuple[int, int]]:
    """How far into the year each comes, and its offset. zoneinfo does not list them, so this bisects."""
    new_year, last = datetime(year, 1, 1, tzinfo=UTC), datetime(year + 1, 1, 1, tzinfo=UTC)
    changes, low = [], new_year
    while low < last:
        high, offset = min(low + timedelta(_DAYS_A_LOOK), last), _offset(zone, low)
        if _offset(zone, high) != offset:
            while half := int((high - low).total_seconds()) // 2:
                middle = low + timedelta(seconds=half)
                low, high = (middle, high) if _offset(zone, middle) == offset else (low, middle)
            changes.append(((high - new_year) // _GRAIN, _offset(zone, high)))
        low = high
    return changes


@lru_cache(maxsize=64)
def _holidays(code: str, years: range) -> list[date]:
    import holidays

    country, _, region = code.strip().replace("_", "-").partition("-")
    names = {
        name.replace("_", "").casefold(): short
        for long, (_, short, *others) in holidays.registry.COUNTRIES.items()
        for name in (long, short, *others)
    }
    if not (short := names.get(country.replace(" ", "").casefold())):
        hint = suggestion(country, names, ' Give a code such as "DE", or with a region "DE-BY".')
        raise HolidayError(f"which is no country that the holidays package knows.{hint}")
    known: Any = holidays.country_holidays(short)
    regions = {name.casefold(): name for name in (*known.subdivisions, *known.subdivisions_aliases)}
    if region and region.casefold() not in regions:
        there = f"Its regions are {listed(known.subdivisions, 60)}." if regions else "It has none."
        raise HolidayError(f"but {quoted(region)} is no region of {short}. {there}")
    covered = range(max(years.start, known.start_year), min(years.stop, known.end_year + 1))
    return sorted(holidays.country_holidays(short, subdiv=regions.get(region.casefold()), years=covered))
