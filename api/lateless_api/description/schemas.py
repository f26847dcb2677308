"""JSON Schemas of the documents that the API takes and gives."""

from typing import Any

import msgspec

from lateless.formats.inspection import Inspection
from lateless.jobs.states import State
from lateless.problem.document import Document
from lateless.result import Progress, Result

Schema = dict[str, Any]

TEXT: Schema = {"type": "string"}
COUNT: Schema = {"type": "integer", "minimum": 0}
_TIME: Schema = {"type": "string", "format": "date-time"}


def named(name: str) -> Schema:
    return {"$ref": f"#/components/schemas/{name}"}


def list_of(item: Schema) -> Schema:
    return {"type": "array", "items": item}


def _or_null(schema: Schema) -> Schema:
    return {"anyOf": [schema, {"type": "null"}]}


def record(required: dict[str, Schema], optional: dict[str, Schema] | None = None) -> Schema:
    return {"type": "object", "properties": required | (optional or {}), "required": list(required)}


def components() -> dict[str, Schema]:
    """Those of problems and results come from the types that read and write them."""
    _, generated = msgspec.json.schema_components(
        [Document, Result, Progress, Inspection], ref_template="#/components/schemas/{name}"
    )
    generated["Problem"] = generated.pop("Document") | {
        "title": "Problem",
        "description": "What to schedule.",
    }
    cursor = _or_null(TEXT) | {"description": "The `cursor` of the next page, or null on the last."}
    error = record({"code": {"enum": ["worker_lost", "solver_error", "store_error"]}, "detail": TEXT})
    job = {
        "id": TEXT,
        "state": named("State"),
        "name": _or_null(TEXT),
        "submitted_at": _TIME,
        "started_at": _or_null(_TIME),
        "finished_at": _or_null(_TIME),
        "attempts": COUNT,
        "progress": _or_null(named("Progress")),
        "result": _or_null(named("Result")),
        "error": _or_null(error),
    }
    counts = record({state.value: COUNT for state in State})
    jobs = {"jobs": list_of(named("Job")), "next": cursor}
    place = {"task": {"type": ["string", "integer"]}, "field": TEXT, "row": COUNT, "position": COUNT}
    return generated | {
        "State": {"enum": [state.value for state in State]},
        "Job": record(job, {"batch": TEXT, "position": COUNT}),
        "JobPage": record(jobs),
        "Batch": record({"id": TEXT, "size": COUNT, "counts": counts} | jobs),
        "Refusal": record(
            {"type": TEXT, "title": TEXT, "status": COUNT, "detail": TEXT}, place | {"limit": TEXT}
        ),
    }
