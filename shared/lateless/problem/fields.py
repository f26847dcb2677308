"""Converts a document one field at a time: slower than msgspec, but it takes more and explains more."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any, TypeVar, get_args

import msgspec
from msgspec import Struct

from lateless.errors import InvalidProblem
from lateless.problem.document import (
    AlgorithmName,
    DateOrder,
    Document,
    Id,
    Objective,
    Options,
    Processor,
    Rule,
    Task,
)
from lateless.problem.place import OPTIONS, PROBLEM, Place
from lateless.problem.scalars import plain_scalar
from lateless.text.quoting import nearest, quoted, shown, suggestion
from lateless.time.durations import SECONDS, parse_duration, unit_named

S = TypeVar("S", bound=Struct)

# Other tools' names for our fields, which no likeness of spelling would find.
_OTHER_NAMES = {
    "id": "name task key",
    "duration": "length time runtime processing_time cost",
    "release": "ready release_time earliest_start start",
    "due": "deadline due_date",
    "after": "depends_on dependencies deps predecessors parents needs requires",
    "allowed": "machines processors processor",
    "weight": "priority",
    "tasks": "jobs",
    "processors": "machines workers cores m",
    "time_limit": "timeout",
}


class _Wrong(Exception):
    """The rest of a sentence that begins with a field's name."""


def convert_struct(given: Any, kind: type[S], place: Place) -> S:
    if isinstance(given, kind):
        given = msgspec.structs.asdict(given)
    if not isinstance(given, Mapping):
        raise place.fault(None, f" is {shown(given)}, but must be an object with {_NEEDED[kind]}.")
    if kind is Task or kind is Processor:
        place = place._replace(id=_id_if_any(given.get("id")))
    values = {}
    for name, value in given.items():
        if name not in kind.__struct_fields__:
            raise unknown_field(name, kind.__struct_fields__, place)
        if (value := convert_field(name, value, place)) is not None:
            values[name] = value
    for name in kind.__struct_fields__[: len(kind.__struct_fields__) - len(kind.__struct_defaults__)]:
        if name not in values:
            raise place.fault(name, f" has no {name}.")
    return kind(**values)


def convert_field(name: str, value: Any, place: Place) -> Any:
    if name == "meta" or (value := plain_scalar(value)) is None:
        return value
    try:
        return _CONVERTERS[name](value)
    except _Wrong as wrong:
        if place is PROBLEM:
            raise InvalidProblem(f"{name} {wrong}", field=name) from None
        raise place.fault(name, f": {name} {wrong}") from None


def unknown_field(name: Any, known: Iterable[str], place: Place) -> InvalidProblem:
    known = tuple(known)
    text = name if isinstance(name, str) else shown(name)
    meant = next((field for field in known if text.lower() in _OTHER_NAMES.get(field, "").split()), None)
    if place is PROBLEM and text in Options.__struct_fields__:
        hint = 'It belongs in "options".'
    elif meant := meant or nearest(text, known):
        hint = f'Did you mean "{meant}"?'
    elif place.kind == "task":
        hint = f'Put your own data in "meta". The fields are {", ".join(known)}.'
    else:
        hint = f"The known ones are {', '.join(known)}."
    field = quoted(text)[1:-1]
    if place is OPTIONS:
        return InvalidProblem(f"There is no option {quoted(text)}. {hint}", field=field)
    return place.fault(field, f" has an unknown field {quoted(text)}. {hint}")


def _must_be(value: Any, wanted: str) -> _Wrong:
    return _Wrong(f"is {shown(value)}, but must be {wanted}.")


def _text(value: Any) -> str:
    if not isinstance(value, str):
        raise _must_be(value, "text")
    try:
        value.encode()
    except UnicodeEncodeError:
        raise _must_be(value, "valid Unicode") from None
    return value


def _whole(value: Any, least: int = -(2**63), wanted: str = "a whole number") -> int:
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if type(value) is not int:
        raise _must_be(value, wanted)
    if not least <= value < 2**63:
        raise _must_be(value, f"{wanted} that fits 64 bits" if abs(value) >= 2**63 else f"at least {least}")
    return value


def _id(value: Any) -> Id:
    if isinstance(value, float):
        raise _must_be(value, "text or a whole number")
    return _text(value) if isinstance(value, str) else _whole(value, wanted="text or a whole number")


