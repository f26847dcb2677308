"""The ways in: bytes, a file, a Python object, or a document that is decoded already."""

import os
import re
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import Any, Unpack, cast

from lateless.errors import LatelessError, UnreadableInput, UnsupportedFormat
from lateless.formats.detection import detect
from lateless.formats.draft import Draft, to_problem
from lateless.formats.options import Reading, ReadKeywords, to_reading
from lateless.formats.signatures import CONVERTED
from lateless.limits import UNLIMITED, Limits
from lateless.problem import Problem
from lateless.problem.conversion import collector_paused
from lateless.text.quoting import plain, shown

_READERS = {
    "csv": "tables.csv",
    "tsv": "tables.csv",
    "xlsx": "tables.xlsx",
    "pandas": "tables.pandas",
    "dot": "graphs.dot",
    "stg": "graphs.stg",
    "networkx": "graphs.networkx",
    "wfformat": "json",
    "xls": "spreadsheets.reader",
    "ods": "spreadsheets.reader",
    "xml": "projects.reader",
    **dict.fromkeys(CONVERTED, "projects.converted.reader"),
}
_HAS_ROWS = ("csv", "tsv", "xlsx", "xls", "ods")


def read(
    source: Any, *, format: str | None = None, limits: Limits | None = None, **options: Unpack[ReadKeywords]
) -> Problem:
    """The problem in a file (a path, an open file or its bytes), a dict, a DataFrame or a networkx DiGraph.

    `options` override the problem (`processors`, `objective`, any search option) or say how to read
    it (`columns={"due": "Ship by"}`, `start`, `unit`, `windows`: see `READER_OPTIONS`).
    """
    if isinstance(source, str | os.PathLike):
        return parse(
            Path(source).read_bytes(), name=Path(source).name, format=format, limits=limits, **options
        )
    if isinstance(source, bytes | bytearray | memoryview):
        return parse(bytes(source), format=format, limits=limits, **options)
    if isinstance(source, Problem):
        return source.replace(**cast(Any, options))  # it refuses the reader's own
    if isinstance(source, Mapping):
        return from_document(source, limits=limits, **options)
    for library, kind in (("pandas", "DataFrame"), ("networkx", "Graph")):
        # Whoever has such an object has imported its library.
        if library in sys.modules and isinstance(source, getattr(sys.modules[library], kind)):
            reading, limits = to_reading(options), limits or UNLIMITED
            with located(None, "row"):
                draft = import_module(f"lateless.formats.{_READERS[library]}").read(source, reading, limits)
                return to_problem(draft, reading, limits)
    if hasattr(source, "read"):
        content, path = source.read(), getattr(source, "name", None)
        data = content.encode(errors="surrogateescape") if isinstance(content, str) else content
        return parse(
            data,
            name=Path(path).name if isinstance(path, str) else None,
            format=format,
            limits=limits,
            **options,
        )
    raise UnsupportedFormat(
        f"lateless reads a file, a dict, a DataFrame or a DiGraph, but this is {shown(source)}."
    )


def parse(
    data: bytes,
    /,
    *,
    name: str | None = None,
    format: str | None = None,
    media_type: str | None = None,
    limits: Limits | None = None,
    **options: Any,
) -> Problem:
    """The problem in `data`, with `options` as for `read`. Errors begin with `name` and the row."""
    reading, limits = to_reading(options), limits or UNLIMITED
    with drafted(data, name, format, media_type, reading, limits) as draft:
        problem = to_problem(draft, reading, limits)
        del draft  # before the collector resumes, or it would walk all of it
    return problem


@contextmanager
def drafted(
    data: bytes,
    name: str | None,
    format: str | None,
    media_type: str | None,
    reading: Reading,
    limits: Limits,
) -> Iterator[Draft]:
    """What the reader makes of `data`. An error within the block gets the name and the row too."""
    with located(name, "line"):
        data = unpacked(data, limits)
        format = reading.findings.format = detect(data, name, format, media_type)
    if reading.encoding is None and format not in ("msgpack", "xlsx", "xls", "ods"):
        reading = reading._replace(encoding=_charset(media_type))
    reader = import_module(f"lateless.formats.{_READERS.get(format, format)}")
    with located(name, "row" if format in _HAS_ROWS else "line"), collector_paused():
        yield reader.read(data, reading, limits)


def decode(data: bytes, *, media_type: str | None = None, limits: Limits | None = None) -> Any:
    """JSON or msgpack that is not one problem, such as a batch or a result, as plain data."""
    limits = limits or UNLIMITED
    with located(None, "line"), collector_paused():
        data = unpacked(data, limits)
        format = detect(data, None, None, media_type)
        if format not in ("json", "msgpack"):
            raise UnsupportedFormat(f"This must be JSON or msgpack, not {format}.")
        return import_module(f"lateless.formats.{format}").decode(data, Reading(), limits).document


def from_document(document: Any, /, *, limits: Limits | None = None, **options: Any) -> Problem:
    """The problem in plain data: a problem document or a WfFormat one."""
    from lateless.formats.graphs import wfformat

    reading = to_reading(options)
    return to_problem(wfformat.converted(Draft(document), reading), reading, limits or UNLIMITED)


@contextmanager
def located(name: str | None, row_word: str) -> Iterator[None]:
    try:
        yield
    except LatelessError as error:
        place = [plain(name, 80)] if name else []
        place += [f"{row_word} {error.row}"] if error.row else []
        if place:
            error.args = (f"{', '.join(place)}: {error}",)
        raise


def unpacked(data: bytes, limits: Limits) -> bytes:
    if data.startswith(b"\x1f\x8b"):
        data = _gunzipped(data, limits)
    if not data or data.isspace():
        raise UnreadableInput("The input is empty: it has no tasks.")
    return data


def _gunzipped(data: bytes, limits: Limits) -> bytes:
    import gzip
    import io
    import zlib

    plain_data = io.BytesIO()
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as packed:
            while piece := packed.read(2**20):
                plain_data.write(piece)
                limits.require("unpacked_bytes", plain_data.tell())
    except (OSError, EOFError, zlib.error):
        raise UnreadableInput("The gzip data is damaged or cut short.") from None
    return plain_data.getvalue()


def _charset(media_type: str | None) -> str | None:
    found = re.search(r'charset="?([\w-]+)', (media_type or "").lower())
    return found[1] if found and found[1] not in ("utf-8", "utf8") else None
