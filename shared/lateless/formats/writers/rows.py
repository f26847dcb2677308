"""What the writers and the charts ask of a schedule's rows."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import datetime, time

from lateless.errors import InvalidProblem
from lateless.formats.tables.columns.headers import is_title
from lateless.problem import Problem
from lateless.problem.document import Id
from lateless.result import Result, Row
from lateless.text.quoting import quoted, suggestion
from lateless.time.clock import Clock


def task_name(row: Row) -> str:
    """The id and, where that is a code, the name that the task's table gave it: "12 Paint the hall"."""
    id = str(row.id)
    if isinstance(row.meta, dict) and (len(id) <= 2 or any(map(str.isdigit, id))):
        for header, text in row.meta.items():
            # A DOT label may be HTML, or repeat the id.
            if isinstance(text, str) and is_title(header) and not f"{text} ".startswith(("<", f"{id} ")):
                return f"{id} {text}"
    return id


def processor_name(id: Id) -> str:
    return id if isinstance(id, str) else f"Processor {id}"


def processors_of(problem: Problem | None, result: Result) -> Sequence[Id]:
    """In the problem's order. Without the problem, those that have a task."""
    if problem:
        return problem.processor_ids
    return sorted({row.processor for row in result.schedule}, key=lambda id: (isinstance(id, str), id))


def processor_named(name: Id, processors: Iterable[Id]) -> Id:
    """The id that is written so: a flag or a query has "0" for 0."""
    ids = {str(id): id for id in processors}
    if str(name) not in ids:
        hint = suggestion(str(name), ids)
        raise InvalidProblem(f"There is no processor {quoted(str(name))}.{hint}", field="processor")
    return ids[str(name)]


def rows_by_processor(result: Result) -> dict[Id, list[Row]]:
    """Each one's tasks in the order of their starts."""
    rows, found = result.schedule, defaultdict(list)
    for task in Clock(result.time).offsets([row.start for row in rows]).argsort(kind="stable").tolist():
        found[rows[task].processor].append(rows[task])
    return dict(found)


def require_dates(clock: Clock) -> None:
    if not clock.start:
        raise InvalidProblem(
            "A calendar needs dates, and this plan has none. Give it a start.", field="start"
        )


def is_midnight(date: datetime) -> bool:
    return date.time() == time()
