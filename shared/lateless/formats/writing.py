"""The ways out: a result or a problem as bytes."""

from importlib import import_module

import msgspec

from lateless.errors import UnsupportedFormat
from lateless.formats.detection import OUTPUT_FORMATS
from lateless.formats.writers.rows import processor_named, processors_of, rows_by_processor
from lateless.problem import Problem
from lateless.problem.document import Id
from lateless.result import Result
from lateless.text.quoting import quoted


def write_schedule(
    problem: Problem | None, result: Result, format: str, *, processor: Id | None = None
) -> bytes:
    """The result document as "json" or "msgpack", or its schedule as "csv", "xlsx", "ics" or Project "xml".

    With `processor`, the schedule holds that one's tasks alone, in the order of their starts.
    """
    if format not in OUTPUT_FORMATS:
        raise UnsupportedFormat(
            f"A schedule cannot be written as {quoted(format)}. Choose from {', '.join(OUTPUT_FORMATS)}."
        )
    if format in ("json", "msgpack"):
        if processor is not None:
            raise UnsupportedFormat(
                "A result document holds all processors. For one, write csv, xlsx or ics."
            )
        return _encoded(result, format)
    rows = result.schedule
    if processor is not None:
        rows = rows_by_processor(result).get(processor_named(processor, processors_of(problem, result)), [])
    module = "projects.writing.writer" if format == "xml" else f"writers.{format}"
    table: bytes = import_module(f"lateless.formats.{module}").write(problem, result, rows)
    return table


def write_problem(problem: Problem, format: str) -> bytes:
    """`problem.to_dict()` as "json" or "msgpack", or as an "xlsx" workbook that reads back the same."""
    if format == "xlsx":
        workbook: bytes = import_module("lateless.formats.own_workbook.writer").write(problem)
        return workbook
    if format not in ("json", "msgpack"):
        raise UnsupportedFormat(
            f"A problem cannot be written as {quoted(format)}. Choose json, msgpack or xlsx."
        )
    return _encoded(problem.encoded.document, format)


def _encoded(document: msgspec.Struct, format: str) -> bytes:
    return msgspec.json.encode(document) + b"\n" if format == "json" else msgspec.msgpack.encode(document)
