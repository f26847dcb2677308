"""The problem document as JSON."""

import json
import math
from contextlib import suppress
from itertools import chain
from typing import Any

import msgspec

from lateless.errors import InvalidProblem, UnreadableInput
from lateless.formats.decoding import decode_text
from lateless.formats.draft import Draft
from lateless.formats.graphs import wfformat
from lateless.formats.options import Reading
from lateless.limits import Limits
from lateless.problem.place import Place
from lateless.text.json_shape import Shape, shape_of, skeleton
from lateless.text.quoting import quoted

_EMPTY = msgspec.Raw(b"[]")
_HINTS = {"/": "JSON has no comments", "#": "JSON has no comments", "'": "JSON needs straight double quotes"}
_HINTS |= dict.fromkeys("“”", _HINTS["'"])


def read(data: bytes, reading: Reading, limits: Limits) -> Draft:
    return wfformat.converted(decode(data, reading, limits), reading)


def decode(data: bytes, reading: Reading, limits: Limits) -> Draft:
    warnings: list[str] = []
    if reading.encoding or not (data.isascii() and data.startswith((b'{"', b"{\n", b"{ ", b"{\r\n"))):
        text, warnings = decode_text(data, reading.encoding)
        data = text.encode(errors="surrogatepass")
    shape = shape_of(data)
    _require_size(data, shape, limits)
    with suppress(msgspec.MsgspecError, ValueError):
        document = msgspec.json.decode(data)
        if _has_keys(document, shape.keys):
            return Draft(document, warnings, used=["encoding"], most_values=shape.values)
    document = None  # frees the first attempt
    return Draft(_decode_slowly(data.decode(errors="surrogatepass")), warnings, used=["encoding"])


class _Lists(msgspec.Struct):
    tasks: msgspec.Raw = _EMPTY
    processors: msgspec.Raw = _EMPTY
    exclusions: msgspec.Raw = _EMPTY


class _Links(msgspec.Struct, gc=False):
    after: msgspec.Raw = _EMPTY
    allowed: msgspec.Raw = _EMPTY


def _require_size(data: bytes, shape: Shape, limits: Limits) -> None:
    """Refuses before any value is built. What this cannot count is counted after decoding."""
    limits.require("nesting", shape.depth)
    if shape.objects > limits.tasks or shape.values > limits.arcs:
        with suppress(msgspec.MsgspecError, UnicodeError):
            lists = msgspec.json.decode(data, type=_Lists)
            if len(lists.processors) > limits.processors:
                limits.require("processors", shape_of(bytes(lists.processors)).children)
            if shape.objects > limits.tasks:
                limits.require("tasks", shape_of(bytes(lists.tasks)).children)
            if limits.arcs < shape.values <= limits.values:
                tasks = msgspec.json.decode(lists.tasks, type=list[_Links])
                ids = [raw for task in tasks for raw in (task.after, task.allowed) if raw is not _EMPTY]
                signs = skeleton(b"".join([*ids, lists.exclusions]))
                # The commas within a link that is an object part no links.
                limits.require("arcs", signs.count(b",") - signs.count(b":") + signs.count(b"{"))
    limits.require("values", shape.values)


def _has_keys(document: Any, written: int) -> bool:
    """Whether decoding kept every key that was written. It keeps only the last of two alike."""
    level, kept = [document], 0
    while level and kept < written:
        objects = [value for value in level if type(value) is dict]
        kept += sum(map(len, objects))
        if kept < written:
            inner = chain(map(dict.values, objects), (value for value in level if type(value) is list))
            level = [value for value in chain.from_iterable(inner) if type(value) in (dict, list)]
    return kept == written


def _decode_slowly(text: str) -> Any:
    """Finds the line at fault, and lets NaN and overflows through for validation to name their task."""
    try:
        return json.loads(text, object_pairs_hook=without_repeats, parse_int=_integer)
    except json.JSONDecodeError as error:
        reason = _reason(text, error)
        raise UnreadableInput(
            f"This is not valid JSON: {reason} (column {error.colno}).", row=error.lineno
        ) from None


def _reason(text: str, error: json.JSONDecodeError) -> str:
    sign = text[error.pos : error.pos + 1]
    if not sign or error.msg.startswith("Unterminated"):
        return "it ends too early"
    if "trailing comma" in error.msg or (sign in "]}" and text[: error.pos].rstrip().endswith(",")):
        return "JSON allows no comma after the last item"
    found = quoted(text[error.pos : error.pos + 20].partition("\n")[0] or "\n")
    return _HINTS.get(sign) or f"{error.msg[0].lower()}{error.msg[1:].removesuffix(' at')} at {found}"


def _integer(digits: str) -> int | float:
    return int(digits) if len(digits) < 1000 else math.inf


def without_repeats(pairs: list[tuple[Any, Any]]) -> dict[Any, Any]:
    members = dict(pairs)
    if len(members) == len(pairs):
        return members
    seen = set()
    for key, _ in pairs:
        if key in seen:
            break
        seen.add(key)
    rest, field = f" has the key {quoted(key)} twice. Keep one.", quoted(key)[1:-1]
    if isinstance(members.get("id"), str | int) and "duration" in members:
        raise Place("task", members["id"]).fault(field, rest)
    raise InvalidProblem(f"An object{rest}", field=field)
