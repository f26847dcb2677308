"""The problem document as msgpack."""

import msgspec

from lateless.errors import UnreadableInput
from lateless.formats.draft import Draft
from lateless.formats.options import Reading
from lateless.limits import Limits


def read(data: bytes, reading: Reading, limits: Limits) -> Draft:
    try:
        return Draft(msgspec.msgpack.decode(data))
    except (ValueError, RecursionError, msgspec.DecodeError) as error:
        raise UnreadableInput(f"This is not valid msgpack: {error}") from None
