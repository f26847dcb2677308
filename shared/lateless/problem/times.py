"""Collects every time of a document into columns, and finds the way back to where one stood."""

from collections.abc import Callable, Iterator, Sequence
from itertools import chain, islice
from typing import Any, NamedTuple

from msgspec.structs import replace

from lateless.problem.document import Calendar, Document, Id, Link, Processor, Setup, Task, as_calendar
from lateless.problem.place import PROBLEM, Place
from lateless.text.quoting import quoted, shown


class Times(NamedTuple):
    """A list for each kind of time, in the order of the document."""

    duration: list[Any]
    release: list[Any]
    due: list[Any]
    available_from: list[Any]
    durations: Sequence[Any] = ()
    lag: Sequence[Any] = ()
    elapsed_lag: Sequence[Any] = ()
    transfer: Sequence[Any] = ()
    setup: Sequence[Any] = ()  # table by table: the matrix, `first` and `default`
    fixed: Sequence[Any] = ()
    now: Sequence[Any] = ()
    freeze: Sequence[Any] = ()
    exception_from: Sequence[Any] = ()  # calendar by calendar: `off`, then `extra`
    exception_to: Sequence[Any] = ()


SPANS = ("duration", "durations", "lag", "elapsed_lag", "transfer", "setup")
# These count real time, whatever the plan's calendar.
ELAPSED = ("elapsed_lag", "exception_from", "exception_to")
# A date without an hour is here the end of its day.
DAY_ENDS = ("due", "exception_to")


class Survey(NamedTuple):
    """Where a document goes beyond durations, releases, dues and plain links."""

    after_lists: list[Sequence[Id | Link]]  # by task
    after: list[Id]  # the earlier task of every link
    links: Sequence[Link]  # those that are objects
    link_places: Sequence[int]  # their places in `after`
    special: Sequence[int]  # the tasks with durations, uses, done or fixed
    calendars: Sequence[tuple[Place, Calendar]]  # each distinct one, with its first holder
    is_wide: bool


def survey(document: Document) -> Survey:
    tasks = document.tasks
    after_lists = [task.after for task in tasks]
    after: list[Any] = list(chain.from_iterable(after_lists))
    places = (
        [at for at, link in enumerate(after) if type(link) is Link] if Link in set(map(type, after)) else []
    )
    links = [after[place] for place in places]
    for place, link in zip(places, links, strict=True):
        after[place] = link.task
    special = [
        position
        for position, task in enumerate(tasks)
        if task.durations is not None or task.uses or task.done is not None or task.fixed
    ]
    calendars: dict[Calendar, Place] = {}
    for holder, given in given_calendars(document):
        calendars.setdefault(as_calendar(given), holder)
    beyond = (document.now, document.baseline, document.freeze)
    is_wide = (
        bool(links or special or calendars or document.resources or document.setups)
        or document.processors == "unlimited"
        or beyond != (None, None, None)
    )
    holders = [(holder, each) for each, holder in calendars.items()]
    return Survey(after_lists, after, links, places, special, holders, is_wide)


def listed_processors(document: Document) -> tuple[Processor, ...]:
    return document.processors if isinstance(document.processors, tuple) else ()


def given_calendars(document: Document) -> Iterator[tuple[Place, str | Calendar]]:
    if document.calendar is not None:
        yield PROBLEM, document.calendar
    for kind, holders in (("processor", listed_processors(document)), ("resource", document.resources)):
        for each in holders:
            if each.calendar is not None:
                yield Place(kind, each.id), each.calendar


