"""Turns a document's dates and durations into seconds from the start of the plan.

Seconds keep them exact: three tasks of 20 minutes end on the hour, in whatever unit it is shown.
"""

import math
import re
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime, time, timedelta, timezone, tzinfo
from typing import Any, NamedTuple

import msgspec

from lateless.problem.document import DateOrder, Document
from lateless.problem.place import OPTIONS, PROBLEM, Place
from lateless.text.quoting import quoted, shown
from lateless.time.clock import Clock, TimeFrame
from lateless.time.dates import Date, DateError, in_utc, infer_order, parse_date, zone_named
from lateless.time.durations import SECONDS, looks_like_time_of_day, parse_duration

_DURATION_FORMS = "a duration such as 90m, 1h30m, 1:30 or PT90M"
_DATE_FORMS = "a date such as 2027-03-01 or 2027-03-01T08:00"
_MONTHS_OR_YEARS = r"p\d+[ym].*|[\d.,]+ ?(?:mo|mon|month|y|yr|year)s?"
_SET_UNIT = "Say what bare numbers count with unit (--unit seconds, minutes, hours or days)"


class Times(NamedTuple):
    """Every time of a document, a list for each field."""

    duration: list[Any]
    release: list[Any]
    due: list[Any]
    available_from: list[Any]


class Timeline(NamedTuple):
    document: Document  # with "now" and "today" replaced by their dates
    times: Times
    frame: TimeFrame | None
    in_seconds: bool  # otherwise `times` are the document's own numbers
    warnings: Sequence[str] = ()


def lay_out(document: Document) -> Timeline:
    tasks = document.tasks
    processors = document.processors if isinstance(document.processors, tuple) else ()
    times = Times(
        [task.duration for task in tasks],
        [task.release for task in tasks],
        [task.due for task in tasks],
        [processor.available_from for processor in processors],
    )
    if document.start is None and not any(str in set(map(type, column)) for column in times):
        warnings = ["timezone has no effect: there are no dates."] if document.timezone else []
        return Timeline(document, times, TimeFrame(document.unit) if document.unit else None, False, warnings)
    return _Layout(document, times).timeline()


def target_number(document: Document, objective: str, clock: Clock) -> int | float | None:
    """The option `target` in the unit of the result's numbers."""
    target = document.options.target
    if not isinstance(target, str):
        if target is not None and not math.isfinite(target):
            raise OPTIONS.fault("target", f": target is {shown(target)}, but must be a finite number.")
        return target
    seconds = parse_duration(target)
    if seconds is None and objective == "makespan" and clock.start:
        try:
            if date := parse_date(target, document.date_order):
                zone = clock.start.tzinfo
                start = in_utc(Date(clock.start, False), zone)
                seconds = (in_utc(date, zone, day_end=True) - start).total_seconds()
        except DateError as error:
            raise OPTIONS.fault("target", f": target is {quoted(target)}, {error}") from None
    if seconds is None or not math.isfinite(seconds):
        raise OPTIONS.fault(
            "target", f": target is {quoted(target)}, but must be a number or {_DURATION_FORMS}."
        )
    if seconds and not clock.unit_seconds:
        raise OPTIONS.fault(
            "target", f": target is {quoted(target)}, but the times have no unit. {_SET_UNIT}."
        )
    number = in_unit(seconds, clock.unit_seconds or 1)
    # A third of an hour has no exact decimal, and a target just below it would be out of reach.
    return (
        number if round(number, 6) == number else math.nextafter(math.nextafter(number, math.inf), math.inf)
    )


def in_unit(seconds: float, unit_seconds: int) -> int | float:
    number = round(seconds, 6) / unit_seconds
    return int(number) if number.is_integer() else number


