"""From a request to jobs that are ready to store."""

import hashlib
from typing import Any

from flask import request
from werkzeug.datastructures import MultiDict

from lateless import Options, Problem, formats
from lateless.errors import LatelessError
from lateless.formats.inspection import Inspection
from lateless.jobs.admission import NewJob, Once
from lateless.jobs.stored_problem import pack_document, pack_problem
from lateless_api import parameters
from lateless_api.answers import JSON, MSGPACK_TYPES
from lateless_api.gateway import gateway_of
from lateless_api.intake.baseline import copy_baseline
from lateless_api.intake.batch_body import problems_in
from lateless_api.intake.body import upload
from lateless_api.intake.forms import Upload
from lateless_api.intake.screening import surely_valid
from lateless_api.refusals import Refusal, past_limit, refusal_of_input

MAX_NAME_LENGTH = 200
_CURLS_DEFAULT_TYPE = "application/x-www-form-urlencoded"
OVERRIDES = ("processors", "objective", *Options.__struct_fields__)
# A reader option goes by its keyword, and by its flag without the dashes.
READER_OPTIONS = {
    name: option
    for option in formats.READER_OPTIONS
    for name in (option.name, option.flag[2:].replace("-", "_"))
}
JOB_PARAMETERS = ("wait", "name", "format", "baseline", *OVERRIDES, *READER_OPTIONS)
INSPECT_PARAMETERS = ("problem", *JOB_PARAMETERS[1:])
_OF_TIME = (
    "start",
    "timezone",
    "unit",
    "date_order",
    "calendar",
    "holidays",
    "off",
    "day_length",
    "now",
    "freeze",
)
BATCH_PARAMETERS = ("wait", "limit", "name", "baseline", *OVERRIDES, *_OF_TIME, "resource")


def read_job() -> tuple[NewJob, Once | None]:
    key = parameters.idempotency_key()
    parameters.refuse_unknown(request.args, JOB_PARAMETERS)
    sent = upload()
    if "wait" in sent.fields:
        raise Refusal(422, "wait goes in the address, as in /v1/jobs?wait=60.", field="wait")
    parameters.refuse_unknown(sent.fields, JOB_PARAMETERS)
    options = _options(sent.fields) | _options(request.args)
    once = _once(key, sent, options)
    copy_baseline(options, len(sent.data), once)
    name = _name(options.pop("name", None)) or (sent.file_name or "")[:MAX_NAME_LENGTH]
    return _new_job(_parse(sent, sent.file_name or name or None, options), name), once


def read_inspection() -> Inspection:
    parameters.refuse_unknown(request.args, INSPECT_PARAMETERS)
    sent = upload()
    parameters.refuse_unknown(sent.fields, INSPECT_PARAMETERS)
    options = _options(sent.fields) | _options(request.args)
    if (wanted := options.pop("problem", "true")) not in ("true", "false", "1", "0"):
        raise Refusal(422, "problem must be true or false.", field="problem")
    name = _name(options.pop("name", None))
    copy_baseline(options, len(sent.data))
    options |= {"name": sent.file_name or name or None, "media_type": sent.media_type or None}
    found = formats.inspect(sent.data, limits=gateway_of().limits, **options)
    if wanted in ("false", "0"):
        found.problem = None
    return found


def read_batch() -> tuple[list[NewJob], Once | None]:
    key = parameters.idempotency_key()
    parameters.refuse_unknown(request.args, BATCH_PARAMETERS)
    if request.mimetype not in (JSON, *MSGPACK_TYPES):
        raise Refusal(415, f"A batch is sent as {JSON} or {MSGPACK_TYPES[0]}.")
    options, jobs = _options(request.args), []
    sent = upload()
    once = _once(key, sent, options)
    copy_baseline(options, len(sent.data), once)
    name = _name(options.pop("name", None))
    for position, document in enumerate(problems_in(sent.data, sent.media_type)):
        try:
            jobs.append(_batch_job(document, options, name))
        except (LatelessError, Refusal) as error:
            refusal = error if isinstance(error, Refusal) else refusal_of_input(error)
            detail = f"problems[{position}]: {refusal.detail}"
            raise Refusal(refusal.status, detail, position=position, **refusal.members) from None
    return jobs, once


def _parse(sent: Upload, file_name: str | None, options: dict[str, Any]) -> Problem:
    limits, media_type = gateway_of().limits, sent.media_type or None
    try:
        return formats.parse(sent.data, name=file_name, media_type=media_type, limits=limits, **options)
    except LatelessError as error:
        if media_type == _CURLS_DEFAULT_TYPE and sent.data[:1] not in b"{[" and b"\n" not in sent.data:
            error.args = (
                f"{error} The body is one line: `curl -d` drops line ends, --data-binary keeps them.",
            )
        raise


def _batch_job(data: Any, options: dict[str, Any], name: str) -> NewJob:
    limits = gateway_of().limits
    if document := surely_valid(data, options, limits):
        _require_allowed(document.options)
        return NewJob(pack_document(document), name, tasks=len(document.tasks))
    return _new_job(formats.from_document(data, limits=limits, **options), name)


def _new_job(problem: Problem, name: str) -> NewJob:
    _require_allowed(problem.options)
    return NewJob(pack_problem(problem), name, problem.warnings, len(problem.encoded.task_ids))


def _require_allowed(options: Options) -> None:
    asked, most = options.time_limit, gateway_of().settings.max_time_limit
    if asked is not None and asked > most:
        detail = f"time_limit is {asked:g} s, and this service allows up to {most:g} s."
        raise past_limit(422, detail, "max_time_limit", field="time_limit")


def _options(given: MultiDict[str, str]) -> dict[str, Any]:
    """As keywords of `formats.parse`. A form sends the fields that were left blank too."""
    options: dict[str, Any] = {}
    for name, texts in given.lists():
        reader = READER_OPTIONS.get(name)
        if reader and reader.kind == "repeated":
            options.setdefault(reader.name, []).extend(filter(None, texts))
        elif len(set(texts)) > 1:
            raise Refusal(422, f"{name} is given more than once.", field=name)
        elif name not in ("wait", "limit") and (texts[0] or (reader and reader.kind == "switch")):
            options[name] = texts[0]
    return options


def _name(text: str | None) -> str:
    if text and len(text) > MAX_NAME_LENGTH:
        raise Refusal(422, f"A name has up to {MAX_NAME_LENGTH} characters.", field="name")
    return text or ""


def _once(key: str | None, sent: Upload, options: dict[str, Any]) -> Once | None:
    if key is None:
        return None
    fingerprint = hashlib.sha256(ascii((request.path, sorted(options.items()))).encode())
    fingerprint.update(sent.data)
    return Once(key, fingerprint.hexdigest())
