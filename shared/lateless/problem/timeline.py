"""Turns a document's dates and durations into seconds from the start of the plan.

Seconds keep them exact: three tasks of 20 minutes end on the hour, in whatever unit it is shown.
"""

import math
import re
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime, time, timedelta, timezone, tzinfo
from typing import Any, NamedTuple

import msgspec
import numpy as np

from lateless.problem.document import Calendar, DateOrder, Document
from lateless.problem.place import OPTIONS, PROBLEM
from lateless.problem.rules.calendars import Workday, plan_calendar, read_calendars, read_workday
from lateless.problem.times import DAY_ENDS, ELAPSED, SPANS, Survey, Times, collect_times, time_fault
from lateless.text.quoting import quoted, shown
from lateless.time.calendar import Calendar as WorkingTime
from lateless.time.clock import Clock, TimeFrame
from lateless.time.dates import Date, DateError, in_utc, infer_order, parse_date, zone_named
from lateless.time.durations import SECONDS, Lengths, looks_like_time_of_day, parse_duration
from lateless.time.ticks import GRAIN, LARGEST_IN_GRAINS, to_grains

_DURATION_FORMS = "a duration such as 90m, 1h30m, 1:30 or PT90M"
_DATE_FORMS = "a date such as 2027-03-01 or 2027-03-01T08:00"
_MONTHS_OR_YEARS = r"p\d+[ym].*|[\d.,]+ ?(?:mo|mon|month|y|yr|year)s?"
_SET_UNIT = "Say what bare numbers count with unit (--unit seconds, minutes, hours or days)"
_SET_DAY_LENGTH = (
    "but only processors or resources have a week, so nothing says how long a day of work is. "
    "Set day_length: --day-length 8h."
)
# Without a start, the plan starts at the earliest of these.
_EARLIEST = ("release", "available_from", "fixed", "now")
_NOT_BEFORE_START = ("release", "available_from", "now")


class Timeline(NamedTuple):
    document: Document  # with "now" and "today" replaced by their dates
    times: Times  # a moment counts real time, and a span the plan's working time
    frame: TimeFrame | None
    in_seconds: bool  # otherwise `times` are the document's own numbers
    warnings: Sequence[str]
    calendars: dict[Calendar, WorkingTime]


def lay_out(document: Document, found: Survey) -> Timeline:
    times, workday = collect_times(document, found), read_workday(document, found)
    if document.unit in ("days", "weeks") and not workday.is_known:
        raise PROBLEM.fault("day_length", f": unit is {document.unit}, {_SET_DAY_LENGTH}")
    if document.start is not None or any(map(_holds_text, filter(None, times))):
        return _Layout(document, found, times, workday).timeline()
    warnings = ["timezone has no effect: there are no dates."] if document.timezone else []
    calendars = read_calendars(document, found, times, None, None) if found.calendars else {}
    frame = document.unit and _frame(document, workday, calendars)
    return Timeline(document, times, frame, False, warnings, calendars)


def _holds_text(column: Sequence[Any]) -> bool:
    """To add the numbers up is the quickest look at their types."""
    try:
        sum(column, 0.0)
    except TypeError:
        return str in set(map(type, column))
    return False


def _frame(
    document: Document,
    workday: Workday,
    calendars: dict[Calendar, WorkingTime],
    start: str | None = None,
    zone: str | None = None,
) -> TimeFrame:
    day, week = (own if own != usual else None for own, usual in zip(workday.lengths, Lengths(), strict=True))
    working = plan_calendar(document, calendars) is not None
    return TimeFrame(document.unit or "minutes", start, zone, day, week, working)


