"""Plain data to a `Document`, with overrides."""

import gc
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any

import msgspec

from lateless.errors import InvalidProblem
from lateless.problem.document import Document, Options, Processor, Task
from lateless.problem.fields import convert_field, convert_struct, unknown_field
from lateless.problem.place import OPTIONS, PROBLEM
from lateless.text.quoting import quoted

PLAN_FIELDS = ("processors", "objective", "start", "timezone", "unit", "date_order")
OVERRIDES = (*PLAN_FIELDS, *Options.__struct_fields__)
_NUMERIC = ("processors", "iterations", "time_limit", "seed", "target")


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
    lists = (
        items for name in ("tasks", "processors") if isinstance(items := data.get(name), list | tuple | set)
    )
    return isinstance(data.get("options"), Options) or any(
        issubclass(kind, Task | Processor) for items in lists for kind in set(map(type, items))
    )


def overridden(document: Document, overrides: Mapping[str, Any]) -> Document:
    """None overrides nothing. A value may be text, as it comes from a flag or a query parameter."""
    plan, options = {}, {}
    for name, value in overrides.items():
        if name not in OVERRIDES:
            raise unknown_field(name, OVERRIDES, OPTIONS)
        if value is None:
            continue
        if name in PLAN_FIELDS:
            plan[name] = convert_field(name, from_text(name, value), PROBLEM)
        else:
            options[name] = convert_field(name, from_text(name, value), PROBLEM)
    if options:
        plan["options"] = msgspec.structs.replace(document.options, **options)
    return msgspec.structs.replace(document, **plan) if plan else document


def from_text(name: str, value: Any) -> Any:
    """Also gives processors from their names: "Ann,Bob" or ["Ann", "Bob"]."""
    if isinstance(value, str) and name in _NUMERIC:
        for number in (int, float):
            with suppress(ValueError):
                return number(value)
        if name == "processors":
            # One word alone is more likely a mistyped count than a name.
            if "," not in value:
                wanted = "a whole number, or names with commas between them"
                raise InvalidProblem(f"processors is {quoted(value)}, but must be {wanted}.", field=name)
            value = [part.strip() for part in value.split(",") if part.strip()]
    if name == "processors" and isinstance(value, list | tuple):
        return [{"id": item} if isinstance(item, str) else item for item in value]
    return value
