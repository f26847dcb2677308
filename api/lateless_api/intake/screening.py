"""Tells at a glance that a small problem of the usual kind is valid.

Validation builds arrays, and for a few tasks that costs about as much as solving them. The worker
builds them in any case, so for a batch the gateway need only be sure that it will succeed. Nothing
is refused here: what does not pass goes to the full validation, which has the messages.
"""

from collections.abc import Mapping
from typing import Any

from lateless.errors import LatelessError
from lateless.limits import Limits
from lateless.problem.conversion import overridden, to_document
from lateless.problem.document import Document, Link, Task

# Within these, sums of times stay far below 2**61 even when they are counted in millionths.
MOST_TASKS = 200
MOST_PROCESSORS = 1000
LARGEST_NUMBER = 10**6


def surely_valid(data: Any, overrides: Mapping[str, Any], limits: Limits) -> Document | None:
    """The document that `formats.from_document` would accept, or None if that takes a closer look."""
    tasks = data.get("tasks") if isinstance(data, dict) else None
    if not (isinstance(tasks, list) and 0 < len(tasks) <= min(MOST_TASKS, limits.tasks)):
        return None
    try:
        document = overridden(to_document(data), overrides)
    except LatelessError:
        return None
    usual = _has_usual_frame(document, limits) and all(map(_is_usual, document.tasks))
    return document if usual and _links_point_back(document.tasks, limits) else None


def _has_usual_frame(document: Document, limits: Limits) -> bool:
    processors, options = document.processors, document.options
    return (
        document == Document(document.tasks, processors, document.objective, options=options)
        and isinstance(processors, int)
        and 0 < processors <= min(MOST_PROCESSORS, limits.processors)
        and options.algorithm in ("auto", "greedy")
        and (options.target is None or _within(options.target, -LARGEST_NUMBER))
        and (document.objective != "max_lateness" or any(task.due is not None for task in document.tasks))
    )


def _is_usual(task: Task) -> bool:
    return (
        task == Task(task.id, task.duration, task.release, task.due, task.weight, task.after)
        and _within(task.duration, 0)
        and _within(task.release, 0)
        and _within(task.weight, 0)
        and (task.due is None or _within(task.due, -LARGEST_NUMBER))
    )


def _within(value: Any, least: int) -> bool:
    return isinstance(value, int | float) and least <= value <= LARGEST_NUMBER


def _links_point_back(tasks: tuple[Task, ...], limits: Limits) -> bool:
    """Then every link names a task, and there is no cycle. 7 and "7" are one id."""
    earlier: set[str] = set()
    links = 0
    for task in tasks:
        if Link in map(type, task.after) or not earlier.issuperset(map(str, task.after)):
            return False
        earlier.add(str(task.id))
        links += len(task.after)
    return len(earlier) == len(tasks) and links <= limits.arcs
