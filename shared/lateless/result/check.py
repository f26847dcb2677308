"""`lateless.check`: verifies a result document against its problem, without searching."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from lateless.instance.arrays import Floats
from lateless.problem import Problem
from lateless.result import Result, Row
from lateless.result.bottleneck.verify import bottleneck_faults
from lateless.result.schedule_check import Timing, schedule_faults
from lateless.text.quoting import quoted

# Two roundings to a millionth.
_TOLERANCE = 2e-6


def check(problem: Problem | Mapping[str, Any], result: Result | Mapping[str, Any]) -> list[str]:
    """Everything that is wrong with `result`, as sentences. An empty list means that it holds."""
    if not isinstance(problem, Problem):
        problem = Problem.from_dict(problem)
    if not isinstance(result, Result):
        result = Result.from_dict(result, problem)
    problem = problem.replace(objective=result.objective, algorithm="auto")
    rows = {str(row.id): row for row in result.schedule}
    processors = {str(name): index for index, name in enumerate(problem.processor_ids)}
    if faults := list(_naming_faults(problem, result, rows, processors))[:20]:
        return faults

    ordered = [rows[str(task.id)] for task in problem.tasks]
    start = problem.encoded.clock.offsets([row.start for row in ordered])
    end = problem.encoded.clock.offsets([row.end for row in ordered])
    if not np.isfinite(start + end).all():
        return ["A start or an end is not a finite number."]
    tolerance = _TOLERANCE + 4 * float(np.spacing(np.abs(end).max()))
    tick = problem.encoded.scale.numerator / problem.encoded.scale.denominator
    timing = Timing(start / tick, end / tick, np.array([processors[str(row.processor)] for row in ordered]))
    return [
        *schedule_faults(problem, timing, tolerance / tick),
        *_figure_faults(problem, result, ordered, end, tolerance),
        *(bottleneck_faults(problem, result.bottleneck) if result.bottleneck else ()),
    ]


def _naming_faults(
    problem: Problem, result: Result, rows: dict[str, Row], processors: dict[str, int]
) -> Iterator[str]:
    ids = {str(task.id) for task in problem.tasks}
    yield from (
        f"{quoted(task.id)} is not in the schedule." for task in problem.tasks if str(task.id) not in rows
    )
    for row in result.schedule:
        if str(row.id) not in ids:
            yield f"{quoted(row.id)} is in the schedule, but not in the problem."
        elif rows[str(row.id)] is not row:
            yield f"{quoted(row.id)} is in the schedule twice."
        elif str(row.processor) not in processors:
            yield f"{quoted(row.id)} runs on {quoted(row.processor)}, which is not a processor."


def _figure_faults(
    problem: Problem, result: Result, rows: list[Row], end: Floats, tolerance: float
) -> Iterator[str]:
    encoded = problem.encoded
    lateness = end - np.array(encoded.scale.numbers(encoded.due), np.float64)
    lateness[~encoded.has_due] = np.nan
    stated = np.array([row.lateness for row in rows], np.float64)
    for task in np.flatnonzero(~np.isclose(stated, lateness, 1e-12, tolerance, equal_nan=True))[:10]:
        yield f"The lateness of {quoted(rows[task].id)} is not its end minus its due."

    if result.objective == "makespan":
        value = float(end.max())
    elif result.objective == "max_lateness":
        value = float(np.nanmax(lateness))
    else:
        weight = np.array(encoded.weight_scale.numbers(encoded.weight), np.float64)
        value = float(np.nansum(weight * np.maximum(lateness, 0)))
        tolerance *= max(float(weight.sum()), 1)
    tolerance += abs(value) * 1e-12
    if not abs(result.value - value) <= tolerance:
        yield f"The value is given as {result.value}, but the schedule's {result.objective} is {value:.15g}."
    if not result.lower_bound <= value + tolerance:
        yield "The lower bound is above the schedule's own value."
    if not abs(result.value - result.lower_bound - result.gap) <= tolerance:
        yield "The gap is not the value minus the lower bound."
    if result.status == "optimal" and result.lower_bound < value - tolerance:
        yield "The status is optimal, but the lower bound is below the value."