def target_number(document: Document, objective: str, clock: Clock) -> int | float | None:
    """The option `target` in the unit of the result's numbers."""
    target = document.options.target
    if not isinstance(target, str):
        if target is not None and not math.isfinite(target):
            raise OPTIONS.fault("target", f": target is {shown(target)}, but must be a finite number.")
        return target
    if objective == "late_tasks":
        raise OPTIONS.fault(
            "target", f": target is {quoted(target)}, but for late_tasks it must be a number."
        )
    seconds = parse_duration(target, clock.frame.lengths if clock.frame else Lengths())
    if seconds is None and objective == "makespan" and clock.start:
        try:
            if date := parse_date(target, document.date_order):
                zone = clock.start.tzinfo
                start = in_utc(Date(clock.start, False), zone)
                seconds = (in_utc(date, zone, day_end=True) - start).total_seconds()
                if clock.calendar:
                    seconds = int(clock.calendar.worked(to_grains(np.array([seconds])))[0]) / GRAIN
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
    def __init__(self, document: Document, found: Survey, times: Times, workday: Workday) -> None:
        if _relative_day(document.now):
            # It is replaced once the zone is known.
            times = times._replace(now=[])
        self._document, self._found, self._times, self._workday = document, found, times, workday
        self._warnings: list[str] = []
        moments = [time for field in Times._fields if field not in SPANS for time in getattr(times, field)]
        self._order: DateOrder | None = document.date_order or infer_order(_texts(moments))
        # Each distinct text is read once.
        self._read = {
            field: {text: self._parse(field, text) for text in _texts(column)}
            for field, column in zip(Times._fields, times, strict=True)
        }

    def timeline(self) -> Timeline:
        given_start = self._given_start()
        zone = self._zone(given_start)
        if day := _relative_day(self._document.now):
            self._set_now(_present(day, zone))
        document, start = self._document, self._start(given_start, zone)
        if given_start and not any(self._dates()):
            self._put_hours_on(given_start.moment)
        self._require_whole_days()
        times = Times(*(self._seconds(field, start, zone) for field in Times._fields))
        calendars = read_calendars(document, self._found, times, start, zone) if self._found.calendars else {}
        local_start = None
        if start:
            local_start = (start.astimezone(zone) if zone else start.replace(tzinfo=None)).isoformat()
            if calendar := plan_calendar(document, calendars):
                self._count_working_time(times, calendar)
        if _relative_day(document.start):
            document = msgspec.structs.replace(document, start=local_start)
        zone_name = getattr(zone, "key", None) if start else None
        frame = _frame(document, self._workday, calendars, local_start, zone_name)
        return Timeline(document, times, frame, True, self._warnings, calendars)

    def _set_now(self, now: Date) -> None:
        text = now.moment.isoformat()
        self._document = msgspec.structs.replace(self._document, now=text)
        self._times, self._read["now"] = self._times._replace(now=[text]), {text: now}

    def _require_whole_days(self) -> None:
        for holder, calendar in self._found.calendars:
            for entry in (*calendar.off, *calendar.extra):
                date = self._read["exception_from"][entry] if isinstance(entry, str) else None
                if date is not None and not (isinstance(date, Date) and date.whole_day):
                    rest = "which is no whole day. Give a date without an hour, or a pair [from, to]."
                    raise holder.fault("calendar", f": the calendar lists {quoted(entry)}, {rest}")

    def _count_working_time(self, times: Times, calendar: WorkingTime) -> None:
        """A moment that is given as a span from the start, such as a due of "3d", counts working time."""
        for field in Times._fields:
            if field in SPANS or field in ELAPSED:
                continue
            read, column = self._read[field], getattr(times, field)
            places = [
                place
                for place, value in enumerate(getattr(self._times, field))
                if value and not isinstance(read.get(value), Date) and abs(column[place]) <= LARGEST_IN_GRAINS
            ]
            spans = to_grains(np.array([column[place] for place in places], np.float64))
            moments = calendar.closing(spans) if field in DAY_ENDS else calendar.opening(spans)
            for place, moment in zip(places, moments.tolist(), strict=True):
                column[place] = column[place] and moment / GRAIN

    def _lengths(self, field: str) -> Lengths:
        return Lengths() if field in ELAPSED else self._workday.lengths

    def _parse(self, field: str, text: str) -> float | Date:
        if (seconds := parse_duration(text, self._lengths(field))) is not None:
            is_open = field in SPANS and field not in ELAPSED and not self._workday.is_known
            if is_open and seconds != parse_duration(text, Lengths(1, 1)):
                raise self._fault(field, text, _SET_DAY_LENGTH, "day_length")
            return seconds
        try:
            if field not in SPANS and (date := parse_date(text, self._order)):
                return date
        except DateError as error:
            raise self._fault(field, text, str(error)) from None
        forms = _DURATION_FORMS if field in SPANS else f"{_DATE_FORMS}, or {_DURATION_FORMS}"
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
            given = _present(day, zone)
        if given:
            start = self._instant("start", self._document.start or "", given, zone)
        elif releases := [self._instant(*entry, zone) for entry in self._dates(*_EARLIEST)]:
            start = min(releases)
            if 0 in self._times.release and not self._read["now"]:
                local = start.astimezone(zone or UTC)
                self._warnings.append(
                    f"The plan starts at its earliest release, {local:%Y-%m-%d %H:%M}; see --start."
                )
        elif due := next(self._dates(), None):
            advice = "Set start: --start 2027-03-01T08:00, or --start today."
            raise self._fault(*due[:2], f"a date, but nothing says when the plan starts. {advice}", "start")
        else:
            return None
        return start

    def _put_hours_on(self, start: datetime) -> None:
        """In a plan of one day that starts at midnight, 10:30 is both a time of day and a length."""
        if start.time() != time():
            return
        for field in (name for name in Times._fields if name not in SPANS):
            for text, seconds in self._read[field].items():
                if looks_like_time_of_day(text) and isinstance(seconds, float) and seconds <= SECONDS["days"]:
                    self._read[field][text] = Date(start + timedelta(seconds=seconds), False)

    def _instant(self, field: str, text: str, date: Date, zone: tzinfo | None) -> datetime:
        try:
            instant = in_utc(date, zone, day_end=field in DAY_ENDS)
        except DateError as error:
            raise self._fault(field, text, str(error)) from None
        if (
            not datetime(1, 1, 3, tzinfo=UTC) < instant < datetime(9999, 12, 29, tzinfo=UTC)
            and field not in DAY_ENDS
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
                value = (max(elapsed, timedelta()) if field in _NOT_BEFORE_START else elapsed).total_seconds()
            elif start and field not in SPANS and looks_like_time_of_day(text):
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
        size = self._lengths(field).of(unit or "seconds")
        return [seconds[value] if value is None or type(value) is str else value * size for value in column]

    def _fault(self, field: str, value: Any, rest: str, blamed: str | None = None) -> Exception:
        position = 0 if field == "start" else getattr(self._times, field).index(value)
        return time_fault(self._document, field, position, rest, blamed)


def _present(word: str, zone: tzinfo | None) -> Date:
    now = datetime.now(zone).replace(second=0, microsecond=0)
    return Date(now, False) if word == "now" else Date(now.replace(hour=0, minute=0, tzinfo=None), True)


def _texts(values: Sequence[Any]) -> dict[str, None]:
    return dict.fromkeys(value for value in values if type(value) is str)


def _relative_day(moment: Any) -> str | None:
    word = moment.strip().lower() if isinstance(moment, str) else None
    return word if word in ("now", "today") else None
