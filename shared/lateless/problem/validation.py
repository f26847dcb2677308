"""Checks what types cannot: ranges, ids and cycles."""

import math
from collections.abc import Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from lateless.errors import InvalidProblem, LimitExceeded
from lateless.instance.arrays import Floats, Ints, Lists, empty_lists, lists_from_pairs
from lateless.instance.graph import find_cycle, topological_order
from lateless.problem.document import Document, Id, Processor, Task
from lateless.problem.id_index import IdIndex
from lateless.problem.place import Place
from lateless.problem.times import Survey, Times, time_fault
from lateless.text.quoting import listed, plain, quoted, shown, suggestion
from lateless.time.ticks import LARGEST_NUMBER

MOST_PROCESSORS = 1_000_000
_SLOWEST = 1e-9
_CYCLE_SHOWN = 12
_MOST_RUN_TIMES = 50_000_000
_NONE = np.zeros(0)


class Numbers(NamedTuple):
    """Finite and in range, and named as in `Times`. A missing due is NaN."""

    duration: Floats
    release: Floats
    due: Floats
    weight: Floats
    speed: Floats
    available_from: Floats
    durations: Floats = _NONE
    lag: Floats = _NONE
    elapsed_lag: Floats = _NONE
    transfer: Floats = _NONE
    setup: Floats = _NONE
    fixed: Floats = _NONE
    now: Floats = _NONE
    freeze: Floats = _NONE


_NOT_NEGATIVE = ("durations", "transfer", "setup", "now")


class Graph(NamedTuple):
    """Ids as numbers."""

    task_ids: Sequence[Id]
    later: Ints  # of each entry of `after`
    earlier: Ints
    predecessors: Lists
    successors: Lists
    order: Ints
    allowed: Lists
    members: Lists


def processor_ids(document: Document) -> Sequence[Id]:
    given = document.processors
    if given is None:
        raise InvalidProblem(
            'The number of processors is not given. Set "processors", as in -m 4.', field="processors"
        )
    if isinstance(given, str):
        return range(len(document.tasks))
    count = given if isinstance(given, int) else len(given)
    if count < 1:
        raise InvalidProblem(f"There are {count} processors. Give at least one.", field="processors")
    if count > MOST_PROCESSORS:
        raise LimitExceeded(
            f'There are {count:,} processors, but the limit "processors" is {MOST_PROCESSORS:,}.',
            limit="processors",
        )
    if isinstance(given, int):
        return range(count)
    ids = tuple(processor.id for processor in given)
    if repeat := IdIndex(ids).first_repeat():
        raise InvalidProblem(
            f"Two processors have the id {quoted(ids[repeat[1]])}. Give each its own.", field="processors"
        )
    return ids


def read_numbers(document: Document, times: Times, processors: int) -> Numbers:
    tasks = document.tasks
    if isinstance(given := document.processors, tuple):
        speed = _column(given, "speed", [processor.speed for processor in given], _SLOWEST)
        available_from = _column(given, "available_from", times.available_from, 0)
    else:
        available_from = np.zeros(processors)
        speed = available_from + 1
    return Numbers(
        _column(tasks, "duration", times.duration, 0),
        _column(tasks, "release", times.release, 0),
        _column(tasks, "due", times.due, -LARGEST_NUMBER),
        _column(tasks, "weight", [task.weight for task in tasks], 0),
        speed,
        available_from,
        **{
            name: _further(document, name, values)
            for name in Numbers._field_defaults
            if (values := getattr(times, name))
        },
    )


def _further(document: Document, name: str, values: Sequence[Any]) -> Floats:
    column, least = np.array(values, np.float64), 0 if name in _NOT_NEGATIVE else -LARGEST_NUMBER
    for position in np.flatnonzero(~((column >= least) & (column <= LARGEST_NUMBER)))[:1].tolist():
        raise time_fault(document, name, position, f"{_why_outside(values[position], least)}.")
    return column


def speed_classes(speed: Floats, tasks: int) -> tuple[Floats, Ints]:
    """The distinct speeds, slowest first, and each processor's place among them."""
    speeds = np.array(sorted(set(speed.tolist())))
    if len(speeds) * tasks > _MOST_RUN_TIMES:
        raise LimitExceeded(
            f"{tasks:,} tasks on {len(speeds):,} different speeds make more than {_MOST_RUN_TIMES:,} "
            "run times. Round the speeds so that fewer differ.",
            limit="run_times",
        )
    return speeds, speeds.searchsorted(speed)


def _column(items: Sequence[Task | Processor], field: str, values: list[Any], least: float) -> Floats:
    """`values` as an array, with NaN for None."""
    # Most columns hold nothing but their default.
    first = values[0]
    if (first is None or least <= first <= 1) and values[-1] is first and values.count(first) == len(values):
        return np.zeros(len(values)) + (np.nan if first is None else first)
    column = np.array(values, np.float64)
    in_range = (column >= least) & (column <= LARGEST_NUMBER)
    outside = len(values) - np.count_nonzero(in_range)
    if outside and outside != values.count(None):
        position = next(place for place in np.flatnonzero(~in_range).tolist() if values[place] is not None)
        item = items[position]
        place = Place("task" if isinstance(item, Task) else "processor", item.id, position)
        reason = _why_outside(values[position], least)
        raise place.fault(field, f": {field} is {shown(getattr(item, field))}, {reason}.")
    return column


