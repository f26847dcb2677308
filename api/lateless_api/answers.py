"""Documents as JSON or msgpack, by `Accept`, and gzipped if the client takes that."""

import zlib
from collections.abc import Sequence
from typing import Any

import msgspec
from flask import Response, request

from lateless.jobs.records import BatchRecord, JobRecord
from lateless.problem.conversion import collector_paused

JSON = "application/json"
MSGPACK = "application/msgpack"
MSGPACK_TYPES = (MSGPACK, "application/x-msgpack", "application/vnd.msgpack")

_WORTH_COMPRESSING = 1024


def wants_msgpack() -> bool:
    accept = request.environ.get("HTTP_ACCEPT", "")
    if "msgpack" not in accept:
        return False
    return accept == MSGPACK or request.accept_mimetypes.best_match((JSON, *MSGPACK_TYPES), JSON) != JSON


def answer(document: Any, status: int = 200, packed: Sequence[JobRecord] = ()) -> Response:
    """`packed` are the jobs in `document` whose results are still msgpack."""
    if wants_msgpack():
        return answer_bytes(msgspec.msgpack.encode(document), MSGPACK, status)
    for job in packed:
        if job.result is not None:
            job.result = msgspec.Raw(as_json(job.result))
    return answer_bytes(msgspec.json.encode(document), JSON, status)


def as_json(packed: bytes) -> bytes:
    with collector_paused():
        return msgspec.json.encode(msgspec.msgpack.decode(packed))


def answer_record(record: JobRecord | BatchRecord, workers: int, status: int = 200) -> Response:
    response = answer(record, status, record.jobs if isinstance(record, BatchRecord) else [record])
    if not record.ended:
        response.headers.add("Retry-After", "1")
        response.headers.add("Lateless-Workers", str(workers))
    return response


def answer_bytes(data: bytes, content_type: str, status: int = 200, *, compress: bool = True) -> Response:
    headers = [("Vary", "Accept, Accept-Encoding")]
    if compress and len(data) > _WORTH_COMPRESSING and _takes_gzip():
        data = zlib.compress(data, level=1, wbits=31)
        headers.append(("Content-Encoding", "gzip"))
    return Response(data, status, headers, content_type=content_type)


def _takes_gzip() -> bool:
    return "gzip" in request.environ.get("HTTP_ACCEPT_ENCODING", "") and request.accept_encodings["gzip"] > 0
