"""Reads a file as `parse` does, and says how."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from msgspec import Struct

from lateless.errors import InvalidProblem, LatelessError, LimitExceeded
from lateless.formats.draft import Draft, to_problem
from lateless.formats.findings import ColumnUse, RowUse, SheetUse
from lateless.formats.inspection.notices import Notice, as_notice
from lateless.formats.options import Reading, to_reading
from lateless.formats.reading import drafted
from lateless.formats.tables.columns.names import LABELS
from lateless.limits import UNLIMITED, Limits
from lateless.problem import Problem


class Fault(Notice):
    """Why the file is refused."""

    field: str | None
    row: int | None
    task: str | int | None


class Outline(Struct):
    """The problem in figures. `processors` is null while none are given."""

    tasks: int
    links: int
    processors: int | None
    objective: str
    unit: str | None
    start: str | None


class Inspection(Struct):
    """How a file is read."""

    format: str | None
    sheets: list[SheetUse]
    header_row: int | None
    columns: list[ColumnUse]
    fields: dict[str, str]
    rows: list[RowUse]
    assumptions: list[Notice]
    warnings: list[Notice]
    error: Fault | None
    outline: Outline | None
    problem: dict[str, Any] | None


def inspect(
    data: bytes,
    /,
    *,
    name: str | None = None,
    format: str | None = None,
    media_type: str | None = None,
    limits: Limits | None = None,
    **options: Any,
) -> Inspection:
    """Takes what `parse` takes. It raises only for a malformed option or past a limit."""
    reading, limits = to_reading(options), limits or UNLIMITED
    draft, problem, error, document, outline = None, None, None, None, None
    try:
        with drafted(data, name, format, media_type, reading, limits) as draft:
            problem = to_problem(draft, reading, limits)
    except LimitExceeded:
        raise
    except LatelessError as caught:
        error = caught
    if draft and error and error.field == "processors":
        problem = _on_one_processor(draft, reading, limits)
    if problem:
        document, outline = problem.to_dict(), _outline(problem)
        if error:
            outline.processors = None
            del document["processors"]
    found = reading.findings
    columns = list(found.columns())
    return Inspection(
        format=found.format,
        sheets=found.sheets,
        header_row=found.header_row,
        columns=columns,
        fields={field: LABELS.get(field, field) for column in columns for field in column.choices},
        rows=sorted(found.rows, key=lambda use: use.row),
        assumptions=_notices(found.assumptions),
        warnings=_notices(problem.warnings if problem else draft.warnings if draft else ()),
        error=_fault(error) if error else None,
        outline=outline,
        problem=document,
    )


def _on_one_processor(draft: Draft, reading: Reading, limits: Limits) -> Problem | None:
    """The rest of a problem is worth showing before its processors are known."""
    with suppress(InvalidProblem):
        if "processors" not in reading.overrides and not draft.document.get("processors"):
            return to_problem(draft._replace(document={**draft.document, "processors": 1}), reading, limits)
    return None


def _outline(problem: Problem) -> Outline:
    frame = problem.encoded.clock.frame
    return Outline(
        tasks=len(problem.encoded.task_ids),
        links=sum(len(task.after) for task in problem.encoded.document.tasks),
        processors=len(problem.processor_ids),
        objective=problem.objective,
        unit=frame.unit if frame else None,
        start=frame.start if frame else None,
    )


def _notices(messages: Sequence[str]) -> list[Notice]:
    return sorted(map(as_notice, messages), key=lambda notice: not notice.changes_plan)


def _fault(error: LatelessError) -> Fault:
    notice = as_notice(str(error))
    return Fault(notice.message, notice.text, notice.fixes, True, error.field, error.row, error.task)