def _why_outside(value: float, least: float) -> str:
    if not math.isfinite(value):
        return "but must be a finite number"
    if value > LARGEST_NUMBER or least < 0:
        return f"which is too large: the limit is {LARGEST_NUMBER:.0e}"
    if least == 0:
        return "but cannot be negative"
    return f"but must be at least {least:g}" if value > 0 else "but must be above 0"


def read_graph(document: Document, found: Survey, processors: Sequence[Id]) -> Graph:
    tasks = document.tasks
    task_ids = [task.id for task in tasks]
    index = IdIndex(task_ids)
    if repeat := index.first_repeat():
        raise Place("task", tasks[repeat[1]].id, repeat[1]).fault(
            "id", " is there twice. Give each task an id of its own."
        )
    later, earlier = _pairs(found.after_lists, index, "after", tasks, found.after)
    predecessors = lists_from_pairs(later, earlier, len(tasks))
    successors = lists_from_pairs(earlier, later, len(tasks))
    order = topological_order(predecessors, successors)
    if len(order) < len(tasks):
        raise _cycle_fault(tasks, find_cycle(predecessors, order))
    groups = document.exclusions
    members = (
        lists_from_pairs(*_pairs(groups, index, "exclusions", tasks), len(groups))
        if groups
        else empty_lists(0)
    )
    allowed = _allowed(tasks, processors)
    if document.processors == "unlimited":
        for position, task in enumerate(tasks):
            if task.allowed or task.durations:
                rest = " names processors, but unlimited ones have no names. List the processors instead."
                raise Place("task", task.id, position).fault("allowed" if task.allowed else "durations", rest)
    return Graph(task_ids, later, earlier, predecessors, successors, order, allowed, members)


def _cycle_fault(tasks: Sequence[Task], cycle: list[int]) -> InvalidProblem:
    place = Place("task", tasks[cycle[0]].id, cycle[0])
    if len(cycle) == 1:
        name = plain(str(place.id), 30)
        return place.fault("after", f" waits for itself, a cycle: {name} → {name}. Remove that link.")
    shortened = len(cycle) > _CYCLE_SHOWN
    names = [plain(str(tasks[task].id), 30) for task in (cycle[:6] + cycle[-3:] if shortened else cycle)]
    if shortened:
        names.insert(6, f"… {len(cycle) - 9:,} more …")
    return InvalidProblem(
        f"These tasks wait for each other: {' → '.join([*names, names[0]])}. Remove one link of this cycle.",
        task=place.id,
        field="after",
        index=cycle[0],
    )


def _allowed(tasks: Sequence[Task], processors: Sequence[Id]) -> Lists:
    allowed = [task.allowed for task in tasks]
    if allowed.count(None) == len(tasks):
        return empty_lists(len(tasks))
    if () in allowed:
        position = allowed.index(())
        raise Place("task", tasks[position].id, position).fault(
            "allowed", " is allowed on no processor. Name one, or leave allowed out to allow all."
        )
    pairs = _pairs([ids or () for ids in allowed], IdIndex(processors), "allowed", tasks)
    return lists_from_pairs(*pairs, len(tasks))


def _pairs(
    lists: Sequence[Sequence[Any]],
    index: IdIndex,
    field: str,
    tasks: Sequence[Task],
    names: Sequence[Id] = (),
) -> tuple[Ints, Ints]:
    """For every id in `lists`, the list that names it and its place in `index`."""
    names = names or list(chain.from_iterable(lists))
    if not names:
        return np.zeros(0, np.int64), np.zeros(0, np.int64)
    owner = np.arange(len(lists)).repeat(np.fromiter(map(len, lists), np.int64, len(lists)))
    places = index.places(names)
    if places[unknown := int(places.argmin())] < 0:
        raise _unknown_id(names[unknown], int(owner[unknown]), index.ids, field, tasks)
    return owner, places


def no_processor(name: Id, ids: Sequence[Id]) -> str:
    """The end of a sentence that names a processor which there is not."""
    known = f"numbered 0 to {len(ids) - 1}" if isinstance(ids, range) else listed(ids)
    hint = f" The processors are {known}."
    hint = suggestion(name, ids, hint) if isinstance(name, str) and not isinstance(ids, range) else hint
    return f"{quoted(name)}, which is not a processor.{hint}"


def _unknown_id(name: Id, owner: int, ids: Sequence[Id], field: str, tasks: Sequence[Task]) -> InvalidProblem:
    if field == "allowed":
        return Place("task", tasks[owner].id, owner).fault(field, f" is allowed on {no_processor(name, ids)}")
    own_id = tasks[owner].id if field == "after" else None
    hint = suggestion(name, (id for id in ids if id != own_id)) if isinstance(name, str) else ""
    if field == "after":
        rest = f" comes after {quoted(name)}, which is not a task.{hint}"
        return Place("task", own_id, owner).fault(field, rest)
    return InvalidProblem(
        f"exclusions: group {owner + 1} names {quoted(name)}, which is not a task.{hint}", field=field
    )
