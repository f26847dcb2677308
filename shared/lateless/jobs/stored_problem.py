"""A problem as Redis holds it: its document in msgpack, and the reader's warnings beside it."""

import msgspec

from lateless.problem import Problem
from lateless.problem.document import Document


def pack_problem(problem: Problem) -> bytes:
    return problem._pack()


def pack_document(document: Document) -> bytes:
    """For a small document that is known to be valid."""
    return msgspec.msgpack.encode(document)


def unpack_problem(packed: bytes, warnings: bytes | None = None) -> Problem:
    problem = Problem._unpack(packed)
    if warnings:
        problem.warnings = tuple(dict.fromkeys([*msgspec.msgpack.decode(warnings), *problem.warnings]))
    return problem
