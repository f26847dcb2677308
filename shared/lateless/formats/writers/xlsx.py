"""A schedule as a workbook: all tasks, the verdict with the metrics, and a sheet for each processor."""

import io
import re
from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta
from itertools import count
from typing import Any

import msgspec
import xlsxwriter

from lateless.errors import LimitExceeded
from lateless.formats.writers.meta_columns import MetaColumns
from lateless.formats.writers.rows import is_midnight, processor_name, processors_of, rows_by_processor
from lateless.problem import Problem
from lateless.result import Result, Row
from lateless.result.parts import row_fields
from lateless.text.display import printable
from lateless.time.clock import Clock

_MOST_ROWS = 1_048_575
# Past these, nobody hands the sheets out, and they would double the time to write.
_MOST_OWN_SHEETS = 100
_MOST_ROWS_ON_OWN_SHEETS = 20_000
_LONGEST_SHEET_NAME = 31
_LONGEST_TEXT = 32_767
_SHORT_UNITS = {"seconds": "s", "minutes": "min", "hours": "h", "days": "d", "weeks": "w"}
_NO_SPANS = ("late_tasks", "utilization")


def write(problem: Problem | None, result: Result, rows: Sequence[Row]) -> bytes:
    if len(rows) > _MOST_ROWS:
        raise LimitExceeded(
            f"A sheet holds at most {_MOST_ROWS:,} tasks. Write CSV instead.", limit="sheet_rows"
        )
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"constant_memory": len(rows) > 20_000}) as workbook:
        writer = _Writer(workbook, problem, result)
        writer.schedule("Schedule", rows)
        writer.summary()
        if (
            len(rows) <= _MOST_ROWS_ON_OWN_SHEETS
            and 1 < len({row.processor for row in rows}) <= _MOST_OWN_SHEETS
        ):
            own = rows_by_processor(result)
            for processor in (id for id in processors_of(problem, result) if id in own):
                name = _sheet_name(processor_name(processor), workbook.sheetnames)
                writer.schedule(name, own[processor])
    return data.getvalue()


def _sheet_name(wanted: str, taken: Iterable[str]) -> str:
    """Excel takes only short names without certain signs, that differ in more than case."""
    text = re.sub(r"[][:*?/\\]", "-", printable(wanted))
    used = {"", "history", *map(str.casefold, taken)}

    def fitted(ending: str) -> str:
        room = 2 * (_LONGEST_SHEET_NAME - len(ending))  # it counts in UTF-16
        return (text.encode("utf-16-le")[:room].decode("utf-16-le", "ignore") + ending).strip("' ")

    names = (fitted(f" ({number})" if number > 1 else "") for number in count(1))
    return next(name for name in names if name.casefold() not in used)


class _Writer:
    def __init__(self, workbook: Any, problem: Problem | None, result: Result) -> None:
        self._workbook, self._result, self._clock = workbook, result, Clock(result.time)
        self._dues = {task.id: task.due for task in problem.tasks if task.due is not None} if problem else {}
        self._bold = workbook.add_format({"bold": True})
        unit = f'General" {_SHORT_UNITS[result.time.unit]}"' if result.time else "General"
        self._span = workbook.add_format({"num_format": unit})
        self._late = workbook.add_format({"num_format": unit, "bold": True, "font_color": "#B00020"})
        self._share = workbook.add_format({"num_format": "0%"})
        self._day = workbook.add_format({"num_format": "yyyy-mm-dd"})
        self._date = workbook.add_format({"num_format": "yyyy-mm-dd hh:mm"})
        self._fine_date = workbook.add_format({"num_format": "yyyy-mm-dd hh:mm:ss"})

    def schedule(self, name: str, rows: Sequence[Row]) -> None:
        dues, fields = self._dues, row_fields(rows)
        further = {field: self._span if field == "setup" else self._share for field in fields[5:]}
        meta = MetaColumns(rows, [*fields, "due"])
        headers = [*fields[:5], *["due"] * bool(dues), *further, *meta.headers]
        sheet = self._workbook.add_worksheet(name)
        sheet.set_column(0, 0, min(max([8, *(len(str(row.id)) for row in rows)]) + 2, 50))
        sheet.set_column(1, len(headers) - 1, 20 if self._clock.start else 13)
        sheet.freeze_panes(1, 1)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.repeat_rows(0)
        sheet.autofilter(0, 0, len(rows), len(headers) - 1)
        self._row(sheet, 0, [(header, self._bold) for header in headers])
        for number, row in enumerate(rows, 1):
            end = self._moment(row.end, ends=row.end != row.start)
            cells = [(row.id, None), (row.processor, None), self._moment(row.start), end]
            cells.append((row.lateness, self._late if (row.lateness or 0) > 0 else self._span))
            if dues:
                cells.append(self._moment(dues.get(row.id), ends=True))
            cells += [(row[field], style) for field, style in further.items()]
            self._row(sheet, number, cells + [(value, None) for value in meta.cells(row)])

    def summary(self) -> None:
        result = self._result
        facts: dict[str, tuple[Any, Any]] = {
            "objective": (result.objective, None),
            "status": (result.status, None),
        }
        of_value = None if result.objective == "late_tasks" else self._span
        facts |= {name: (result[name], of_value) for name in ("value", "lower_bound")}
        for name, value in msgspec.structs.asdict(result.metrics).items():
            facts[name] = (value, None if name in _NO_SPANS else self._span)
        facts["time zone"] = (
            self._clock.start and self._clock.start.tzinfo and str(self._clock.start.tzinfo),
            None,
        )
        if result.changes:
            facts |= {name: (len(ids), None) for name, ids in msgspec.structs.asdict(result.changes).items()}
        facts["bottleneck"] = (result.bottleneck and result.bottleneck.text, None)
        lines = [(name, cell) for name, cell in facts.items() if cell[0] is not None]
        lines += [("warning", (warning, None)) for warning in result.warnings]
        sheet = self._workbook.add_worksheet("Summary")
        sheet.set_column(0, 1, 20)
        for number, (name, cell) in enumerate(lines):
            self._row(sheet, number, [(name, self._bold), cell])

    def _moment(self, moment: Any, *, ends: bool = False) -> tuple[Any, Any]:
        """What `ends` at midnight is the day before without an hour, which is how a planner writes it."""
        if moment is None or not self._clock.start:
            return moment, self._span
        try:
            date = datetime.fromisoformat(moment) if isinstance(moment, str) else self._clock.date_at(moment)
        except (OverflowError, ValueError):
            return moment, self._span
        # A sheet has no time zones, and no dates before 1900.
        if date.year <= 1900:
            return date.isoformat(), None
        if ends and is_midnight(date):
            return date.replace(tzinfo=None) - timedelta(days=1), self._day
        return date.replace(tzinfo=None), self._fine_date if date.second else self._date

    def _row(self, sheet: Any, number: int, cells: list[tuple[Any, Any]]) -> None:
        for column, (value, style) in enumerate(cells):
            if isinstance(value, datetime):
                sheet.write_datetime(number, column, value, style)
            elif isinstance(value, float) or (isinstance(value, int) and abs(value) < 10**15):
                sheet.write_number(number, column, value, style)
            elif value is not None:
                sheet.write_string(number, column, _as_plain_text(str(value))[:_LONGEST_TEXT], style)


def _as_plain_text(text: str) -> str:
    """XlsxWriter copies text of the form <r>…</r> into the file as markup. A last space prevents that."""
    return f"{text[: _LONGEST_TEXT - 1]} " if text.startswith("<r>") else text
