"""The problem document as plain data: its fields and their types."""

from typing import TYPE_CHECKING, Annotated, Any, Literal

from msgspec import Meta, Struct

from lateless.time.dates import DateOrder
from lateless.time.durations import Unit

# msgpack holds no larger integers.
Whole = Annotated[int, Meta(ge=-(2**63), le=2**63 - 1)]
Id = str | Whole
Number = Whole | float
if TYPE_CHECKING:
    # A caller may give text, a date or a timedelta, while what a `Problem` hands out is a number.
    Time = Any
else:
    Time = Number | str

Objective = Literal["max_lateness", "makespan", "total_tardiness"]
Rule = Literal["latest-start", "due", "release+due", "release"]
AlgorithmName = Literal[
    "auto", "greedy", "els-iit", "els-nd", "bounded", "brucker-garey-johnson", "kovalyov-xu", "yalaoui-chu"
]


class Task(Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True, gc=False):
    """A piece of work that runs on one processor without a break."""

    id: Id
    duration: Time
    release: Time = 0
    due: Time | None = None
    weight: Number = 1
    after: tuple[Id, ...] = ()
    allowed: tuple[Id, ...] | None = None
    meta: Any = None


class Processor(Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    """A machine or person that runs one task at a time."""

    id: Id
    speed: Number = 1
    available_from: Time = 0


class Options(Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    """How to search."""

    algorithm: AlgorithmName = "auto"
    rule: Rule | None = None
    iterations: Annotated[int, Meta(ge=0, le=2**63 - 1)] | None = None
    time_limit: Annotated[float, Meta(ge=0, le=1e9)] | None = None
    seed: Whole = 0
    target: Time | None = None
    tie_break: Literal["makespan"] | None = None


class Document(Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    """A problem whose types are right, but whose meaning is not yet checked."""

    tasks: tuple[Task, ...]
    processors: Whole | tuple[Processor, ...] | None = None
    objective: Objective | None = None
    exclusions: tuple[tuple[Id, ...], ...] = ()
    options: Options = Options()
    start: str | None = None
    timezone: str | None = None
    unit: Unit | None = None
    date_order: DateOrder | None = None
