"""The problems in the body of a batch, as plain data."""

from contextlib import suppress
from typing import Any

import msgpack
import msgspec

from lateless import formats
from lateless.text.json_shape import shape_of
from lateless_api.answers import JSON
from lateless_api.gateway import gateway_of
from lateless_api.refusals import Refusal, past_limit

_LARGE_BYTES = 4 * 2**20


class _Batch(msgspec.Struct):
    problems: msgspec.Raw


def problems_in(data: bytes, media_type: str) -> list[Any]:
    if len(data) > _LARGE_BYTES:
        _require_size(_count_undecoded(data, media_type))
    batch = formats.decode(data, media_type=media_type, limits=gateway_of().limits)
    if not isinstance(batch, dict) or list(batch) != ["problems"] or not isinstance(batch["problems"], list):
        raise Refusal(422, 'A batch is {"problems": [...]}, with no other field.', field="problems")
    if not batch["problems"]:
        raise Refusal(422, "The batch has no problems.", field="problems")
    _require_size(len(batch["problems"]))
    return batch["problems"]


def _count_undecoded(data: bytes, media_type: str) -> int:
    """Decoding takes many times the body's size in memory. 0 for a damaged body, which decoding explains."""
    with suppress(ValueError, RecursionError, msgspec.MsgspecError, msgpack.UnpackException):
        if media_type.lower().startswith(JSON):
            problems = bytes(msgspec.json.decode(data, type=_Batch).problems)
            return shape_of(problems).children
        head = msgpack.Unpacker()
        head.feed(memoryview(msgspec.msgpack.decode(data, type=_Batch).problems)[:5])
        return head.read_array_header()
    return 0


def _require_size(size: int) -> None:
    if size > (most := gateway_of().settings.max_batch_size):
        detail = f"The batch has {size:,} problems, and this service takes up to {most:,}."
        raise past_limit(413, detail, "max_batch_size", field="problems")
