"""Makes every task's `meta` a value that JSON and msgpack both carry unchanged."""

import math
from collections.abc import Mapping, Sequence, Set
from typing import Any

import msgspec
import numpy as np

from lateless.problem.document import Task
from lateless.problem.place import Place
from lateless.problem.scalars import plain_scalar
from lateless.text.json_shape import shape_of
from lateless.text.quoting import quoted, shown

DEEPEST = 100


class _Refused(Exception):
    """The rest of a sentence that begins with "meta"."""


def with_portable_meta(tasks: tuple[Task, ...]) -> tuple[tuple[Task, ...], list[str]]:
    """The tasks, each with a plain copy of its meta, and a warning for each kind of value that changed."""
    given = [task.meta for task in tasks]
    if set(map(type, given)) <= {type(None)}:
        return tasks, []
    changes: dict[str, str] = {}
    copies = _copy_if_plain(given) or [_converted(task, place, changes) for place, task in enumerate(tasks)]
    replace = msgspec.structs.replace
    return tuple(replace(task, meta=meta) for task, meta in zip(tasks, copies, strict=True)), [
        f"In meta, {change}, first in task {task}." for change, task in changes.items()
    ]


def _copy_if_plain(metas: list[Any]) -> Sequence[Any] | None:
    try:
        msgspec.msgpack.encode(metas)
        text = msgspec.json.encode(metas)
        copies: list[Any] = msgspec.json.decode(text)
        return copies if shape_of(text).depth <= DEEPEST + 1 and copies == metas else None
    except (TypeError, ValueError, OverflowError, RecursionError, msgspec.MsgspecError):
        return None


def _converted(task: Task, position: int, changes: dict[str, str]) -> Any:
    notes: list[str] = []
    try:
        meta = _portable(task.meta, 0, notes)
    except _Refused as refusal:
        raise Place("task", task.id, position).fault("meta", f": meta {refusal}") from None
    for note in notes:
        changes.setdefault(note, quoted(task.id))
    return meta


def _portable(value: Any, depth: int, notes: list[str]) -> Any:
    value = plain_scalar(value.tolist() if isinstance(value, np.ndarray) else value)
    if not isinstance(value, Mapping | list | tuple | Set):
        return _scalar(value, notes)
    if depth == DEEPEST:
        raise _Refused(f"is nested more than {DEEPEST} levels deep.")
    if not isinstance(value, Mapping):
        return [_portable(item, depth + 1, notes) for item in value]
    copy = {_key(key, notes): _portable(item, depth + 1, notes) for key, item in value.items()}
    if len(copy) < len(value):
        raise _Refused('has two keys that are the same as text, such as 1 and "1".')
    return copy


def _key(key: Any, notes: list[str]) -> str:
    key = _scalar(plain_scalar(key), notes)
    if isinstance(key, str):
        return key
    notes.append("keys that are not text became text")
    return msgspec.json.encode(key).decode()


def _scalar(value: Any, notes: list[str]) -> Any:
    if isinstance(value, str):
        try:
            value.encode()
        except UnicodeEncodeError:
            raise _Refused(f"holds {quoted(value)}, which is not valid Unicode.") from None
    elif isinstance(value, float) and not math.isfinite(value):
        notes.append("NaN and infinity became null")
        return None
    elif isinstance(value, int) and not -(2**63) <= value < 2**64:
        if value.bit_length() > 10_000:
            raise _Refused("holds a number with thousands of digits.")
        notes.append("integers past 64 bits became text")
        return str(value)
    elif isinstance(value, bytes | bytearray | memoryview):
        from base64 import b64encode

        notes.append("bytes became base64 text")
        return b64encode(bytes(value)).decode()
    elif not isinstance(value, int | float | None):
        return _as_msgspec_has_it(value)
    return value


def _as_msgspec_has_it(value: Any) -> Any:
    """UUIDs, dataclasses and the like."""
    try:
        if copies := _copy_if_plain([msgspec.json.decode(msgspec.json.encode(value))]):
            return copies[0]
    except (TypeError, ValueError, RecursionError, msgspec.MsgspecError):
        pass
    raise _Refused(f"holds {shown(value)}, which JSON cannot carry. Use text, numbers, lists and objects.")
