"""The ways in: bytes, a file, or a document that is decoded already."""

import os
from importlib import import_module
from pathlib import Path
from typing import Any

from lateless.formats.detection import detect
from lateless.formats.draft import Draft, to_problem
from lateless.formats.options import Reading, split_options
from lateless.limits import UNLIMITED, Limits
from lateless.problem import Problem


def parse(
    data: bytes,
    *,
    name: str | None = None,
    format: str | None = None,
    media_type: str | None = None,
    limits: Limits | None = None,
    **options: Any,
) -> Problem:
    """The problem in `data`. `options` are reader options and overrides, as for `read`."""
    reading, overrides = split_options(options)
    reader = import_module(f"lateless.formats.{detect(data, name, format, media_type)}")
    return to_problem(reader.read(data, reading, limits or UNLIMITED), limits or UNLIMITED, overrides)


def read(source: str | os.PathLike[str], **options: Any) -> Problem:
    return parse(Path(source).read_bytes(), name=os.fspath(source), **options)


def decode(data: bytes, *, media_type: str | None = None, limits: Limits | None = None) -> Any:
    """JSON or msgpack that is not one problem, such as a batch or a result, as plain data."""
    reader = import_module(f"lateless.formats.{detect(data, None, None, media_type)}")
    return reader.read(data, Reading(), limits or UNLIMITED).document


def from_document(document: Any, *, limits: Limits | None = None, **options: Any) -> Problem:
    """The problem in a part of what `decode` returned."""
    return to_problem(Draft(document), limits or UNLIMITED, split_options(options)[1])
