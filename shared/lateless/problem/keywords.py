"""The keywords of `Problem`, `solve` and their like, for type checkers and editors. None changes nothing."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypedDict

from lateless.problem.document import (
    AlgorithmName,
    Calendar,
    Objective,
    Processor,
    Resource,
    Rule,
    Setup,
    TieBreak,
    Time,
)
from lateless.time.dates import DateOrder

Plain = Mapping[str, Any]
Processors = int | str | Iterable[Processor | Plain | str]


class PlanKeywords(TypedDict, total=False):
    """All but `processors`, which `Problem` takes by position too."""

    objective: Objective | None
    start: Time
    timezone: Any  # a name or a tzinfo
    unit: str | None
    date_order: DateOrder | None
    calendar: str | Calendar | Plain | None
    holidays: str | None
    off: Time
    day_length: Time
    resources: Iterable[Resource | Plain] | None
    resource: str | Sequence[str | Resource] | Mapping[Any, float] | None
    setups: Iterable[Setup | Plain] | None
    now: Time
    baseline: Any  # an earlier result, or its schedule
    freeze: Time
    algorithm: AlgorithmName | None
    rule: Rule | None
    iterations: int | None
    time_limit: float | None
    seed: int | None
    target: Time
    tie_break: TieBreak | None


class Overrides(PlanKeywords, total=False):
    processors: Processors | None
