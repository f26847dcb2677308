"""The way out: a result as bytes."""

import csv
import io

import msgspec

from lateless.errors import UnsupportedFormat
from lateless.problem import Problem
from lateless.result import Result
from lateless.wording import quoted


def write_schedule(problem: Problem | None, result: Result, format: str) -> bytes:
    """The result document as "json" or "msgpack", or its schedule as a "csv" or "xlsx" table."""
    if format == "json":
        return msgspec.json.encode(result) + b"\n"
    if format == "msgpack":
        return msgspec.msgpack.encode(result)
    if format != "csv":
        raise UnsupportedFormat(f"A schedule cannot be written as {quoted(format)}.")
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(["id", "processor", "start", "end", "lateness"])
    writer.writerows((row.id, row.processor, row.start, row.end, row.lateness) for row in result.schedule)
    return text.getvalue().encode()
