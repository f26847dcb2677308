"""From a request to jobs that are ready to store."""

import hashlib
from typing import Any

from flask import request
from werkzeug.datastructures import MultiDict

from lateless import Options, Problem, formats
from lateless.errors import LatelessError
from lateless.jobs.store import NewJob, Once
from lateless.jobs.stored_problem import pack_problem
from lateless_api import parameters
from lateless_api.answers import JSON, MSGPACK_TYPES
from lateless_api.body import Upload, upload
from lateless_api.gateway import gateway_of
from lateless_api.refusals import Refusal, past_limit, refusal_of_input

MAX_NAME_LENGTH = 200
OVERRIDES = ("processors", "objective", *Options.__struct_fields__)
# A reader option goes by its keyword, and by its flag without the dashes.
READER_OPTIONS = {
    name: option
    for option in formats.READER_OPTIONS
    for name in (option.name, option.flag[2:].replace("-", "_"))
}
JOB_PARAMETERS = ("wait", "name", "format", *OVERRIDES, *READER_OPTIONS)
BATCH_PARAMETERS = ("wait", "limit", "name", *OVERRIDES, "start", "timezone", "unit", "date_order")


def read_job() -> tuple[NewJob, Once | None]:
    key = parameters.idempotency_key()
    parameters.refuse_unknown(request.args, JOB_PARAMETERS)
    with upload() as sent:
        parameters.refuse_unknown(sent.fields, JOB_PARAMETERS[1:])
        options = _options(sent.fields) | _options(request.args)
        once = _once(key, sent, options)
        name = _name(options.pop("name", None)) or (sent.file_name or "")[:MAX_NAME_LENGTH]
        problem = formats.parse(
            sent.data,
            name=sent.file_name or name or None,
            media_type=sent.media_type or None,
            limits=gateway_of().limits,
            **options,
        )
        return _new_job(problem, name), once


def read_batch() -> tuple[list[NewJob], Once | None]:
    key = parameters.idempotency_key()
    parameters.refuse_unknown(request.args, BATCH_PARAMETERS)
    if request.mimetype not in (JSON, *MSGPACK_TYPES):
        raise Refusal(415, f"A batch is sent as {JSON} or {MSGPACK_TYPES[0]}.")
    limits, options, jobs = gateway_of().limits, _options(request.args), []
    with upload() as sent:
        once = _once(key, sent, options)
        name = _name(options.pop("name", None))
        documents = _documents(formats.decode(sent.data, media_type=sent.media_type, limits=limits))
        for position, document in enumerate(documents):
            try:
                jobs.append(_new_job(formats.from_document(document, limits=limits, **options), name))
            except (LatelessError, Refusal) as error:
                refusal = error if isinstance(error, Refusal) else refusal_of_input(error)
                detail = f"problems[{position}]: {refusal.detail}"
                raise Refusal(refusal.status, detail, position=position, **refusal.members) from None
    return jobs, once


def _documents(batch: Any) -> list[Any]:
    if not isinstance(batch, dict) or list(batch) != ["problems"] or not isinstance(batch["problems"], list):
        raise Refusal(422, 'A batch is {"problems": [...]}, with no other field.', field="problems")
    size, most = len(batch["problems"]), gateway_of().settings.max_batch_size
    if size == 0:
        raise Refusal(422, "The batch has no problems.", field="problems")
    if size > most:
        detail = f"The batch has {size:,} problems, and this service takes up to {most:,}."
        raise past_limit(413, detail, "max_batch_size", field="problems")
    return batch["problems"]


def _new_job(problem: Problem, name: str) -> NewJob:
    asked, most = problem.options.time_limit, gateway_of().settings.max_time_limit
    if asked is not None and asked > most:
        detail = f"time_limit is {asked:g} s, and this service allows up to {most:g} s."
        raise past_limit(422, detail, "max_time_limit", field="time_limit")
    return NewJob(pack_problem(problem), name, problem.warnings)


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