class _Layout:
    def __init__(self, document: Document, times: Times) -> None:
        self._document, self._times = document, times
        self._warnings: list[str] = []
        moments = (*times.release, *times.due, *times.available_from)
        self._order: DateOrder | None = document.date_order or infer_order(_texts(moments))
        # Each distinct text is read once.
        self._read = {
            field: {text: self._parse(field, text) for text in _texts(column)}
            for field, column in zip(Times._fields, times, strict=True)
        }

    def timeline(self) -> Timeline:
        document = self._document
        given_start = self._given_start()
        zone = self._zone(given_start)
        start = self._start(given_start, zone)
        if given_start and not any(self._dates()):
            self._put_hours_on(given_start.moment)
        times = Times(*(self._seconds(field, start, zone) for field in Times._fields))
        local_start = None
        if start:
            local_start = (start.astimezone(zone) if zone else start.replace(tzinfo=None)).isoformat()
        if _relative_day(document.start):
            document = msgspec.structs.replace(document, start=local_start)
        frame = TimeFrame(
            document.unit or "minutes", local_start, getattr(zone, "key", None) if start else None
        )
        return Timeline(document, times, frame, True, self._warnings)

    def _parse(self, field: str, text: str) -> float | Date:
        if (seconds := parse_duration(text)) is not None:
            return seconds
        try:
            if field != "duration" and (date := parse_date(text, self._order)):
                return date
        except DateError as error:
            raise self._fault(field, text, str(error)) from None
        forms = _DURATION_FORMS if field == "duration" else f"{_DATE_FORMS}, or {_DURATION_FORMS}"
        if text.strip().lstrip("-").replace(".", "", 1).isdigit():
            raise self._fault(field, text, "which is text. Write the number without quotes, or add a unit.")
        if re.fullmatch(_MONTHS_OR_YEARS, text[:80].strip().lower()):
            raise self._fault(field, text, "but months and years have no fixed length. Give days or weeks.")
        raise self._fault(field, text, f"but must be a number or {forms}.")

    def _dates(self, *fields: str) -> Iterator[tuple[str, str, Date]]:
        for field in fields or Times._fields:
            yield from (
                (field, text, date) for text, date in self._read[field].items() if isinstance(date, Date)
            )

    def _given_start(self) -> Date | None:
        text = self._document.start
        if text is None or _relative_day(text):
            return None
        try:
            date = parse_date(text, self._document.date_order or infer_order([text]) or self._order)
        except DateError as error:
            raise self._fault("start", text, str(error)) from None
        if date is None:
            raise self._fault("start", text, f"but must be {_DATE_FORMS}, or today, or now.")
        return date

    def _zone(self, start: Date | None) -> tzinfo | None:
        """Where dates without an offset are, and where the schedule's dates are shown."""
        if self._document.timezone:
            return zone_named(self._document.timezone)
        dates = [start] if start else []
        dates += [date for _, _, date in self._dates()]
        if named := next((date.zone for date in dates if date.zone), None):
            return zone_named(named)
        offsets = dict.fromkeys(offset for date in dates if (offset := date.moment.utcoffset()) is not None)
        if not offsets:
            return None
        zone = timezone(next(iter(offsets)))
        if any(date.moment.tzinfo is None for date in dates):
            if len(offsets) > 1:
                raise PROBLEM.fault(
                    "timezone",
                    " has dates with different offsets and dates with none. "
                    "Say where those are with timezone (--timezone Europe/Berlin).",
                )
            self._warnings.append(f"Dates without an offset were read as {zone}; --timezone sets their zone.")
        return zone

    def _start(self, given: Date | None, zone: tzinfo | None) -> datetime | None:
        if day := _relative_day(self._document.start):
            now = datetime.now(zone).replace(second=0, microsecond=0)
            given = (
                Date(now, False) if day == "now" else Date(now.replace(hour=0, minute=0, tzinfo=None), True)
            )
        if given:
            start = self._instant("start", self._document.start or "", given, zone)
        elif releases := [self._instant(*entry, zone) for entry in self._dates("release", "available_from")]:
            start = min(releases)
            if 0 in self._times.release:
                local = start.astimezone(zone or UTC)
                self._warnings.append(
                    f"The plan starts at its earliest release, {local:%Y-%m-%d %H:%M}; see --start."
                )
        elif due := next(self._dates(), None):
            advice = "Set start: --start 2027-03-01T08:00, or --start today."
            raise self._fault(
                "due", due[1], f"a date, but nothing says when the plan starts. {advice}", "start"
            )
        else:
            return None
        return start

    def _put_hours_on(self, start: datetime) -> None:
        """In a plan of one day that starts at midnight, 10:30 is both a time of day and a length."""
        if start.time() != time():
            return
        for field in ("release", "due", "available_from"):
            for text, seconds in self._read[field].items():
                if looks_like_time_of_day(text) and isinstance(seconds, float) and seconds <= SECONDS["days"]:
                    self._read[field][text] = Date(start + timedelta(seconds=seconds), False)

    def _instant(self, field: str, text: str, date: Date, zone: tzinfo | None) -> datetime:
        try:
            instant = in_utc(date, zone, day_end=field == "due")
        except DateError as error:
            raise self._fault(field, text, str(error)) from None
        if (
            not datetime(1, 1, 3, tzinfo=UTC) < instant < datetime(9999, 12, 29, tzinfo=UTC)
            and field != "due"
        ):
            raise self._fault(field, text, "which is outside the calendar.")
        return instant

    def _seconds(self, field: str, start: datetime | None, zone: tzinfo | None) -> list[Any]:
        column: list[Any] = getattr(self._times, field)
        seconds: dict[Any, Any] = {None: None}
        for text, value in self._read[field].items():
            if isinstance(value, Date):
                assert start
                elapsed = self._instant(field, text, value, zone) - start
                # What was ready before the plan starts is ready at its start.
                value = (elapsed if field == "due" else max(elapsed, timedelta())).total_seconds()
            elif start and field != "duration" and looks_like_time_of_day(text):
                raise self._fault(
                    field, text, "which may be a time of day or a length. Add the date, or write it as 1h30m."
                )
            seconds[text] = value
        if not (unit := self._document.unit):
            bare = next((value for value in column if value and not isinstance(value, str)), None)
            if bare is not None:
                beside = "dates" if start else "times that have a unit"
                raise self._fault(
                    field, bare, f"a bare number beside {beside}. {_SET_UNIT}, or write its unit."
                )
        size = SECONDS[unit or "seconds"]
        return [seconds[value] if value is None or type(value) is str else value * size for value in column]

    def _fault(self, field: str, value: Any, rest: str, blamed: str | None = None) -> Exception:
        place = PROBLEM
        if field != "start":
            position = getattr(self._times, field).index(value)
            items: Any = self._document.processors if field == "available_from" else self._document.tasks
            place = Place("processor" if field == "available_from" else "task", items[position].id, position)
        return place.fault(blamed or field, f": {field} is {shown(value)}, {rest}")


def _texts(values: Sequence[Any]) -> dict[str, None]:
    return dict.fromkeys(value for value in values if type(value) is str)


def _relative_day(start: str | None) -> str | None:
    word = (start or "").strip().lower()
    return word if word in ("now", "today") else None
