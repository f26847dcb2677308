"""What solving gives: the result document as plain data."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Literal

import msgspec

from lateless.problem import Problem
from lateless.problem.document import Objective
from lateless.result.completion import to_result
from lateless.result.frame import to_dataframe
from lateless.result.parts import Bottleneck, Changes, Metrics, Number, Row, SearchReport, Shown
from lateless.text.quoting import plain
from lateless.time.clock import Clock, TimeFrame

if TYPE_CHECKING:
    # So seldom None that a check before each use would be a nuisance.
    UsualBottleneck = Bottleneck | Any
else:
    UsualBottleneck = Bottleneck | None

_ROWS_PRINTED = 20


class Result(Shown):
    """A checked schedule, its value, and a bound that no schedule can beat."""

    status: Literal["optimal", "feasible"]
    objective: Objective
    value: Number
    lower_bound: Number
    gap: Number
    metrics: Metrics
    schedule: list[Row]
    bottleneck: UsualBottleneck  # None if all is finished, or for a document without one
    search: SearchReport
    warnings: list[str]
    meets_target: bool | msgspec.UnsetType | None = msgspec.UNSET
    time: TimeFrame | None = None  # only where times have a unit; `Clock(result.time)` reads it
    changes: Changes | None = None  # only with a baseline

    def to_dict(self) -> dict[str, Any]:
        """The result document."""
        return dict(msgspec.to_builtins(self))

    def to_dataframe(self) -> Any:
        """The schedule as a pandas DataFrame, with timestamps for dates and a column for each key of meta."""
        return to_dataframe(self.schedule, Clock(self.time))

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
