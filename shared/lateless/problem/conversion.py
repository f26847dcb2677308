"""Plain data to a `Document`, with overrides."""

import gc
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from typing import Any

import msgspec

from lateless.errors import InvalidProblem
from lateless.problem.document import Calendar, Document, Options, Resource, as_calendar
from lateless.problem.fields import convert_field, convert_struct, unknown_field
from lateless.problem.place import OPTIONS, PROBLEM
from lateless.text.quoting import quoted

PLAN_FIELDS = ("processors", "objective", "start", "timezone", "unit", "date_order")
RULE_FIELDS = ("calendar", "day_length", "resources", "setups", "now", "baseline", "freeze")
# These add to the plan's calendar and to its resources, where the others replace a field.
_ADDITIONS = ("holidays", "off", "resource")
OVERRIDES = (*PLAN_FIELDS, *RULE_FIELDS, *_ADDITIONS, *Options.__struct_fields__)
_COLLECTIONS = (list, tuple, set)
_PLAIN = {dict, list, str, int}
_COUNTS = ("one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")
_NUMERIC = ("processors", "iterations", "time_limit", "seed", "target", "day_length", "now", "freeze")


@contextmanager
def collector_paused() -> Iterator[None]:
    """While millions of objects are made, each pass of the garbage collector walks them all for nothing."""
    # Only a thread that found it on turns it off, and that thread turns it on again.
    if was_on := gc.isenabled():
        gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def to_document(data: Any) -> Document:
    """Every field has its type. The tasks' meta is still the caller's own."""
    return _quickly(data) or convert_struct(data, Document, PROBLEM)


def _quickly(data: Any) -> Document | None:
    if not isinstance(data, dict) or _holds_structs(data):
        return None
    try:
        document = msgspec.convert(data, Document)
        # Fails for what msgspec lets through: lone surrogates and subclasses of str.
        msgspec.msgpack.encode(document)
    except (TypeError, ValueError, OverflowError, RecursionError, msgspec.MsgspecError):
        return None
    return document


def _holds_structs(data: dict[str, Any]) -> bool:
    """msgspec takes those on trust, though nothing checked their fields."""
    kinds = set(map(type, data.values()))
    for name in ("tasks", "processors", "resources", "setups", "baseline"):
        if name in data and isinstance(items := data[name], _COLLECTIONS):
            kinds.update(map(type, items))
    return any(issubclass(kind, msgspec.Struct) for kind in kinds - _PLAIN)


def overridden(document: Document, overrides: Mapping[str, Any]) -> Document:
    """None overrides nothing. A value may be text, as it comes from a flag or a query parameter."""
    plan: dict[str, Any] = {}
    options: dict[str, Any] = {}
    for name, value in overrides.items():
        if name not in OVERRIDES:
            raise unknown_field(name, OVERRIDES, OPTIONS)
        if value is not None:
            fields = options if name in Options.__struct_fields__ else plan
            fields[name] = convert_field(name, from_text(name, value), PROBLEM)
    if options:
        plan["options"] = msgspec.structs.replace(document.options, **options)
    if not plan:
        return document
    if plan.keys() & {"calendar", "holidays", "off"}:
        plan["calendar"] = _calendar(document, plan)
    if added := plan.pop("resource", None):
        plan["resources"] = _with_capacities(plan.get("resources", document.resources), added)
    return msgspec.structs.replace(document, **plan)


def _calendar(document: Document, plan: dict[str, Any]) -> Calendar:
    """Text replaces only the week, so the document's days off stay."""
    given = plan.get("calendar")
    calendar = given if isinstance(given, Calendar) else as_calendar(document.calendar)
    return Calendar(
        given if isinstance(given, str) else calendar.week,
        tuple(dict.fromkeys((*calendar.off, *plan.pop("off", ())))),
        calendar.extra,
        plan.pop("holidays", calendar.holidays),
    )


def _with_capacities(resources: Sequence[Resource], added: Sequence[Resource]) -> tuple[Resource, ...]:
    capacity = {str(each.id): each.capacity for each in added}
    known = {str(each.id) for each in resources}
    return (
        *(
            msgspec.structs.replace(each, capacity=capacity.get(str(each.id), each.capacity))
            for each in resources
        ),
        *{str(each.id): each for each in added if str(each.id) not in known}.values(),
    )


def from_text(name: str, value: Any) -> Any:
    """Also gives processors from their names: "Ann,Bob" or ["Ann", "Bob"]."""
    if isinstance(value, str) and name in _NUMERIC:
        value = _number_if_any(value)
    if name == "processors" and isinstance(value, str):
        if value.strip().lower() == "unlimited":
            return "unlimited"
        # Standing alone, "4x" or "four" is more likely a mistyped count than a name.
        if "," not in value and (not value.strip()[:1].isalpha() or value.strip().lower() in _COUNTS):
            wanted = "a whole number, unlimited, or names with commas between them"
            raise InvalidProblem(f"processors is {quoted(value)}, but must be {wanted}.", field=name)
        value = [part.strip() for part in value.split(",") if part.strip()]
    if name == "processors" and isinstance(value, list | tuple):
        return [{"id": item} if isinstance(item, str) else item for item in value]
    if name == "off":
        return list(map(_time_off, value if isinstance(value, list | tuple) else [value]))
    if name == "resource" and isinstance(value, Mapping):
        return [{"id": id, "capacity": capacity} for id, capacity in value.items()]
    if name == "resource":
        return list(map(_resource, value if isinstance(value, list | tuple) else [value]))
    return value


def _number_if_any(text: str) -> int | float | str:
    for number in (int, float):
        with suppress(ValueError):
            return number(text)
    return text


def _time_off(entry: Any) -> Any:
    """A stretch is written FROM..TO."""
    is_stretch = isinstance(entry, str) and ".." in entry
    return [_number_if_any(part.strip()) for part in entry.split("..")] if is_stretch else entry


def _resource(entry: Any) -> Any:
    """NAME=CAPACITY, or a name alone for a capacity of 1."""
    if not isinstance(entry, str):
        return entry
    name, _, capacity = entry.rpartition("=") if "=" in entry else (entry, "", "1")
    return {"id": name.strip(), "capacity": _number_if_any(capacity.strip())}
