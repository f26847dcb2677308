"""A schedule as an iCalendar file, with an event for each task."""

from collections.abc import Iterator, Sequence
from datetime import UTC, date, datetime
from uuid import NAMESPACE_URL, uuid5

from icalendar import Calendar, Event, vText

from lateless.errors import LimitExceeded
from lateless.formats.writers.rows import is_midnight, processor_name, require_dates, task_name
from lateless.problem import Problem
from lateless.result import Result, Row
from lateless.text.display import printable
from lateless.time.clock import Clock

# No calendar program takes more, and a gateway would be busy with them for minutes.
_MOST_EVENTS = 50_000
_END = b"END:VCALENDAR\r\n"


class _Text(vText):
    def to_ical(self) -> bytes:
        """The library would write the \\N of C:\\New as a line break."""
        return rb"\\".join(vText(part).to_ical() for part in self.split("\\"))


def write(problem: Problem | None, result: Result, rows: Sequence[Row]) -> bytes:
    clock = Clock(result.time)
    require_dates(clock)
    if len(rows) > _MOST_EVENTS:
        raise LimitExceeded(
            f"A calendar holds at most {_MOST_EVENTS:,} tasks. Write one for each processor, or CSV.",
            limit="calendar_events",
        )
    calendar = Calendar()
    calendar.add("prodid", "-//lateless//schedule//EN")
    calendar.add("version", "2.0")
    processors = {row.processor for row in rows}
    is_shared = len(processors) != 1
    calendar.add("x-wr-calname", _Text("Schedule" if is_shared else printable(processor_name(*processors))))
    written = datetime.now(UTC)
    # One event at a time, since the library's objects take many times the memory of their text.
    events = (_event(row, clock, written, is_shared).to_ical() for row in rows)
    return b"".join([calendar.to_ical().removesuffix(_END), *events, _END])


def _event(row: Row, clock: Clock, written: datetime, is_shared: bool) -> Event:
    name, processor = printable(task_name(row)), printable(processor_name(row.processor))
    event = Event()
    # It stays the same when the plan is solved again, so that a second import moves the event.
    event.add("uid", str(uuid5(NAMESPACE_URL, f"lateless:{clock.start}:{row.id!r}:{name}")))
    event.add("dtstamp", written)
    event.add("summary", _Text(f"{name} ({processor})" if is_shared else name))
    start, end = _times(row)
    event.add("dtstart", start)
    if end > start:
        event.add("dtend", end)
    event.add("description", _Text("\n".join([processor, *_remarks(row, clock)])))
    return event


def _times(row: Row) -> tuple[date, date]:
    """Whole days as such. Other times in UTC, or as they stand where the plan has no time zone."""
    start, end = map(datetime.fromisoformat, (row.start, row.end))
    if start < end and is_midnight(start) and is_midnight(end):
        return start.date(), end.date()
    start, end = (
        (moment.astimezone(UTC) if moment.tzinfo else moment).replace(microsecond=0)
        for moment in (start, end)
    )
    return start, end


def _remarks(row: Row, clock: Clock) -> Iterator[str]:
    if row.done:
        yield "Finished" if row.done == 1 else f"{row.done:.0%} done"
    if row.setup:
        yield f"Needs a set-up of {clock.say_span(row.setup)} first"
    if row.lateness:
        side = "after" if row.lateness > 0 else "before"
        yield f"Ends {clock.say_span(abs(row.lateness))} {side} it is due"
    if isinstance(row.meta, dict):
        told = ((key, value) for key, value in row.meta.items() if isinstance(value, str | int | float))
        yield from (printable(f"{key}: {value}") for key, value in told)
