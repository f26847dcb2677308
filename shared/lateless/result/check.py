"""`lateless.check`: verifies a result document against its problem, without searching."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from lateless.instance.arrays import Floats, Ints
from lateless.problem import Problem
from lateless.problem.document import SUMS
from lateless.problem.rules.assembly import World
from lateless.result import Result, Row
from lateless.result.bottleneck.verify import bottleneck_faults
from lateless.result.schedule_check import schedule_faults
from lateless.result.timing import Timing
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
    encoded, lanes = problem.encoded, np.array([processors[str(row.processor)] for row in ordered])
    tick = encoded.scale.numerator / encoded.scale.denominator
    timing = Timing(start / tick, end / tick, lanes)
    if world := encoded.world:
        real = encoded.clock.to_grains(start), encoded.clock.to_grains(end)
        faults = list(_past_faults(problem, world, real[0], lanes, tolerance * encoded.clock.grains_a_unit))
        # The engine knows the past only by what is left of it.
        real = (
            np.where(world.past.started, world.release, real[0]),
            np.where(world.past.finished, world.release, real[1]),
        )
        first, last = (world.calendars.on_plan(side) / world.tick for side in real)
        timing = Timing(first, last, lanes, real)
    return [
        *faults,
        *schedule_faults(problem, timing, tolerance / tick),
        *_figure_faults(problem, result, ordered, timing.end * tick, tolerance),
        *(bottleneck_faults(problem, result.bottleneck) if result.bottleneck else ()),
    ]


def _past_faults(problem: Problem, world: World, start: Ints, lanes: Ints, tolerance: float) -> Iterator[str]:
    past = world.past
    has_moved = (abs(start - past.start) > tolerance) | ((lanes != past.processor) & (not world.own_lanes))
    for task in np.flatnonzero(past.started & (past.processor >= 0) & has_moved)[:10]:
        yield f"{quoted(problem.encoded.task_ids[task])} has begun or is finished, but has moved."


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

    excess = (end - np.array(encoded.scale.numbers(encoded.instance.due), np.float64))[encoded.counts]
    weight = np.array(encoded.weight_scale.numbers(encoded.weight), np.float64)[encoded.counts]
    if result.objective not in SUMS:
        value = float(excess.max()) if len(excess) else 0
    elif result.objective == "late_tasks":
        value = float(weight[excess > tolerance / 4].sum())
    else:
        value = float(weight @ np.maximum(excess, 0))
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
