"""The problem document as plain data: its fields and their types. New fields go last."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Annotated, Any, Literal, TypeVar

from msgspec import Meta, Struct

from lateless.time.dates import DateOrder
from lateless.time.durations import Unit

# msgpack holds no larger integers.
Whole = Annotated[int, Meta(ge=-(2**63), le=2**63 - 1)]
Id = str | Whole
Number = Whole | float
Item = TypeVar("Item")

if TYPE_CHECKING:
    # A caller may give text, a date or a timedelta, while what a `Problem` hands out is a number.
    Time = Any
    Many = Sequence[Item]
    ById = Mapping[Any, Item]
else:
    Time = Number | str
    Many = tuple[Item, ...]
    ById = dict[str, Item]

Objective = Literal["max_lateness", "makespan", "total_tardiness", "late_tasks", "total_flow_time"]
SUMS = ("total_tardiness", "late_tasks", "total_flow_time")
Rule = Literal["latest-start", "due", "release+due", "release"]
AlgorithmName = Literal[
    "auto", "greedy", "els-iit", "els-nd", "bounded", "brucker-garey-johnson", "kovalyov-xu", "yalaoui-chu"
]
TieBreak = Literal["makespan", "total_tardiness", "stability", "none"]
LinkType = Literal["FS", "SS", "FF", "SF"]


class Link(Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True, gc=False):
    """An entry of `after`: from the finish or start of `task` to the start or finish of the later one."""

    task: Id
    type: LinkType = "FS"
    lag: Time = 0
    elapsed: bool = False
    transfer: Time = 0


class Fixed(Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True, gc=False):
    """The place of a task that never moves."""

    start: Time
    processor: Id | None = None


class Task(Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True, gc=False):
    """A piece of work that runs on one processor. It needs a `duration` or `durations`."""

    id: Id
    duration: Time | None = None
    release: Time = 0
    due: Time | None = None
    weight: Number = 1
    after: Many[Id | Link] = ()
    allowed: Many[Id] | None = None
    meta: Any = None
    durations: ById[Time] | None = None
    uses: ById[Number] | None = None
    family: Id | None = None
    pause: bool = True
    done: bool | Number | None = None
    fixed: Fixed | None = None


class Calendar(Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    """When the plan, a processor or a resource works."""

    week: str | None = None
    off: Many[str | Many[Time]] = ()
    extra: Many[str | Many[Time]] = ()
    holidays: str | None = None


class Processor(Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    """A machine or person that runs one task at a time."""

    id: Id
    speed: Number = 1
    available_from: Time = 0
    calendar: str | Calendar | None = None


class Resource(Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    """Something that tasks hold while they run: a crew, a crane, memory."""

    id: Id
    capacity: Number = 1
    calendar: str | Calendar | None = None


class Setup(Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    """How long some processors need to change from one family of tasks to another."""

    processors: Many[Id] | None = None
    families: Many[Id] = ()
    matrix: Many[Many[Time]] | None = None
    first: Many[Time] | None = None
    default: Time = 0


class Placement(Struct, frozen=True, omit_defaults=True, gc=False):
    """A row of a baseline. The other fields of a schedule's row are passed over."""

    id: Id
    processor: Id | None = None
    start: Time | None = None


class Options(Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    """How to search."""

    algorithm: AlgorithmName = "auto"
    rule: Rule | None = None
    iterations: Annotated[int, Meta(ge=0, le=2**63 - 1)] | None = None
    time_limit: Annotated[float, Meta(ge=0, le=1e9)] | None = None
    seed: Whole = 0
    target: Time | None = None
    tie_break: TieBreak | None = None


class Document(Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    """A problem whose types are right, but whose meaning is not yet checked."""

    tasks: tuple[Task, ...]
    processors: Whole | Literal["unlimited"] | tuple[Processor, ...] | None = None
    objective: Objective | None = None
    exclusions: tuple[tuple[Id, ...], ...] = ()
    options: Options = Options()
    start: str | None = None
    timezone: str | None = None
    unit: Unit | None = None
    date_order: DateOrder | None = None
    calendar: str | Calendar | None = None
    day_length: Time | None = None
    resources: tuple[Resource, ...] = ()
    setups: tuple[Setup, ...] = ()
    now: Time | None = None
    baseline: tuple[Placement, ...] | None = None
    freeze: Time | None = None


def as_calendar(given: str | Calendar | None) -> Calendar:
    """Text is short for a week."""
    return given if isinstance(given, Calendar) else Calendar(given)
