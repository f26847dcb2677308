"""A problem as Redis holds it: its document in msgpack, and the reader's warnings beside it."""

import msgspec

from lateless.errors import LimitExceeded
from lateless.jobs.connection import MAX_VALUE_BYTES
from lateless.problem import Problem
from lateless.problem.document import Document


def pack_problem(problem: Problem) -> bytes:
    packed = problem._pack()
    if len(packed) > MAX_VALUE_BYTES:
        raise LimitExceeded(f"The problem takes {len(packed):,} bytes, and Redis holds {MAX_VALUE_BYTES:,}.")
    return packed


def pack_document(document: Document) -> bytes:
    """For a small document that is known to be valid."""
    return msgspec.msgpack.encode(document)


def unpack_problem(packed: bytes, warnings: bytes | None = None) -> Problem:
    problem = Problem._unpack(packed)
    if warnings:
        problem.warnings = tuple(dict.fromkeys([*msgspec.msgpack.decode(warnings), *problem.warnings]))
    return problem