def _id_if_any(value: Any) -> Id | None:
    try:
        return _id(plain_scalar(value))
    except _Wrong:
        return None


def _number(value: Any) -> int | float:
    if type(value) not in (int, float):
        raise _must_be(value, "a number")
    if isinstance(value, int) and not -(2**63) <= value < 2**63:
        raise _Wrong(f"is {shown(value)}, which is too large.")
    return value


def _time(value: Any) -> int | float | str:
    return _text(value) if isinstance(value, str) else _number(value)


def _time_limit(value: Any) -> float:
    seconds = parse_duration(value) if isinstance(value, str) else value
    if seconds is None or type(seconds) not in (int, float) or not 0 <= seconds <= 1e9:
        raise _must_be(value, "a number of seconds between 0 and 1e9")
    return float(seconds)


def _choice(choices: tuple[str, ...], value: Any) -> str:
    if isinstance(value, str) and value in choices:
        return value
    hint = suggestion(value, choices) if isinstance(value, str) else ""
    raise _Wrong(
        f"is {shown(value)}, but must be {'one of ' * (len(choices) > 1)}{', '.join(choices)}.{hint}"
    )


def _unit(value: Any) -> str:
    return (isinstance(value, str) and unit_named(value)) or _choice(tuple(SECONDS), value)


def _items(value: Any, wanted: str) -> Iterable[Any]:
    if isinstance(value, str | bytes | Mapping) or not isinstance(value, Iterable):
        raise _must_be(value, wanted)
    return value


def _ids(value: Any) -> tuple[Id, ...]:
    items = _items(value, "a list of ids")
    try:
        return tuple(_id(plain_scalar(item)) for item in items)
    except _Wrong as wrong:
        raise _Wrong(f"has an entry that {wrong}") from None


def _groups(value: Any) -> tuple[tuple[Id, ...], ...]:
    groups = _items(value, "a list of groups, each a list of task ids")
    try:
        return tuple(map(_ids, groups))
    except _Wrong as wrong:
        raise _Wrong(f"has a group that {wrong}") from None


def _task(given: Any, position: int) -> Task:
    try:
        task = msgspec.convert(msgspec.structs.asdict(given) if isinstance(given, Task) else given, Task)
        # Fails for what msgspec lets through: lone surrogates and subclasses of str.
        msgspec.msgpack.encode((task.id, task.duration, task.release, task.due, task.after, task.allowed))
    except (TypeError, ValueError, msgspec.MsgspecError):
        return convert_struct(given, Task, Place("task", None, position))
    return task


def _tasks(value: Any) -> tuple[Task, ...]:
    return tuple(_task(task, position) for position, task in enumerate(_items(value, "a list of tasks")))


def _processors(value: Any) -> int | tuple[Processor, ...]:
    wanted = 'a count, or a list such as [{"id": "a"}, {"id": "b", "speed": 2}]'
    if isinstance(value, int | float):
        return _whole(value, wanted=wanted)
    return tuple(
        convert_struct(processor, Processor, Place("processor", None, position))
        for position, processor in enumerate(_items(value, wanted))
    )


_NEEDED: dict[type, str] = {
    Document: '"tasks" and "processors"',
    Task: 'an "id" and a "duration"',
    Processor: 'an "id"',
    Options: 'names such as "time_limit"',
}

_CONVERTERS: dict[str, Callable[[Any], Any]] = {
    "id": _id,
    "duration": _time,
    "release": _time,
    "due": _time,
    "weight": _number,
    "after": _ids,
    "allowed": _ids,
    "speed": _number,
    "available_from": _time,
    "algorithm": partial(_choice, get_args(AlgorithmName)),
    "rule": partial(_choice, get_args(Rule)),
    "iterations": partial(_whole, least=0),
    "time_limit": _time_limit,
    "seed": _whole,
    "target": _time,
    "tie_break": partial(_choice, ("makespan",)),
    "tasks": _tasks,
    "processors": _processors,
    "objective": partial(_choice, get_args(Objective)),
    "exclusions": _groups,
    "options": lambda value: convert_struct(value, Options, OPTIONS),
    "start": _text,
    "timezone": _text,
    "unit": _unit,
    "date_order": partial(_choice, get_args(DateOrder)),
}
