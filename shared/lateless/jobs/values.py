"""Large values, which pass no script whole. lua/common/values.lua is the other side."""

import secrets
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

import redis

from lateless.jobs.connection import PATIENT_SECONDS, Connection
from lateless.jobs.outages import StoreUnavailable

# Half of the least that Redis's limits on an argument can be set to.
PIECE_BYTES = 512 * 1024

# As a script returns it: the bytes, their key and size, or nothing.
Value = bytes | list | None


def size_of(value: Value) -> int:
    return value[1] if isinstance(value, list) else len(value or b"")


def fetch(connection: Connection, value: Value) -> bytes | None:
    """None if the value is gone by now."""
    if not isinstance(value, list):
        return value
    try:
        return connection.command("GET", value[0], timeout=PATIENT_SECONDS)
    except redis.ResponseError as error:
        if not str(error).startswith("WRONGTYPE"):
            raise
    return b"".join(connection.command("LRANGE", value[0], 0, -1, timeout=PATIENT_SECONDS)) or None


@contextmanager
def staging(connection: Connection) -> Iterator[Callable[[bytes], bytes]]:
    """Gives a function that turns a value into an argument for a script, sending a large one ahead."""
    tokens: list[str] = []

    def stage(value: bytes) -> bytes:
        if len(value) <= PIECE_BYTES:
            return value
        tokens.append(token := secrets.token_hex(16))
        for offset in range(0, len(value), PIECE_BYTES):
            piece = memoryview(value)[offset : offset + PIECE_BYTES]
            connection.run("stage", token, offset, piece, timeout=PATIENT_SECONDS)
        return b"\xc1" + f"{token}:{len(value)}".encode()

    try:
        yield stage
    finally:
        if tokens:
            # What no script has put in place would expire, but takes room until then.
            with suppress(StoreUnavailable):
                connection.command("UNLINK", *(f"lateless:staged:{token}" for token in tokens))
