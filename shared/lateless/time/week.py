"""A week of working hours as people write it: `mon-fri 08:00-12:00,13:00-17:00; sat 8-12`."""

import re
from collections import Counter
from typing import NamedTuple

from lateless.text.quoting import quoted
from lateless.time.calendar import Pattern, pattern_of, stretches_of
from lateless.time.ticks import GRAIN

_DAY = 86400
_DAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_GROUPS = {"24/7": "mon-sun", "always": "mon-sun", "daily": "mon-sun", "weekdays": "mon-fri"}
_HOUR = r"(\d\d?)(?:[:.](\d\d))?(?::(\d\d))? ?([ap]m)?"
_PART = re.compile(rf"([a-z]+)\.?(?:-([a-z]+)\.?)?:?|{_HOUR}-{_HOUR}")
_LONGEST = 2000


class Week(NamedTuple):
    pattern: Pattern  # from Monday 00:00
    day_seconds: int  # of its commonest working day
    days: int

    @property
    def seconds(self) -> int:
        return _length(self.pattern)


class WeekError(ValueError):
    """The rest of a sentence that begins with the week's text."""


def parse_week(text: str) -> Week:
    if len(text) > _LONGEST:
        raise WeekError(f"which is longer than {_LONGEST:,} characters.")
    shifts: dict[int, list[tuple[int, int]]] = {}
    for days, hours in _clauses(text):
        for day in days or range(7):
            shifts.setdefault(day, []).extend(
                ((day * _DAY + opens) * GRAIN, (day * _DAY + closes) * GRAIN)
                for opens, closes in hours or [(0, _DAY)]
            )
    if not shifts:
        raise WeekError('but must name days and hours, as in "mon-fri 08:00-17:00".')
    lengths = Counter(_length(pattern_of(stretches)) for stretches in shifts.values())
    commonest = max(lengths, key=lambda length: (lengths[length], length))
    return Week(pattern_of([shift for day in shifts.values() for shift in day]), commonest, len(shifts))


def _length(pattern: Pattern) -> int:
    return sum(closes - opens for opens, closes in stretches_of(pattern)) // GRAIN


def _clauses(text: str) -> list[tuple[list[int], list[tuple[int, int]]]]:
    """Days and their hours. A clause ends at a semicolon, or where days follow hours."""
    text = re.sub(r" ?(?:[-–—]|\bto\b) ?", "-", " ".join(text.lower().replace("\n", ";").split()))
    for word, days in _GROUPS.items():
        text = text.replace(word, days)
    clauses: list[tuple[list[int], list[tuple[int, int]]]] = []
    for clause in text.split(";"):
        is_new = True
        while clause := clause.lstrip(", "):
            if not (found := _PART.match(clause)):
                raise WeekError(
                    f'where {quoted(clause)} is neither days like "mon-fri" nor hours like "8-17".'
                )
            if is_new or (found[1] and clauses[-1][1]):
                clauses.append(([], []))
            if found[1]:
                first, last = _day(found[1]), _day(found[2] or found[1])
                clauses[-1][0].extend((first + step) % 7 for step in range((last - first) % 7 + 1))
            else:
                clauses[-1][1].append(_shift(found))
            clause, is_new = clause[found.end() :], False
    return clauses


def _day(word: str) -> int:
    fits = [day for day, name in enumerate(_DAYS) if name.startswith(word)]
    if len(fits) != 1:
        raise WeekError(f"where {quoted(word)} is not a day. Write mon, tue, wed, thu, fri, sat or sun.")
    return fits[0]


def _shift(found: re.Match[str]) -> tuple[int, int]:
    opens, closes = _seconds(found, 3), _seconds(found, 7)
    if 0 < closes < opens <= _DAY // 2 and not found[10] and len(found[7]) == 1:
        raise WeekError(
            f"where {quoted(found[0].strip())} may end in the afternoon or at night. "
            "Use the 24-hour clock: 9-17, or 09:00-05:00 for a shift across midnight."
        )
    return opens, closes + _DAY * (closes <= opens)


def _seconds(found: re.Match[str], group: int) -> int:
    hour, minute, second = (int(found[group + step] or 0) for step in range(3))
    half = found[group + 3]
    if max(minute, second) > 59 or (hour > 12 if half else (hour, minute, second) > (24, 0, 0)):
        raise WeekError(f"where {quoted(found[0].strip())} holds an hour that no day has.")
    if half:
        hour = hour % 12 + 12 * (half == "pm")
    return hour * 3600 + minute * 60 + second
