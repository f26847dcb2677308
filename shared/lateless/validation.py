"""Checks what types cannot: ranges, ids and cycles."""

from collections.abc import Sequence
from difflib import get_close_matches
from itertools import chain

import numpy as np

from lateless.arrays import Floats, Ints, Lists, empty_lists, lists_from_pairs
from lateless.document import Document, Id, Processor, Task
from lateless.encoding import Links, Numbers
from lateless.errors import InvalidProblem
from lateless.graph import find_cycle, topological_order
from lateless.ticks import LARGEST_NUMBER

MOST_PROCESSORS = 1_000_000


def processor_ids(document: Document) -> Sequence[Id]:
    given = document.processors
    count = given if isinstance(given, int) else len(given or ())
    if not 1 <= count <= MOST_PROCESSORS:
        raise InvalidProblem(f"Give between 1 and {MOST_PROCESSORS:,} processors.", field="processors")
    return [processor.id for processor in given] if isinstance(given, tuple) else range(count)


def read_numbers(document: Document, processors: int) -> Numbers:
    tasks = document.tasks
    speed, available_from = np.ones(processors), np.zeros(processors)
    if isinstance(given := document.processors, tuple):
        speed = _column(given, "speed", [p.speed for p in given], 1e-9)
        available_from = _column(given, "available_from", [p.available_from for p in given], 0)
    return Numbers(
        _column(tasks, "duration", [task.duration for task in tasks], 0),
        _column(tasks, "release", [task.release for task in tasks], 0),
        _column(tasks, "due", [task.due for task in tasks], -LARGEST_NUMBER),
        _column(tasks, "weight", [task.weight for task in tasks], 0),
        speed,
        available_from,
    )


def _column(
    items: Sequence[Task | Processor], field: str, values: list[float | None], least: float
) -> Floats:
    column = np.array(values, np.float64)
    in_range = (column >= least) & (column <= LARGEST_NUMBER)
    if len(values) - np.count_nonzero(in_range) != (0 if in_range.all() else values.count(None)):
        index = next(i for i in np.flatnonzero(~in_range).tolist() if values[i] is not None)
        item = items[index]
        raise InvalidProblem(
            f'"{item.id}": {field} is {values[index]}, but must be between {least:g} and {LARGEST_NUMBER:g}.',
            task=item.id if isinstance(item, Task) else None,
            field=field,
        )
    return column


def read_links(document: Document, processors: Sequence[Id]) -> Links:
    tasks = document.tasks
    index = _index([task.id for task in tasks], "task")
    later, earlier = _resolve(tasks, [task.after for task in tasks], index, "after")
    predecessors = lists_from_pairs(later, earlier, len(tasks))
    successors = lists_from_pairs(earlier, later, len(tasks))
    order = topological_order(predecessors, successors)
    if len(order) < len(tasks):
        cycle = [tasks[task].id for task in find_cycle(predecessors, order)]
        shown = " → ".join(map(str, [*cycle, cycle[0]]))
        raise InvalidProblem(
            f"These tasks wait for each other: {shown}. Remove one of the links.",
            task=cycle[0],
            field="after",
        )
    groups = document.exclusions
    members = lists_from_pairs(*_resolve(None, groups, index, "exclusions"), len(groups))
    return Links(predecessors, successors, order, _allowed(tasks, processors), members)


def _allowed(tasks: Sequence[Task], processors: Sequence[Id]) -> Lists:
    allowed = [task.allowed for task in tasks]
    if allowed.count(None) == len(tasks) and isinstance(processors, range):
        return empty_lists(len(tasks))
    if () in allowed:
        task = tasks[allowed.index(())]
        raise InvalidProblem(f'task "{task.id}" is allowed on no processor.', task=task.id, field="allowed")
    index = _index(processors, "processor")
    return lists_from_pairs(*_resolve(tasks, [ids or () for ids in allowed], index, "allowed"), len(tasks))


def _index(ids: Sequence[Id], kind: str) -> dict[Id, int]:
    index = dict(zip(ids, range(len(ids)), strict=True))
    # 7 and "7" would be one id in a table or a chart.
    if len(index) < len(ids) or (len(set(map(type, ids))) > 1 and len(set(map(str, ids))) < len(ids)):
        seen = set()
        for name in ids:
            if str(name) in seen:
                raise InvalidProblem(
                    f'Two {kind}s have the id "{name}".', task=name if kind == "task" else None, field="id"
                )
            seen.add(str(name))
    return index


def _resolve(
    tasks: Sequence[Task] | None, lists: Sequence[Sequence[Id]], index: dict[Id, int], field: str
) -> tuple[Ints, Ints]:
    """For every id in `lists`, the list that names it and its place in `index`."""
    if not any(lists):
        return np.zeros(0, np.int64), np.zeros(0, np.int64)
    owner = np.arange(len(lists)).repeat(np.fromiter(map(len, lists), np.int64, len(lists)))
    try:
        return owner, np.fromiter(map(index.__getitem__, chain.from_iterable(lists)), np.int64, len(owner))
    except KeyError:
        by_text = {str(name): place for name, place in index.items()}
    for position, name in enumerate(chain.from_iterable(lists)):
        if str(name) not in by_text:
            task = tasks[owner[position]].id if tasks else None
            near = get_close_matches(str(name), list(by_text)[:5000], 1)
            hint = f' Did you mean "{near[0]}"?' if near else ""
            raise InvalidProblem(
                f'task "{task}": {field} names unknown "{name}".{hint}', task=task, field=field
            )
    return owner, np.array([by_text[str(name)] for name in chain.from_iterable(lists)], np.int64)
