"""Turns every error into RFC 9457 problem details."""

import json
import logging
import traceback
from collections.abc import Mapping
from http import HTTPStatus
from typing import Any

from flask import Response, request
from werkzeug.exceptions import HTTPException, MethodNotAllowed

from lateless.errors import InvalidProblem, LatelessError, LimitExceeded, UnreadableInput, UnsupportedFormat
from lateless.jobs.admission import KeyReused, TooManyBytes, TooManyJobs
from lateless.jobs.outages import StoreUnavailable
from lateless.jobs.records import UnknownFormat
from lateless.jobs.store import NoSchedule, NotFound
from lateless.settings import Settings, variable

log = logging.getLogger("lateless.gateway")

PROBLEM_JSON = "application/problem+json"
_STATUS_OF = {InvalidProblem: 422, UnreadableInput: 400, UnsupportedFormat: 415, LimitExceeded: 413}


class Refusal(Exception):
    """`members` become members of the problem details, such as `field` or `limit`."""

    def __init__(
        self, status: int, detail: str, *, headers: Mapping[str, str] | None = None, **members: Any
    ) -> None:
        super().__init__(detail)
        self.status = status
        self.detail = detail
        self.headers = headers or {}
        self.members = members


def past_limit(status: int, what: str, setting: str, **members: Any) -> Refusal:
    return Refusal(status, f"{what} The limit is set by {variable(setting)}.", limit=setting, **members)


def refusal_of_input(error: LatelessError) -> Refusal:
    status = next((status for kind, status in _STATUS_OF.items() if isinstance(error, kind)), 422)
    members = {name: getattr(error, name, None) for name in ("task", "field", "row")}
    if isinstance(error, LimitExceeded) and error.limit:
        setting = "max_body_bytes" if error.limit == "unpacked_bytes" else f"max_{error.limit}"
        if setting in Settings._fields:
            return past_limit(status, str(error), setting, **members)
    return Refusal(status, str(error), **members)


def answer_error(error: Exception) -> Response:
    refusal = _refusal_of(error)
    # The frames may hold a whole document, and their cycles would keep it until the next collection.
    traceback.clear_frames(error.__traceback__)
    return Response(problem_details(refusal), refusal.status, refusal.headers, content_type=PROBLEM_JSON)


def problem_details(refusal: Refusal) -> bytes:
    body = {"type": "about:blank", "title": HTTPStatus(refusal.status).phrase, "status": refusal.status}
    body |= {"detail": refusal.detail} | {name: v for name, v in refusal.members.items() if v is not None}
    # The standard library's encoder also takes the lone surrogates that damaged input may hold.
    return json.dumps(body, ensure_ascii=False, default=str).encode("utf-8", "replace")


def _refusal_of(error: Exception) -> Refusal:
    match error:
        case Refusal():
            return error
        case LatelessError():
            return refusal_of_input(error)
        case NotFound():
            kind = "batch" if request.path.startswith("/v1/batches") else "job"
            return Refusal(404, f"There is no such {kind}. It may have expired or been deleted.", field="id")
        case NoSchedule():
            return Refusal(409, str(error), headers={} if error.state.is_final else {"Retry-After": "1"})
        case KeyReused():
            detail = "This Idempotency-Key was first sent with another request. Use a new key for a new one."
            return Refusal(422, detail, field="Idempotency-Key")
        case TooManyJobs():
            return past_limit(429, str(error), "max_unfinished_jobs", headers={"Retry-After": "1"})
        case TooManyBytes(could_ever_fit=True):
            return past_limit(429, str(error), "max_stored_bytes", headers={"Retry-After": "60"})
        case TooManyBytes():
            return past_limit(413, str(error), "max_stored_bytes")
        case MemoryError():
            log.error("%s %s ran out of memory", request.method, request.url_rule)
            detail = "The gateway ran out of memory. Try again, send a smaller problem, or give it more."
            return Refusal(503, detail, headers={"Retry-After": "1"})
        case StoreUnavailable():
            return Refusal(503, f"{error}. Try again shortly.", headers={"Retry-After": "1"})
        case UnknownFormat():
            return Refusal(501, str(error))
        case MethodNotAllowed():
            allowed = ", ".join(sorted(error.valid_methods or ()))
            return Refusal(405, f"This route takes {allowed}.", headers={"Allow": allowed})
        case HTTPException(code=404):
            return Refusal(404, "There is no such route. /openapi.json lists them.")
        case HTTPException():
            return Refusal(error.code or 400, error.description or "")
    job = (request.view_args or {}).get("id")
    log.error("%s %s failed", request.method, request.url_rule, exc_info=error, extra={"job": job})
    return Refusal(500, "The gateway failed. Its log has the cause.")
