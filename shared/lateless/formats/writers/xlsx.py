"""A schedule as an Excel workbook: a sheet of tasks, and a sheet with the verdict and the metrics."""

import io
from datetime import datetime
from typing import Any

import msgspec
import xlsxwriter

from lateless.errors import LimitExceeded
from lateless.formats.writers.meta_columns import MetaColumns
from lateless.problem import Problem
from lateless.result import Result
from lateless.time.clock import Clock

_MOST_ROWS = 1_048_575
_LONGEST_TEXT = 32_767
_HEADERS = ("id", "processor", "start", "end", "lateness", "due")
_SHORT_UNITS = {"seconds": "s", "minutes": "min", "hours": "h", "days": "d", "weeks": "w"}
_NO_SPANS = ("late_tasks", "utilization")


def write(problem: Problem | None, result: Result) -> bytes:
    if len(result.schedule) > _MOST_ROWS:
        raise LimitExceeded(
            f"A sheet holds at most {_MOST_ROWS:,} tasks. Write CSV instead.", limit="sheet_rows"
        )
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"constant_memory": len(result.schedule) > 20_000}) as workbook:
        writer = _Writer(workbook, result)
        writer.schedule(problem)
        writer.summary()
    return data.getvalue()


class _Writer:
    def __init__(self, workbook: Any, result: Result) -> None:
        self._workbook, self._result, self._clock = workbook, result, Clock(result.time)
        self._bold = workbook.add_format({"bold": True})
        unit = f'General" {_SHORT_UNITS[result.time.unit]}"' if result.time else "General"
        self._span = workbook.add_format({"num_format": unit})
        self._late = workbook.add_format({"num_format": unit, "bold": True, "font_color": "#B00020"})
        self._date = workbook.add_format({"num_format": "yyyy-mm-dd hh:mm"})
        self._fine_date = workbook.add_format({"num_format": "yyyy-mm-dd hh:mm:ss"})

    def schedule(self, problem: Problem | None) -> None:
        rows = self._result.schedule
        dues = {task.id: task.due for task in problem.tasks if task.due is not None} if problem else {}
        meta = MetaColumns(rows, _HEADERS)
        headers = [*(_HEADERS if dues else _HEADERS[:-1]), *meta.headers]
        sheet = self._workbook.add_worksheet("Schedule")
        sheet.set_column(0, 0, min(max(max(len(str(row.id)) for row in rows) + 2, 10), 50))
        sheet.set_column(1, len(headers) - 1, 20 if self._clock.start else 13)
        sheet.freeze_panes(1, 1)
        sheet.autofilter(0, 0, len(rows), len(headers) - 1)
        self._row(sheet, 0, [(header, self._bold) for header in headers])
        for number, row in enumerate(rows, 1):
            cells = [(row.id, None), (row.processor, None), self._moment(row.start), self._moment(row.end)]
            cells.append((row.lateness, self._late if (row.lateness or 0) > 0 else self._span))
            if dues:
                cells.append(self._moment(dues.get(row.id)))
            self._row(sheet, number, cells + [(value, None) for value in meta.cells(row)])

    def summary(self) -> None:
        result = self._result
        facts: dict[str, tuple[Any, Any]] = {
            "objective": (result.objective, None),
            "status": (result.status, None),
        }
        facts |= {name: (result[name], self._span) for name in ("value", "lower_bound")}
        for name, value in msgspec.structs.asdict(result.metrics).items():
            facts[name] = (value, None if name in _NO_SPANS else self._span)
        facts["time zone"] = (
            self._clock.start and self._clock.start.tzinfo and str(self._clock.start.tzinfo),
            None,
        )
        facts["bottleneck"] = (result.bottleneck and result.bottleneck.text, None)
        lines = [(name, cell) for name, cell in facts.items() if cell[0] is not None]
        lines += [("warning", (warning, None)) for warning in result.warnings]
        sheet = self._workbook.add_worksheet("Summary")
        sheet.set_column(0, 1, 20)
        for number, (name, cell) in enumerate(lines):
            self._row(sheet, number, [(name, self._bold), cell])

    def _moment(self, moment: Any) -> tuple[Any, Any]:
        if moment is None or not self._clock.start:
            return moment, self._span
        try:
            date = datetime.fromisoformat(moment) if isinstance(moment, str) else self._clock.date_at(moment)
        except (OverflowError, ValueError):
            return moment, self._span
        # A sheet has no time zones, and no dates before 1900.
        value = date.replace(tzinfo=None) if date.year > 1900 else date.isoformat()
        return value, self._fine_date if date.second else self._date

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
