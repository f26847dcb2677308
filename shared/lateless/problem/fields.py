"""Converts a document one field at a time: slower than msgspec, but it takes more and explains more."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from functools import partial
from typing import Any, TypeVar, get_args

import msgspec
from msgspec import Struct

from lateless.errors import InvalidProblem
from lateless.problem.document import (
    AlgorithmName,
    Calendar,
    DateOrder,
    Document,
    Fixed,
    Id,
    Link,
    LinkType,
    Objective,
    Options,
    Placement,
    Processor,
    Resource,
    Rule,
    Setup,
    Task,
    TieBreak,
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
    if kind in (Task, Processor, Resource):
        place = place._replace(id=_id_if_any(given.get("id")))
    values = {}
    for name, value in given.items():
        if name not in kind.__struct_fields__:
            raise unknown_field(name, kind.__struct_fields__, place)
        if (value := convert_field(name, value, place, kind)) is not None:
            values[name] = value
    for name in kind.__struct_fields__[: len(kind.__struct_fields__) - len(kind.__struct_defaults__)]:
        if name not in values:
            raise place.fault(name, f" has no {name}.")
    return kind(**values)


def convert_field(name: str, value: Any, place: Place, owner: type = Document) -> Any:
    if name == "meta" or (value := plain_scalar(value)) is None:
        return value
    try:
        if name in _PARTS:
            return _PARTS[name](value, place)
        return _OWN_CONVERTERS.get((owner, name), _CONVERTERS[name])(value)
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
    return _each(_id, "a list of ids", value)


def _groups(value: Any) -> tuple[tuple[Id, ...], ...]:
    groups = _items(value, "a list of groups, each a list of task ids")
    try:
        return tuple(map(_ids, groups))
    except _Wrong as wrong:
        raise _Wrong(f"has a group that {wrong}") from None


def _task(given: Any, position: int) -> Task:
    try:
        task = msgspec.convert(msgspec.structs.asdict(given) if isinstance(given, Task) else given, Task)
        # Fails for what msgspec lets through: lone surrogates, subclasses of str and structs taken on trust.
        packed = msgspec.msgpack.encode(msgspec.structs.replace(task, meta=None))
        if task.fixed or Link in map(type, task.after):
            msgspec.msgpack.decode(packed, type=Task)
    except (TypeError, ValueError, msgspec.MsgspecError):
        return convert_struct(given, Task, Place("task", None, position))
    return task


def _flag(value: Any) -> bool:
    if not isinstance(value, bool):
        raise _must_be(value, "true or false")
    return value


def _each(convert: Callable[[Any], Any], wanted: str, value: Any) -> tuple[Any, ...]:
    items = _items(value, wanted)
    try:
        return tuple(convert(plain_scalar(item)) for item in items)
    except _Wrong as wrong:
        raise _Wrong(f"has an entry that {wrong}") from None


_times = partial(_each, _time, "a list of times")


def _exception(value: Any) -> Any:
    return _text(value) if isinstance(value, str) else _each(_time, "a date or a pair [from, to]", value)


def _by_id(convert: Callable[[Any], Any], wanted: str, value: Any) -> dict[str, Any]:
    if not isinstance(value, Mapping):
        raise _must_be(value, wanted)
    return dict(zip(map(str, _ids(value.keys())), _each(convert, wanted, value.values()), strict=True))


def _part(kind: type[S], name: str, value: Any, place: Place) -> S:
    """An object within a task, a processor or the problem. Errors begin with that."""
    try:
        return convert_struct(value, kind, Place(name))
    except InvalidProblem as error:
        raise place.fault(error.field, f": {error}") from None


def _after(value: Any, place: Place) -> tuple[Id | Link, ...]:
    def entry(item: Any) -> Id | Link:
        return _part(Link, "a link", item, place) if isinstance(item, Mapping | Link) else _id(item)

    return _each(entry, "a list of ids", value)


def _calendar(value: Any, place: Place) -> str | Calendar:
    return _text(value) if isinstance(value, str) else _part(Calendar, "the calendar", value, place)


def _structs(kind: type[S], name: str, value: Any) -> tuple[S, ...]:
    items = _items(value, f"a list of objects, each with {_NEEDED[kind]}")
    return tuple(
        convert_struct(item, kind, Place(name, None, position)) for position, item in enumerate(items)
    )


def _baseline(value: Any) -> tuple[Placement, ...]:
    """The rows of a schedule, or a result that holds them."""
    with suppress(TypeError, KeyError, IndexError):
        value = value["schedule"]
    rows = []
    for position, row in enumerate(_items(value, "the schedule of an earlier result")):
        fields = msgspec.structs.asdict(row) if isinstance(row, Struct) else row
        if isinstance(fields, Mapping):
            fields = {name: fields.get(name) for name in Placement.__struct_fields__}
        rows.append(convert_struct(fields, Placement, Place("baseline row", None, position)))
    return tuple(rows)


def _tasks(value: Any) -> tuple[Task, ...]:
    return tuple(_task(task, position) for position, task in enumerate(_items(value, "a list of tasks")))


def _processors(value: Any) -> int | str | tuple[Processor, ...]:
    wanted = 'a count, "unlimited", or a list such as [{"id": "a"}, {"id": "b", "speed": 2}]'
    if isinstance(value, str) and value == "unlimited":
        return value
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
    Link: 'a "task"',
    Fixed: 'a "start" and a "processor"',
    Calendar: 'names such as "week"',
    Resource: 'an "id" and a "capacity"',
    Setup: 'names such as "families" and "matrix"',
    Placement: 'an "id", a "processor" and a "start"',
}
_PARTS: dict[str, Callable[[Any, Place], Any]] = {
    "after": _after,
    "calendar": _calendar,
    "fixed": partial(_part, Fixed, "fixed"),
}
# Where a name means something else than in the problem itself.
_OWN_CONVERTERS: dict[tuple[type, str], Callable[[Any], Any]] = {
    (Fixed, "start"): _time,
    (Placement, "start"): _time,
    (Setup, "processors"): _ids,
}

_CONVERTERS: dict[str, Callable[[Any], Any]] = {
    "id": _id,
    "duration": _time,
    "release": _time,
    "due": _time,
    "weight": _number,
    "allowed": _ids,
    "speed": _number,
    "available_from": _time,
    "algorithm": partial(_choice, get_args(AlgorithmName)),
    "rule": partial(_choice, get_args(Rule)),
    "iterations": partial(_whole, least=0),
    "time_limit": _time_limit,
    "seed": _whole,
    "target": _time,
    "tie_break": partial(_choice, get_args(TieBreak)),
    "tasks": _tasks,
    "processors": _processors,
    "objective": partial(_choice, get_args(Objective)),
    "exclusions": _groups,
    "options": lambda value: convert_struct(value, Options, OPTIONS),
    "start": _text,
    "timezone": _text,
    "unit": _unit,
    "date_order": partial(_choice, get_args(DateOrder)),
    **dict.fromkeys(("task", "processor", "family"), _id),
    **dict.fromkeys(("lag", "transfer", "default", "day_length", "now", "freeze"), _time),
    **dict.fromkeys(("week", "holidays"), _text),
    **dict.fromkeys(("elapsed", "pause"), _flag),
    **dict.fromkeys(("off", "extra"), partial(_each, _exception, "a list of dates and pairs [from, to]")),
    **dict.fromkeys(("resources", "resource"), partial(_structs, Resource, "resource")),
    "type": partial(_choice, get_args(LinkType)),
    "durations": partial(_by_id, _time, 'an object such as {"saw": 3, "router": 2}'),
    "uses": partial(_by_id, _number, 'an object such as {"crew": 2}'),
    "done": lambda value: value if isinstance(value, bool) else _number(value),
    "capacity": _number,
    "setups": partial(_structs, Setup, "set-up table"),
    "families": _ids,
    "matrix": partial(_each, _times, "a list of rows"),
    "first": _times,
    "baseline": _baseline,
}
