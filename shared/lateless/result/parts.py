"""The parts of the result document, as plain data."""

from collections.abc import Callable, Sequence
from html import escape
from operator import attrgetter
from typing import Any, Literal, Self

from msgspec import Struct

from lateless.problem.document import Id
from lateless.time.clock import Moment

Number = int | float
StoppedBy = Literal["proof", "target", "iterations", "time_limit", "cancel", "done", "running"]


class Record(Struct, omit_defaults=True, gc=False):
    """Reads like the document too: `row.start` and `row["start"]` are the same."""

    def __getitem__(self, name: str) -> Any:
        if name not in self.__struct_fields__:
            raise KeyError(name)
        return getattr(self, name)


class Shown(Record, dict=True, gc=True):
    """A notebook shows it as a chart. Charts lie a layer above, so its maker hands in the way to draw."""

    def _show_with(self, html: Callable[[Self], str]) -> Self:
        self.__dict__["html"] = html
        return self

    def _repr_html_(self) -> str:
        html = self.__dict__.get("html")
        return html(self) if html else f"<pre>{escape(str(self))}</pre>"


class Row(Record):
    """Where and when a task runs. `lateness` is None without a due."""

    id: Id
    processor: Id
    start: Moment
    end: Moment
    lateness: Number | None
    meta: Any = None
    setup: Number | None = None  # the length of the set-up before it
    done: Number | None = None
    due: Moment | None = None  # only under the plan's calendar, where `lateness` does not lead back to it


def row_fields(rows: Sequence[Row]) -> list[str]:
    """The columns of a table of these rows, but for `due` and `meta`."""
    further = (name for name in ("setup", "done") if any(map(attrgetter(name), rows)))
    return ["id", "processor", "start", "end", "lateness", *further]


class Metrics(Record):
    """The two lateness figures are None where no task has a due."""

    max_lateness: Number | None
    mean_lateness: Number | None
    total_tardiness: Number
    late_tasks: int
    makespan: Number
    idle_time: Number
    utilization: Number


class Bottleneck(Record):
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
    resource: Literal["processors", "exclusion", "resource", "time_off", "setups"] | None = None
    names: list[Id] | None = None  # of the resource, or of the processors with time off or set-ups


class Changes(Record):
    """The ids of the tasks that differ from the baseline."""

    moved: list[Id]
    reassigned: list[Id]
    added: list[Id]
    removed: list[Id]


class SearchReport(Record):
    algorithm: str
    iterations: int
    seconds: float
    stopped_by: StoppedBy


class Progress(Record):
    """The best value and bound so far."""

    value: Number
    lower_bound: Number
    seconds: float
    iterations: int