def collect_times(document: Document, found: Survey) -> Times:
    tasks = document.tasks
    times = Times(
        [task.duration for task in tasks],
        [task.release for task in tasks],
        [task.due for task in tasks],
        [processor.available_from for processor in listed_processors(document)],
    )
    if found.is_wide:
        special = [tasks[position] for position in found.special]
        for position, task in zip(found.special, special, strict=True):
            # A finished task needs no duration, as nothing is left of it.
            if task.durations is not None or (task.duration is None and task.done == 1):
                times.duration[position] = 0
        pairs = [pair for holder, calendar in found.calendars for _, pair in _exceptions(holder, calendar)]
        times = times._replace(
            durations=[time for task in special if task.durations for time in task.durations.values()],
            lag=[link.lag for link in found.links if not link.elapsed],
            elapsed_lag=[link.lag for link in found.links if link.elapsed],
            transfer=[link.transfer for link in found.links],
            setup=list(chain.from_iterable(map(_setup_times, document.setups))),
            fixed=[task.fixed.start for task in special if task.fixed],
            now=[] if document.now is None else [document.now],
            freeze=[] if document.freeze is None else [document.freeze],
            exception_from=[pair[0] for pair in pairs],
            exception_to=[pair[1] for pair in pairs],
        )
    # The first test is several times quicker.
    if not all(times.duration) and None in times.duration:
        position = times.duration.index(None)
        raise Place("task", tasks[position].id, position).fault("duration", " has no duration.")
    return times


def _setup_times(table: Setup) -> Iterator[Any]:
    return chain(*(table.matrix or ()), table.first or (), [table.default])


def _exceptions(holder: Place, calendar: Calendar) -> Iterator[tuple[str, Sequence[Any]]]:
    for field, entries in (("off", calendar.off), ("extra", calendar.extra)):
        for entry in entries:
            if not isinstance(entry, str) and len(entry) != 2:
                raise holder.fault(
                    "calendar",
                    f": an entry of the calendar's {field} has {len(entry)} parts, "
                    "but must be a date or a pair [from, to].",
                )
            yield field, (entry, entry) if isinstance(entry, str) else entry


def with_further_times(
    tasks: Sequence[Task], times: Times, number: Callable[[float], float]
) -> tuple[Task, ...]:
    """The tasks with the times of their links, `durations` and `fixed` taken from the columns."""
    columns = (times.durations, times.lag, times.elapsed_lag, times.transfer, times.fixed)
    durations, lag, elapsed_lag, transfer, fixed = (map(number, column) for column in columns)

    def timed(link: Id | Link) -> Id | Link:
        if not isinstance(link, Link):
            return link
        return replace(link, lag=next(elapsed_lag if link.elapsed else lag), transfer=next(transfer))

    return tuple(
        replace(
            task,
            duration=None if task.durations else task.duration,
            durations=task.durations and {name: next(durations) for name in task.durations},
            after=tuple(map(timed, task.after)),
            fixed=task.fixed and replace(task.fixed, start=next(fixed)),
        )
        for task in tasks
    )


def time_fault(
    document: Document, column: str, position: int, rest: str, blamed: str | None = None
) -> Exception:
    """The error about one time. `rest` goes on from its value."""
    place, field, name, value = next(islice(_origins(document, column), position, None))
    return place.fault(blamed or field, f": {name} is {shown(value)}, {rest}")


def _origins(document: Document, column: str) -> Iterator[tuple[Place, str, str, Any]]:
    """For each time of a column: its holder, its field, what to call it and what was written."""
    tasks = ((Place("task", task.id, position), task) for position, task in enumerate(document.tasks))
    if column in ("duration", "release", "due"):
        yield from ((place, column, column, getattr(task, column)) for place, task in tasks)
    elif column == "available_from":
        for each in listed_processors(document):
            yield Place("processor", each.id), column, column, each.available_from
    elif column == "durations":
        for place, task in tasks:
            for name, time in (task.durations or {}).items():
                yield place, column, f"the duration on {quoted(name)}", time
    elif column in ("lag", "elapsed_lag", "transfer"):
        field = column.removeprefix("elapsed_")
        for place, task in tasks:
            for link in task.after:
                if isinstance(link, Link) and (field == "transfer" or link.elapsed == (column != field)):
                    yield place, "after", f"the {field} after {quoted(link.task)}", getattr(link, field)
    elif column == "setup":
        for position, table in enumerate(document.setups):
            place = Place("set-up table", None, position)
            yield from ((place, "setups", "a time", time) for time in _setup_times(table))
    elif column == "fixed":
        yield from (
            (place, column, "the fixed start", task.fixed.start) for place, task in tasks if task.fixed
        )
    elif column.startswith("exception"):
        for holder, calendar in survey(document).calendars:
            for field, pair in _exceptions(holder, calendar):
                yield holder, "calendar", f"an entry of the calendar's {field}", pair[column in DAY_ENDS]
    else:
        yield PROBLEM, column, column, getattr(document, column)
