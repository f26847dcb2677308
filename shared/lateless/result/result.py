"""What solving gives: the result document as plain data."""

from collections.abc import Mapping
from typing import Any, Literal

import msgspec

from lateless.problem import Problem
from lateless.problem.document import Objective
from lateless.result.completion import to_result
from lateless.result.parts import Bottleneck, Changes, Metrics, Number, Record, Row, SearchReport
from lateless.text.quoting import plain
from lateless.time.clock import Clock, TimeFrame

_ROWS_PRINTED = 20


class Result(Record):
    """A checked schedule, its value, and a bound that no schedule can beat."""

    status: Literal["optimal", "feasible"]
    objective: Objective
    value: Number
    lower_bound: Number
    gap: Number
    metrics: Metrics
    schedule: list[Row]
    bottleneck: Bottleneck | None
    search: SearchReport
    warnings: list[str]
    meets_target: bool | msgspec.UnsetType | None = msgspec.UNSET
    time: TimeFrame | None = None  # only where times have a unit; `Clock(result.time)` reads it
    changes: Changes | None = None  # only with a baseline

    def to_dict(self) -> dict[str, Any]:
        """The result document."""
        return dict(msgspec.to_builtins(self))

    @classmethod
    def from_dict(cls, document: Mapping[str, Any], problem: Problem | None = None) -> "Result":
        """The result of a result document or a job. Raises UnreadableInput for anything else.

        Only `schedule` must be there: the rest is worked out from it and from `problem`.
        """
        return to_result(cls, document, problem)

    def __repr__(self) -> str:
        return f"<Result: {self._verdict()}, {len(self.schedule):,} task{'s' * (len(self.schedule) != 1)}>"

    def __str__(self) -> str:
        """The verdict and the first rows."""
        table: list[tuple[str, ...]] = [("id", "processor", "start", "end", "lateness")]
        for row in self.schedule[:_ROWS_PRINTED]:
            lateness = "" if row.lateness is None else Clock(self.time).say_span(row.lateness)
            cells = (row.id, row.processor, row.start, row.end, lateness)
            table.append(tuple(plain(str(cell), 40) for cell in cells))
        widths = [max(map(len, column)) for column in zip(*table, strict=True)]
        lines = [self._verdict(), *([plain(self.bottleneck.text, 400)] if self.bottleneck else [])]
        lines += ["  ".join(map(str.ljust, cells, widths)).rstrip() for cells in table]
        if len(self.schedule) > _ROWS_PRINTED:
            lines.append(f"and {len(self.schedule) - _ROWS_PRINTED:,} more in .schedule")
        return "\n".join([*lines, *(f"Warning: {warning}" for warning in self.warnings)])

    def _verdict(self) -> str:
        say = Clock(None if self.objective == "late_tasks" else self.time).say_span
        proof = "optimal" if self.status == "optimal" else f"lower bound {say(self.lower_bound)}"
        return f"{self.objective} {say(self.value)} ({proof})"
