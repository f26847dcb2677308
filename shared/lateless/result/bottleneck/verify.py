"""Verifies a bottleneck's data against its problem, without searching and without the engine."""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise

import numpy as np

from lateless.instance.arrays import Ints, gather
from lateless.instance.model import Instance
from lateless.problem import Problem
from lateless.result import Bottleneck, Number
from lateless.result.bottleneck.claims import (
    Claim,
    Demand,
    chain_lateness,
    measure_demand,
    overflow_claim,
    overflow_tardiness,
    sure_tardiness,
)
from lateless.text.quoting import quoted
from lateless.time.ticks import Scale


def bottleneck_faults(problem: Problem, reason: Bottleneck) -> Iterator[str]:
    index = {str(task.id): place for place, task in enumerate(problem.tasks)}
    for name in reason.tasks:
        if str(name) not in index:
            yield f"The bottleneck names {quoted(name)}, which is not a task."
            return
    tasks = np.array([index[str(name)] for name in reason.tasks], np.int64)
    figures = (reason.bound, reason.start, reason.end, reason.work, reason.capacity)
    if len(np.unique(tasks)) < len(tasks):
        yield "The bottleneck names a task twice."
    elif not len(tasks) and (reason.kind, problem.objective) != ("chain", "total_tardiness"):
        yield "The bottleneck names no task."
    elif reason.kind == "chain":
        yield from _chain_faults(problem, reason, tasks)
    elif not all(figure is not None and math.isfinite(figure) for figure in figures):
        yield "The bottleneck's overload lacks its start, end, work or capacity."
    else:
        yield from _overload_faults(problem, reason, tasks)


def _chain_faults(problem: Problem, reason: Bottleneck, tasks: Ints) -> Iterator[str]:
    encoded = problem.encoded
    if problem.objective == "total_tardiness":
        proven = sure_tardiness(encoded, tasks, _windows(encoded.instance)[0])
        yield from _bound_faults(reason, encoded.scale.times(encoded.weight_scale).number(proven))
        return
    first, items = (array.data for array in encoded.instance.predecessors)
    for before, after in pairwise(tasks.tolist()):
        if before not in items[first[after] : first[after + 1]]:
            names = quoted(problem.tasks[after].id), quoted(problem.tasks[before].id)
            yield "The bottleneck is no chain: {} does not come after {}.".format(*names)
            return
    yield from _bound_faults(reason, encoded.scale.number(chain_lateness(encoded, tasks)))


def _overload_faults(problem: Problem, reason: Bottleneck, tasks: Ints) -> Iterator[str]:
    encoded = problem.encoded
    instance, scale = encoded.instance, encoded.scale
    start, end = _ticks(scale, reason.start), _ticks(scale, reason.end)
    release, due = _windows(instance)
    exclusive = reason.resource == "exclusion"
    if exclusive and np.bincount(gather(instance.groups, tasks)[0], minlength=1).max() < len(tasks):
        yield "The bottleneck's tasks do not all exclude each other."
        return
    if problem.objective == "total_tardiness":
        claim = overflow_claim(tasks, release, start, end)
        if (instance.due[tasks] > end).any() or (release[tasks] < start).any():
            yield "Not all of the bottleneck's tasks are released and due within its interval."
    else:
        # Values are whole ticks, so to be below the bound is to be a tick below it.
        lateness = _ticks(scale, reason.bound) - 1
        claim = Claim(tasks, release[tasks], due[tasks] + lateness, start, end, exclusive)
        yield from _bound_faults(reason, scale.number(lateness + 1))
    demand = measure_demand(encoded, claim)
    if end < start or not demand.overfull:
        yield "The bottleneck's tasks fit into its interval."
        return
    yield from _amount_faults(scale, reason, demand)
    if problem.objective == "total_tardiness":
        proven = overflow_tardiness(encoded, demand)
        yield from _bound_faults(reason, scale.times(encoded.weight_scale).number(proven))


def _amount_faults(scale: Scale, reason: Bottleneck, demand: Demand) -> Iterator[str]:
    for name, stated, ticks in (
        ("work", reason.work, demand.work),
        ("capacity", reason.capacity, demand.capacity),
    ):
        found = ticks * scale.numerator / scale.denominator
        if not math.isclose(stated or 0, found, rel_tol=1e-9, abs_tol=2e-6):
            yield f"The bottleneck's {name} is given as {stated}, but is {found:.15g}."


def _bound_faults(reason: Bottleneck, proven: Number) -> Iterator[str]:
    if not math.isclose(reason.bound, proven, rel_tol=1e-15, abs_tol=1e-9):
        yield f"The bottleneck's bound is given as {reason.bound}, but its {reason.kind} proves {proven}."


def _ticks(scale: Scale, number: Number | None) -> int:
    """Kept within a range in which sums of times cannot overflow."""
    exact = Fraction(number or 0) * scale.denominator / scale.numerator
    return max(-(2**60), min(round(exact), 2**60))


def _windows(instance: Instance) -> tuple[Ints, Ints]:
    """Releases and dues tightened along the graph."""
    release, due, duration = instance.release.tolist(), instance.due.tolist(), instance.duration.tolist()
    first, items = (array.data for array in instance.predecessors)
    order = instance.order.tolist() if len(items) else []
    for task in order:
        for before in items[first[task] : first[task + 1]]:
            release[task] = max(release[task], release[before] + duration[before])
    for task in reversed(order):
        for before in items[first[task] : first[task + 1]]:
            due[before] = min(due[before], due[task] - duration[task])
    return np.array(release), np.array(due)
