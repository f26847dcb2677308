"""Takes in a request's body: unpacked, within the size limit, and on disk while it is large."""

import gzip
import io
import zlib
from contextlib import ExitStack
from tempfile import TemporaryFile
from typing import IO, Any

from flask import request
from werkzeug.datastructures import MultiDict

from lateless.jobs.store import SMALL_BYTES
from lateless_api.gateway import gateway_of
from lateless_api.intake.forms import Upload, read_form
from lateless_api.refusals import Refusal, past_limit

_PIECE = 2**16
# An xlsx or gzip file, sent alone or in a form, is taken to unpack to this many times its size.
_PACKED = (b"PK\x03\x04", b"\x1f\x8b\x08")
_UNPACKING = 100


def upload() -> Upload:
    """The raw body, or the file of a multipart form. From here on the request has room to read it."""
    gateway = gateway_of()
    with ExitStack() as stack:
        body, size = _receive(stack, gateway.settings.max_body_bytes)
        is_packed = any(map(body.read(_PIECE).__contains__, _PACKED))
        gateway.memory.make_room(size * _UNPACKING if is_packed else size)
        body.seek(0)
        if request.mimetype == "multipart/form-data":
            return read_form(body, request.mimetype_params.get("boundary", ""))
        return Upload(body.read(), request.content_type or "", None, MultiDict())


def _receive(stack: ExitStack, limit: int) -> tuple[IO[bytes], int]:
    declared = request.content_length
    if declared and declared > limit:
        raise _too_large(f"The body has {declared:,} bytes", limit)
    coding = request.environ.get("HTTP_CONTENT_ENCODING", "").strip().lower() or "identity"
    if coding not in ("identity", "gzip", "x-gzip"):
        raise Refusal(415, "The only Content-Encoding taken is gzip.", headers={"Accept-Encoding": "gzip"})
    source = _Wire(request.environ, declared, limit)
    if coding == "identity" and declared is not None and declared <= SMALL_BYTES:
        return io.BytesIO(source.read(declared)), declared

    spool: IO[bytes]
    try:
        spool = stack.enter_context(TemporaryFile())  # noqa: SIM115
    except OSError:
        # With no disk to write on, the body counts as memory while it arrives.
        gateway_of().memory.make_room(declared if declared and coding == "identity" else limit)
        spool = io.BytesIO()
    stream: Any = source if coding == "identity" else gzip.GzipFile(fileobj=source, mode="rb")  # type: ignore[call-overload]
    try:
        while piece := stream.read(_PIECE):
            if spool.tell() + len(piece) > limit:
                raise _too_large("Unpacked, the body is too large", limit)
            spool.write(piece)
        spool.flush()
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise Refusal(400, f"The body is not valid gzip: {error}.") from None
    except OSError as error:
        detail = f"The gateway cannot hold the body on its disk: {error.strerror}."
        raise Refusal(503, detail, headers={"Retry-After": "1"}) from error
    size = spool.tell()
    spool.seek(0)
    return spool, size


class _Wire:
    """The bytes as sent. A body that stops short must never be read as a shorter file."""

    def __init__(self, environ: dict[str, Any], declared: int | None, limit: int) -> None:
        self._input = environ["wsgi.input"]
        self._declared = declared
        self._limit = limit
        self._received = 0

    def read(self, size: int) -> bytes:
        try:
            piece = self._input.read(size)
        except TimeoutError:
            raise Refusal(408, "The body stopped coming, or came too slowly.") from None
        except Exception as error:  # gunicorn's errors for a damaged chunked body share no base.
            raise Refusal(400, "The body broke off, or its chunks are damaged.") from error
        self._received += len(piece)
        if self._received > self._limit:
            raise _too_large("The body is too large", self._limit)
        if len(piece) < size and self._received < (self._declared or 0):
            raise Refusal(400, f"The body broke off after {self._received:,} of {self._declared:,} bytes.")
        return piece


def _too_large(what: str, limit: int) -> Refusal:
    return past_limit(413, f"{what}, and this service takes up to {limit:,} bytes.", "max_body_bytes")
