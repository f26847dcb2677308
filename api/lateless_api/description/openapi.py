"""The OpenAPI description of the routes. A test holds it against the routes and their answers."""

from collections.abc import Iterable
from functools import cache
from typing import Any

from lateless import __version__, formats
from lateless_api.answers import JSON, MSGPACK
from lateless_api.description.schemas import COUNT, TEXT, Schema, components, list_of, named, record
from lateless_api.intake.submission import (
    BATCH_PARAMETERS,
    INSPECT_PARAMETERS,
    JOB_PARAMETERS,
    MAX_NAME_LENGTH,
    READER_OPTIONS,
)
from lateless_api.parameters import MAX_PAGE

_BINARY: Schema = {"type": "string", "format": "binary"}
_REFUSALS = {
    400: "The body cannot be read.",
    401: "The service has API keys, and the request has none of them.",
    403: "The service has no API keys, and the Host or Origin is that of another site.",
    404: "There is no such job or batch for this key, or it has expired.",
    408: "The body stopped coming, or came too slowly.",
    409: "The job, or the one named as `baseline`, has no schedule, or none yet.",
    413: "The input is past the limit named in `limit`.",
    415: "There is no reader for this Content-Type or Content-Encoding.",
    422: "The problem or a parameter is invalid, or the Idempotency-Key came with another request.",
    429: "This key has too many unfinished jobs or stored bytes. See Retry-After.",
    503: "Redis is away or full, or the gateway is short of memory. See Retry-After.",
}
_OF_SUBMISSION = (400, 408, 409, 413, 415, 422, 429)


@cache
def description() -> dict[str, Any]:
    schemas = components()
    return {
        "openapi": "3.1.0",
        "info": {
            "title": "lateless",
            "version": __version__,
            "description": "Send a task graph, get a checked schedule and a bound on how good it is.",
        },
        "paths": _job_paths() | _download_paths() | _batch_paths() | _operating_paths(),
        "security": [{"apiKey": []}, {}],
        "components": {
            "schemas": schemas,
            "parameters": _parameters(schemas),
            "securitySchemes": {"apiKey": {"type": "http", "scheme": "bearer"}},
        },
    }


def _job_paths() -> dict[str, Any]:
    job = named("Job")
    submit = _operation(
        "submitJob",
        "Validate and queue a problem",
        [*(name for name in JOB_PARAMETERS if name != "columns"), "Idempotency-Key"],
        {200: _document("With `wait`: the job has ended.", job), 202: _document("The job is stored.", job)},
        _OF_SUBMISSION,
    )
    form = record({"file": _BINARY}) | {"description": "Any query parameter but `wait` may be a field too."}
    bodies = {media_type: {"schema": _BINARY} for media_type in formats.MEDIA_TYPES.values()}
    bodies |= _both(named("Problem")) | {"multipart/form-data": {"schema": form}}
    page = {200: _document("Jobs without their results.", named("JobPage"))}
    found = {200: _document("The job. Retry-After and Lateless-Workers are set while it is unfinished.", job)}
    stopped = {
        200: _document("The job has ended.", job),
        202: _document("Its worker is still stopping.", job),
    }
    gone = {204: {"description": "It is gone."}}
    inspect = _operation(
        "inspectFile",
        "Say how a file is read, and store nothing",
        [name for name in INSPECT_PARAMETERS if name != "columns"],
        {200: _document("The reading. `error` is set if the file would be refused.", named("Inspection"))},
        (400, 408, 409, 413, 415, 422),
    )
    return {
        "/v1/inspect": {"post": inspect | {"requestBody": {"required": True, "content": bodies}}},
        "/v1/jobs": {
            "post": submit | {"requestBody": {"required": True, "content": bodies}},
            "get": _operation(
                "listJobs", "List jobs, newest first", ["state", "limit", "cursor"], page, [422]
            ),
        },
        "/v1/jobs/{id}": {
            "get": _operation("getJob", "Read a job", ["id", "wait"], found, [404, 422]),
            "delete": _operation("deleteJob", "Stop and forget a job", ["id"], gone, [404]),
        },
        "/v1/jobs/{id}/cancel": {
            "post": _operation(
                "cancelJob", "Stop a job and keep its best schedule", ["id", "wait"], stopped, [404, 422]
            )
        },
    }


def _download_paths() -> dict[str, Any]:
    def download(name: str, summary: str, media_type: str, *query: str) -> dict[str, Any]:
        found = {200: _file(summary, media_type)}
        return {"get": _operation(name, summary, ["id", *query], found, [404, 409, 413, 422])}

    stored = {200: _document("The problem as it was stored.", named("Problem"))}
    best = {200: _document("While the job runs, `search.stopped_by` is `running`.", named("Result"))}
    types = formats.MEDIA_TYPES
    return {
        "/v1/jobs/{id}/problem": {"get": _operation("getProblem", "Read the problem", ["id"], stored, [404])},
        "/v1/jobs/{id}/result": {
            "get": _operation("getResult", "The result, or the best so far", ["id"], best, [404, 409])
        },
        "/v1/jobs/{id}/schedule.csv": download(
            "getCsv", "The schedule as a table", types["csv"], "processor"
        ),
        "/v1/jobs/{id}/schedule.xlsx": download(
            "getXlsx", "The schedule as a workbook", types["xlsx"], "processor"
        ),
        "/v1/jobs/{id}/schedule.ics": download(
            "getIcs", "The schedule as a calendar", "text/calendar", "processor"
        ),
        "/v1/jobs/{id}/schedule.xml": download("getXml", "The schedule for Microsoft Project", types["xml"]),
        "/v1/jobs/{id}/gantt.svg": download("getGantt", "The schedule as a chart", "image/svg+xml"),
    }


