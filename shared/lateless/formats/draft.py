"""What every reader returns, and its way to a `Problem`."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, repeat
from typing import Any, NamedTuple

from lateless.errors import InvalidProblem
from lateless.formats.options import READER_OPTIONS, Reading
from lateless.limits import UNLIMITED, Limits
from lateless.problem import Problem

# A task's meta lies within the document, its list of tasks and the task.
_META_DEPTH = 3
_LISTS_OF_A_TASK = ("after", "allowed", "durations", "uses")


class Draft(NamedTuple):
    """A problem document that is not validated yet."""

    document: Any
    warnings: Sequence[str] = ()
    rows: Sequence[int] = ()  # where each task stands in its file
    used: Sequence[str] = ()  # the options that the reader has applied
    most_values: int | None = None  # no more are in the document; where that is few, links need no count


def to_problem(draft: Draft, reading: Reading, limits: Limits) -> Problem:
    if reading.windows and "windows" not in draft.used:
        raise InvalidProblem("windows is only for .stg files. Leave it out.", field="windows")
    overrides = {name: value for name, value in reading.overrides.items() if name not in draft.used}
    if limits is not UNLIMITED and isinstance(draft.document, dict):
        _require_size(draft, overrides, limits)
    try:
        problem = Problem.from_dict(draft.document, **overrides)
    except InvalidProblem as error:
        if error.index is not None and draft.rows:
            error.row = draft.rows[error.index]
        raise
    unused = [
        f"{option.flag} has no effect on this kind of input."
        for option in READER_OPTIONS
        if getattr(reading, option.name, None) not in (None, False, {}, ()) and option.name not in draft.used
    ]
    problem.warnings = (*draft.warnings, *unused, *problem.warnings)
    return problem


def _require_size(draft: Draft, overrides: dict[str, Any], limits: Limits) -> None:
    """Comes before validation, so any part may have any type."""
    processors = overrides.get("processors", draft.document.get("processors"))
    limits.require("processors", int(processors) if _is_count(processors) else len(_items(processors)))
    for field, limit in (("resources", "processors"), ("setups", "processors"), ("baseline", "tasks")):
        limits.require(limit, len(_items(overrides.get(field, draft.document.get(field)))))
    limits.require("tasks", len(tasks := _items(draft.document.get("tasks"))))
    if not set(map(type, tasks)) <= {dict}:
        tasks = [task for task in tasks if type(task) is dict]
    if draft.most_values is None or draft.most_values > limits.arcs:
        own = (filter(None, map(dict.get, tasks, repeat(field))) for field in _LISTS_OF_A_TASK)
        lists = chain(*own, _lists_of_the_plan(draft.document | overrides))
        limits.require("arcs", sum(len(each) for each in lists if type(each) in (list, tuple, dict)))
    level, depth = [task["meta"] for task in tasks if "meta" in task], _META_DEPTH
    while level := [value for value in level if isinstance(value, dict | list)]:
        limits.require("nesting", depth := depth + 1)
        level = list(
            chain.from_iterable(value.values() if isinstance(value, dict) else value for value in level)
        )


def _lists_of_the_plan(document: Mapping[str, Any]) -> Iterator[Any]:
    """Exclusion groups, the rows of set-up matrices, and the exceptions of every calendar."""
    yield from _items(document.get("exclusions"))
    for setup in _items(document.get("setups")):
        yield from _items(_member(setup, "matrix"))
        yield from (_member(setup, name) for name in ("processors", "families", "first"))
    for holder in (document, *_items(document.get("processors")), *_items(document.get("resources"))):
        yield from (_member(_member(holder, "calendar"), name) for name in ("off", "extra"))


def _member(holder: Any, name: str) -> Any:
    """An override is a struct already."""
    return holder.get(name) if isinstance(holder, Mapping) else getattr(holder, name, None)


def _is_count(value: Any) -> bool:
    return isinstance(value, int | float) and abs(value) < 2**63


def _items(value: Any) -> Sequence[Any]:
    return value if isinstance(value, list | tuple) else ()
