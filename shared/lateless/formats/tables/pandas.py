"""A pandas DataFrame with one task a row."""

from typing import Any

from lateless.errors import InvalidProblem
from lateless.formats.draft import Draft
from lateless.formats.options import Reading
from lateless.formats.tables.cells.links import task_of, with_task
from lateless.formats.tables.columns.chosen import chosen_fields, columns_named
from lateless.formats.tables.columns.headers import read_header
from lateless.formats.tables.drafting import to_draft
from lateless.formats.tables.grid import tidy
from lateless.formats.tables.table import Table
from lateless.limits import Limits
from lateless.text.quoting import quoted


def read(frame: Any, reading: Reading, limits: Limits) -> Draft:
    if not len(frame):
        raise InvalidProblem("The DataFrame has no rows, so there are no tasks.", field="tasks")
    chosen = chosen_fields(reading.columns)
    if any(name is not None for name in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    if "id" not in chosen and not any(column.field == "id" for column in read_header(frame.columns)):
        labelled = frame.index.dtype.kind not in "iu"
        if labelled or not any(series.dtype.kind == "O" for _, series in frame.items()):
            frame = frame.reset_index(names="id")
    columns = read_header(frame.columns)
    cells = [_cells(series) for _, series in frame.items()]
    warnings = []
    dues = (
        columns_named(chosen["due"], columns) if "due" in chosen else [c for c in columns if c.field == "due"]
    )
    for column in (*dues, *(column for column in columns if column.field == "end" and column not in dues)):
        if _holds_days(frame.iloc[:, column.position]):
            cells[column.position] = [cell and cell.date() for cell in cells[column.position]]
            if column in dues:
                warnings.append(
                    f"The dates in {quoted(column.header)} have no hours, so each means the end of its day."
                )
    draft = to_draft(table := Table(columns, cells, (), reading), limits)
    zones = [zone for _, series in frame.items() if (zone := getattr(series.dtype, "tz", None))]
    if zones and "timezone" not in reading.overrides and (warnings or hasattr(zones[0], "zone")):
        draft.document["timezone"] = str(zones[0])
    _keep_text_ids(draft, table.of("id"))
    return draft._replace(warnings=[*warnings, *draft.warnings])


def _cells(series: Any) -> list[Any]:
    # tolist would widen float32, and make 0.1 a little more than 0.1.
    values = list(series.to_numpy()) if series.dtype == "float32" else series.tolist()
    return [
        None if missing else tidy(value)
        for value, missing in zip(values, series.isna().tolist(), strict=True)
    ]


def _holds_days(series: Any) -> bool:
    """pandas has no type for a day: it turns each into the midnight at its start."""
    return series.dtype.kind == "M" and bool(series.notna().any() and series.dt.normalize().equals(series))


def _keep_text_ids(draft: Draft, cells: Any) -> None:
    """Unlike a CSV file, a DataFrame tells "7" from 7."""
    tasks = draft.document["tasks"]
    if [str(task["id"]) for task in tasks] == list(cells):
        for task in tasks:
            after = [with_task(link, str(task_of(link))) for link in task.get("after", ())]
            task.update(id=str(task["id"]), after=after)
