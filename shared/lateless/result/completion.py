"""Reads a result document, which another tool may have written with only its essential parts."""

from collections.abc import Mapping
from typing import Any, TypeVar

import msgspec
import numpy as np

from lateless.errors import UnreadableInput
from lateless.instance.arrays import Floats
from lateless.problem import Problem
from lateless.problem.document import Task
from lateless.problem.scalars import plain_scalar
from lateless.result.parts import Metrics, Row
from lateless.text.quoting import plain, shown
from lateless.time.clock import Clock

Whole = TypeVar("Whole")

_NO_SEARCH = {"algorithm": "unknown", "iterations": 0, "seconds": 0, "stopped_by": "done"}


def to_result(kind: type[Whole], document: Any, problem: Problem | None) -> Whole:
    try:
        return msgspec.convert(document, kind)
    except (msgspec.MsgspecError, ValueError):
        pass
    if isinstance(document, Mapping) and "schedule" not in document and "state" in document:
        if not document.get("result"):
            raise UnreadableInput(f"This is a job without a result: its state is {shown(document['state'])}.")
        document = document["result"]
    if not isinstance(document, Mapping) or "schedule" not in document:
        raise UnreadableInput('This is not a result document: it has no "schedule".')
    try:
        return msgspec.convert(
            _completed(msgspec.to_builtins(dict(document), enc_hook=_plain), problem), kind
        )
    except (msgspec.MsgspecError, TypeError, ValueError, RecursionError) as error:
        reason = plain(str(error).replace("$.", "").replace("`", '"').replace(" - at ", " at "), 200)
        raise UnreadableInput(f"This is not a result document: {reason[:1].lower()}{reason[1:]}.") from None


def _plain(value: Any) -> Any:
    if (converted := plain_scalar(value)) is value:
        raise TypeError(f"it holds {shown(value)}")
    return converted


class _Essentials(msgspec.Struct):
    schedule: list[Row]
    objective: str | None = None
    value: int | float | None = None
    lower_bound: int | float | None = None
    metrics: dict[str, Any] | None = None
    search: dict[str, Any] | None = None


def _completed(document: dict[str, Any], problem: Problem | None) -> dict[str, Any]:
    """What is missing is worked out from the schedule, and a missing bound claims nothing."""
    rows = document["schedule"]
    if isinstance(rows, list | tuple):
        document["schedule"] = [{"lateness": None, **row} if isinstance(row, dict) else row for row in rows]
    given = msgspec.convert(document, _Essentials)
    if not given.schedule:
        raise ValueError("its schedule is empty")
    clock = problem.encoded.clock if problem else Clock()
    start, end = (_spans(clock, [row[side] for row in given.schedule]) for side in ("start", "end"))
    tasks = _open_tasks(problem) if problem else {}
    weights, flow_time, dues = [], 0.0, [task.due for task in tasks.values() if task.due is not None]
    for row, stated, row_end in zip(given.schedule, rows, end.tolist(), strict=True):
        task = tasks.get(str(row.id))
        weights.append(task.weight if task else 1)
        flow_time += task.weight * (row_end - task.release) if task else 0
        if "lateness" not in stated and task and task.due is not None:
            row.lateness = row_end - task.due
    metrics = _metrics(given.schedule, start, end, weights, problem)
    objective = given.objective or (problem and problem.objective)
    objective = objective or ("makespan" if metrics.max_lateness is None else "max_lateness")
    late_weight = sum(
        weight for row, weight in zip(given.schedule, weights, strict=True) if (row.lateness or 0) > 1e-9
    )
    values = msgspec.structs.asdict(metrics) | {"late_tasks": late_weight, "total_flow_time": flow_time}
    value = (values.get(objective) or 0) if given.value is None else given.value
    bound = given.lower_bound
    if bound is None:
        weakest = -max(dues, default=0) if objective == "max_lateness" else 0
        bound = value if document.get("status") == "optimal" else min(weakest, value)
    defaults: dict[str, Any] = {
        "status": "feasible",
        "gap": value - bound,
        "bottleneck": None,
        "warnings": [],
    }
    return {
        **defaults,
        **{name: part for name, part in document.items() if part is not None or name == "meets_target"},
        "objective": objective,
        "value": value,
        "lower_bound": bound,
        "schedule": given.schedule,
        "metrics": msgspec.structs.asdict(metrics) | (given.metrics or {}),
        "search": _NO_SEARCH | (given.search or {}),
    }


def _spans(clock: Clock, moments: list[Any]) -> Floats:
    offsets = clock.offsets(moments)
    return np.where(np.isfinite(offsets), clock.spans_until(np.nan_to_num(offsets)), offsets)


def _open_tasks(problem: Problem) -> dict[str, Task]:
    """Those that are not finished, with their releases and dues in the plan's working time."""
    clock, world, tasks = problem.encoded.clock, problem.encoded.world, problem.tasks
    if clock.calendar:
        releases, dues = (
            _spans(clock, [getattr(task, side) for task in tasks]).tolist() for side in ("release", "due")
        )
        tasks = [
            msgspec.structs.replace(task, release=release, due=None if task.due is None else due)
            for task, release, due in zip(tasks, releases, dues, strict=True)
        ]
    return {
        str(task.id): task for place, task in enumerate(tasks) if not (world and world.past.finished[place])
    }


def _metrics(rows: list[Row], start: Any, end: Any, weights: list[float], problem: Problem | None) -> Metrics:
    lateness = [row.lateness for row in rows if row.lateness is not None]
    available = [0] * len({row.processor for row in rows})
    if problem and problem.encoded.document.processors != "unlimited":
        available = [processor.available_from for processor in problem.processors]
    with np.errstate(all="ignore"):
        makespan, busy = float(end.max()), float((end - start).sum())
    offered = sum(max(makespan - since, 0) for since in available)
    return Metrics(
        max_lateness=max(lateness, default=None),
        mean_lateness=sum(lateness) / len(lateness) if lateness else None,
        total_tardiness=sum(
            weight * max(row.lateness or 0, 0) for row, weight in zip(rows, weights, strict=True)
        ),
        late_tasks=sum(late > 1e-9 for late in lateness),
        makespan=makespan,
        idle_time=offered - busy,
        utilization=busy / offered if offered else 0,
    )