def _batch_paths() -> dict[str, Any]:
    batch = named("Batch")
    ended = _document("Every job has ended.", batch)
    submit = _operation(
        "submitBatch",
        "Validate and queue several problems: all or none",
        [*BATCH_PARAMETERS, "Idempotency-Key"],
        {200: ended, 202: _document("The jobs are stored.", batch)},
        _OF_SUBMISSION,
    )
    body = {"required": True, "content": _both(record({"problems": list_of(named("Problem"))}))}
    page = {200: _document("The counts, and a page of jobs in order, with their results.", batch)}
    stopped = {200: ended, 202: _document("Some workers are still stopping.", batch)}
    return {
        "/v1/batches": {"post": submit | {"requestBody": body}},
        "/v1/batches/{id}": {
            "get": _operation("getBatch", "Read a batch", ["id", "wait", "limit", "cursor"], page, [404, 422])
        },
        "/v1/batches/{id}/cancel": {
            "post": _operation("cancelBatch", "Cancel its jobs", ["id", "wait", "limit"], stopped, [404, 422])
        },
    }


def _operating_paths() -> dict[str, Any]:
    def open_to_all(name: str, summary: str, answer: dict[str, Any], *refusals: int) -> dict[str, Any]:
        responses = {"200": answer} | {str(status): _refusal(status) for status in (403, *refusals)}
        return {"get": {"operationId": name, "summary": summary, "security": [], "responses": responses}}

    ready = _document("Redis takes a write.", record({"status": TEXT, "workers": COUNT}))
    figures = {200: _file("The figures of the whole service.", "text/plain")}
    return {
        "/": open_to_all("getPage", "The web page", _file("The page.", "text/html")),
        "/openapi.json": open_to_all("getOpenApi", "This description", _document("It.", {"type": "object"})),
        "/healthz": open_to_all("getHealth", "Liveness", _document("It runs.", record({"status": TEXT}))),
        "/readyz": open_to_all("getReadiness", "Readiness", ready, 503),
        "/metrics": {"get": _operation("getMetrics", "Prometheus metrics", [], figures, [])},
    }


def _parameters(schemas: dict[str, Schema]) -> dict[str, Any]:
    overridable = schemas["Options"]["properties"] | {
        "processors": {"anyOf": [{"type": "integer", "minimum": 1}, TEXT]},
        "objective": schemas["Problem"]["properties"]["objective"],
    }
    query = {name: ("Overrides the problem's own.", schema) for name, schema in overridable.items()}
    kinds = {"switch": {"type": "boolean"}, "text": TEXT, "repeated": list_of(TEXT)}
    for name, option in READER_OPTIONS.items():
        query[name] = option.help, {"enum": list(option.choices)} if option.choices else kinds[option.kind]
    query |= {
        "wait": (
            "Answer as soon as it has ended, or after this many seconds.",
            {"type": "number", "minimum": 0},
        ),
        "name": ("A label. An upload has its file's name by default.", TEXT | {"maxLength": MAX_NAME_LENGTH}),
        "format": (
            "The body's format, if it is not to be recognised.",
            {"enum": list(formats.INPUT_FORMATS)},
        ),
        "problem": ("Whether the answer holds the problem document; default true.", {"type": "boolean"}),
        "baseline": ("A job of this key, whose schedule becomes the problem's `baseline`.", TEXT),
        "state": ("Only jobs in these states.", list_of(named("State"))),
        "limit": (f"Jobs on a page; at most {MAX_PAGE} are given.", COUNT),
        "processor": ("Only this processor's tasks, in the order of their starts.", TEXT),
        "cursor": ("The `next` of the page before.", TEXT),
    }
    once = "A request that is repeated with this key gets the first one's job or batch, while that is kept."
    return {
        name: {"name": name, "in": "query", "description": text, "schema": schema}
        for name, (text, schema) in query.items()
    } | {
        "id": {"name": "id", "in": "path", "required": True, "schema": TEXT},
        "Idempotency-Key": {"name": "Idempotency-Key", "in": "header", "description": once, "schema": TEXT},
    }


def _operation(
    name: str, summary: str, parameters: list[str], answers: dict[int, Any], refusals: Iterable[int]
) -> dict[str, Any]:
    responses = answers | {status: _refusal(status) for status in (401, 403, 503, *refusals)}
    return {
        "operationId": name,
        "summary": summary,
        "parameters": [{"$ref": f"#/components/parameters/{parameter}"} for parameter in parameters],
        "responses": {str(status): responses[status] for status in sorted(responses)},
    }


def _both(schema: Schema) -> dict[str, Any]:
    return {JSON: {"schema": schema}, MSGPACK: {"schema": schema}}


def _document(text: str, schema: Schema) -> dict[str, Any]:
    return {"description": text, "content": _both(schema)}


def _file(text: str, media_type: str) -> dict[str, Any]:
    return {"description": text, "content": {media_type: {"schema": _BINARY}}}


def _refusal(status: int) -> dict[str, Any]:
    return {
        "description": _REFUSALS[status],
        "content": {"application/problem+json": {"schema": named("Refusal")}},
    }
