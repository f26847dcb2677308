"""What solving gives: the result document as plain data."""

from collections.abc import Mapping
from typing import Any, Literal

import msgspec
from msgspec import Struct

from lateless.clock import Moment, TimeFrame
from lateless.document import Id, Objective

Number = int | float
StoppedBy = Literal["proof", "target", "iterations", "time_limit", "cancel", "done"]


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
        return dict(msgspec.to_builtins(self))

    @classmethod
    def from_dict(cls, document: Mapping[str, Any]) -> "Result":
        return msgspec.convert(document, cls)
