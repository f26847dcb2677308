"""The problem document as msgpack."""

from typing import Any

import msgpack
import msgspec

from lateless.errors import LatelessError, UnreadableInput
from lateless.formats.draft import Draft
from lateless.formats.graphs import wfformat
from lateless.formats.options import Reading
from lateless.limits import Limits

_ARRAY_MARKS = bytes([*range(0x90, 0xA0), 0xDC, 0xDD])
_MAP_MARKS = bytes([*range(0x80, 0x90), 0xDE, 0xDF])


def read(data: bytes, reading: Reading, limits: Limits) -> Draft:
    return wfformat.converted(decode(data, reading, limits), reading)


def decode(data: bytes, reading: Reading, limits: Limits) -> Draft:
    try:
        _require_size(data, limits)
        # A value takes at least a byte, so only a long input can hold too many.
        return Draft(
            _decode_counting(data, limits) if len(data) > limits.values else msgspec.msgpack.decode(data)
        )
    except LatelessError:
        raise
    except (msgpack.StackError, RecursionError):
        raise limits.exceeded("nesting") from None
    except msgpack.OutOfData:
        raise UnreadableInput("This is not valid msgpack: it ends too early.") from None
    except (ValueError, TypeError, OverflowError, msgpack.UnpackException, msgspec.MsgspecError):
        raise UnreadableInput("This is not valid msgpack, or there is more after its first value.") from None


def _require_size(data: bytes, limits: Limits) -> None:
    """Walks the input without building it, which also shows that no list claims more than it holds."""
    stream = msgpack.Unpacker(max_buffer_size=len(data))
    stream.feed(data)
    if data[0] not in _MAP_MARKS:
        stream.skip()
        return
    for _ in range(min(members := stream.read_map_header(), 100)):
        key_start = stream.tell()
        stream.skip()
        key, start = data[key_start + 1 : stream.tell()], stream.tell()
        stream.skip()
        if key in (b"tasks", b"processors") and data[start] in _ARRAY_MARKS:
            head = msgpack.Unpacker()
            head.feed(data[start : start + 5])
            limits.require(key.decode(), head.read_array_header())
    if members > 100:
        raise UnreadableInput(f"This is not a document of lateless: it has {members:,} fields.")


def _decode_counting(data: bytes, limits: Limits) -> Any:
    values = 0

    def counted(container: Any) -> Any:
        nonlocal values
        values += len(container) + 1
        if values > limits.values:
            raise limits.exceeded("values")
        return container

    try:
        return msgpack.unpackb(
            data,
            list_hook=counted,
            object_hook=counted,
            max_array_len=limits.values,
            max_map_len=limits.values,
            strict_map_key=False,
            timestamp=3,
        )
    except ValueError as error:
        if "exceeds max_" in str(error):
            raise limits.exceeded("values") from None
        raise
