"""What every reader returns, and its way to a `Problem`."""

from collections.abc import Mapping, Sequence
from itertools import chain
from typing import Any, NamedTuple

from lateless.errors import InvalidProblem
from lateless.formats.options import READER_OPTIONS, Reading
from lateless.limits import UNLIMITED, Limits
from lateless.problem import Problem

# A task's meta lies within the document, its list of tasks and the task.
_META_DEPTH = 3


class Draft(NamedTuple):
    """A problem document that is not validated yet."""

    document: Any
    warnings: Sequence[str] = ()
    rows: Sequence[int] = ()  # where each task stands in its file
    used: Sequence[str] = ()  # the options that the reader has applied
    most_values: int | None = None  # no more are in the document; where that is few, links need no count
    hints: Mapping[str, str] = {}  # by field: a sentence on an unused column that may hold it


def to_problem(draft: Draft, reading: Reading, limits: Limits) -> Problem:
    if reading.windows and "windows" not in draft.used:
        raise InvalidProblem("windows is only for .stg files. Leave it out.", field="windows")
    overrides = {name: value for name, value in reading.overrides.items() if name not in draft.used}
    if limits is not UNLIMITED and isinstance(draft.document, dict):
        _require_size(draft, overrides.get("processors", draft.document.get("processors")), limits)
    try:
        problem = Problem.from_dict(draft.document, **overrides)
    except InvalidProblem as error:
        if error.index is not None and draft.rows:
            error.row = draft.rows[error.index]
        if error.field == "start" and "start" not in overrides:
            error.args = (f"{error}{draft.hints.get('release', '')}",)
        raise
    unused = [
        f"{option.flag} has no effect on this kind of input."
        for option in READER_OPTIONS
        if getattr(reading, option.name, None) and option.name not in draft.used
    ]
    problem.warnings = (*draft.warnings, *unused, *problem.warnings)
    return problem


def _require_size(draft: Draft, processors: Any, limits: Limits) -> None:
    """Comes before validation, so any part may have any type."""
    limits.require("processors", int(processors) if _is_count(processors) else len(_items(processors)))
    limits.require("tasks", len(tasks := _items(draft.document.get("tasks"))))
    if not set(map(type, tasks)) <= {dict}:
        tasks = [task for task in tasks if type(task) is dict]
    if draft.most_values is None or draft.most_values > limits.arcs:
        lists = (task[field] for task in tasks for field in ("after", "allowed") if field in task)
        groups = _items(draft.document.get("exclusions"))
        limits.require("arcs", sum(len(ids) for ids in chain(lists, groups) if type(ids) is list))
    level, depth = [task["meta"] for task in tasks if "meta" in task], _META_DEPTH
    while level := [value for value in level if isinstance(value, dict | list)]:
        limits.require("nesting", depth := depth + 1)
        level = list(
            chain.from_iterable(value.values() if isinstance(value, dict) else value for value in level)
        )


def _is_count(value: Any) -> bool:
    return isinstance(value, int | float) and abs(value) < 2**63


def _items(value: Any) -> Sequence[Any]:
    return value if isinstance(value, list | tuple) else ()
