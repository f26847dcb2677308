"""What solving gives: the result document as plain data."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Literal

import msgspec
from msgspec import Struct

from lateless.clock import Clock, Moment, TimeFrame
from lateless.document import Id, Objective
from lateless.wording import plain

if TYPE_CHECKING:
    from lateless.problem import Problem

Number = int | float
StoppedBy = Literal["proof", "target", "iterations", "time_limit", "cancel", "done"]

_ROWS_PRINTED = 20


class _Record(Struct, omit_defaults=True, gc=False):
    """Reads like the document too: `row.start` and `row["start"]` are the same."""

    def __getitem__(self, name: str) -> Any:
        if name not in self.__struct_fields__:
            raise KeyError(name)
        return getattr(self, name)


class Row(_Record):
    """Where and when a task runs. `lateness` is None without a due."""

    id: Id
    processor: Id
    start: Moment
    end: Moment
    lateness: Number | None
    meta: Any = None


class Metrics(_Record):
    """The two lateness figures are None where no task has a due."""

    max_lateness: Number | None
    mean_lateness: Number | None
    total_tardiness: Number
    late_tasks: int
    makespan: Number
    idle_time: Number
    utilization: Number


class Bottleneck(_Record):
    """A simple reason why no schedule has a value below `bound`."""

    kind: Literal["chain", "overload"]
    tasks: list[Id]
    bound: Number
    text: str
    # An overload's interval, the work that must fall into it, and what its resource can do there.
    start: Number | None = None
    end: Number | None = None
    work: Number | None = None
    capacity: Number | None = None
    resource: Literal["processors", "exclusion"] | None = None


class SearchReport(_Record):
    algorithm: str
    iterations: int
    seconds: float
    stopped_by: StoppedBy


class Progress(_Record):
    """The best value and bound so far."""

    value: Number
    lower_bound: Number
    seconds: float
    iterations: int


class Result(_Record):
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

    def to_dict(self) -> dict[str, Any]:
        """The result document."""
        return dict(msgspec.to_builtins(self))

    @classmethod
    def from_dict(cls, document: Mapping[str, Any], problem: "Problem | None" = None) -> "Result":
        """The result of a result document or a job. Raises UnreadableInput for anything else.

        Only `schedule` must be there: the rest is worked out from it and from `problem`.
        """
        from lateless.result_input import to_result

        return to_result(document, problem)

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
        say = Clock(self.time).say_span
        proof = "optimal" if self.status == "optimal" else f"lower bound {say(self.lower_bound)}"
        return f"{self.objective} {say(self.value)} ({proof})"
