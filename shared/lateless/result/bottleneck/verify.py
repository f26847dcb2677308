"""Verifies a bottleneck's data against its problem, without searching and without the engine."""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise

import numpy as np

from lateless.instance.arrays import Ints, gather
from lateless.instance.model import Resource
from lateless.problem import Problem
from lateless.problem.document import SUMS
from lateless.problem.id_index import IdIndex
from lateless.result import Bottleneck, Number
from lateless.result.bottleneck.claims import (
    Claim,
    Demand,
    measure_demand,
    overflow_claim,
    overflow_cost,
    sure_cost,
    usable_processors,
)
from lateless.result.bottleneck.earliest import ChainsInWorkingTime, chains_of
from lateless.result.bottleneck.supplies import Supply, of_processors, of_resource
from lateless.result.metrics import value_unit
from lateless.text.quoting import quoted
from lateless.time.ticks import Scale


def bottleneck_faults(problem: Problem, reason: Bottleneck) -> Iterator[str]:
    index = {str(name): place for place, name in enumerate(problem.encoded.task_ids)}
    for name in reason.tasks:
        if str(name) not in index:
            yield f"The bottleneck names {quoted(name)}, which is not a task."
            return
    tasks = np.array([index[str(name)] for name in reason.tasks], np.int64)
    figures = (reason.bound, reason.start, reason.end, reason.work, reason.capacity)
    if len(np.unique(tasks)) < len(tasks):
        yield "The bottleneck names a task twice."
    elif not len(tasks) and not (reason.kind == "chain" and problem.objective in SUMS):
        yield "The bottleneck names no task."
    elif reason.kind == "chain":
        yield from _chain_faults(problem, reason, tasks)
    elif not all(figure is not None and math.isfinite(figure) for figure in figures):
        yield "The bottleneck's overload lacks its start, end, work or capacity."
    else:
        yield from _overload_faults(problem, reason, tasks)


def _chain_faults(problem: Problem, reason: Bottleneck, tasks: Ints) -> Iterator[str]:
    encoded, chains = problem.encoded, chains_of(problem.encoded)
    if problem.objective in SUMS:
        proven = sure_cost(problem, tasks, chains.reach.earliest_end)
        yield from _bound_faults(reason, value_unit(problem).number(proven))
        return
    for before, after in pairwise(tasks.tolist()):
        if not chains.between(before, after):
            names = quoted(encoded.task_ids[after]), quoted(encoded.task_ids[before])
            yield "The bottleneck is no chain: {} does not come after {}.".format(*names)
            return
    end = chains.end_of(tasks.tolist())
    yield from _bound_faults(reason, encoded.scale.number(end - int(encoded.instance.due[tasks[-1]])))
    if reason.names:
        absent = chains.absent(tasks.tolist()) if isinstance(chains, ChainsInWorkingTime) else ()
        for name in sorted(set(map(str, reason.names)) - set(map(str, absent)))[:1]:
            yield f"The bottleneck names {quoted(name)}, whose time off does not hold its chain up."


def _overload_faults(problem: Problem, reason: Bottleneck, tasks: Ints) -> Iterator[str]:
    encoded = problem.encoded
    instance, scale = encoded.instance, encoded.scale
    start, end = _ticks(scale, reason.start), _ticks(scale, reason.end)
    release, _, due = chains_of(encoded).reach
    exclusive, supply = reason.resource == "exclusion", None
    if exclusive and np.bincount(gather(instance.groups, tasks)[0], minlength=1).max() < len(tasks):
        yield "The bottleneck's tasks do not all exclude each other."
        return
    if reason.resource in ("resource", "time_off", "setups") and not (
        supply := _supply(problem, reason, tasks)
    ):
        yield "Not all of the bottleneck's tasks need the resource or the processors that it names."
        return
    if problem.objective in SUMS:
        claim = overflow_claim(tasks, release, start, end, supply)
        if (instance.due[tasks] > end).any() or (release[tasks] < start).any():
            yield "Not all of the bottleneck's tasks are released and due within its interval."
    else:
        # Values are whole ticks, so to be below the bound is to be a tick below it.
        lateness = _ticks(scale, reason.bound) - 1
        claim = Claim(tasks, release[tasks], due[tasks] + lateness, start, end, exclusive, supply)
        yield from _bound_faults(reason, scale.number(lateness + 1))
    demand = measure_demand(encoded, claim)
    if end < start or not demand.overfull:
        yield "The bottleneck's tasks fit into its interval."
        return
    yield from _amount_faults(scale, reason, demand)
    if problem.objective in SUMS:
        yield from _bound_faults(reason, value_unit(problem).number(overflow_cost(problem, demand)))


def _supply(problem: Problem, reason: Bottleneck, tasks: Ints) -> Supply | None:
    encoded, world = problem.encoded, problem.encoded.world
    is_resource = reason.resource == "resource"
    known = [resource.id for resource in encoded.document.resources] if is_resource else problem.processor_ids
    holders = np.unique(IdIndex(known).places(reason.names or ()))
    if not (world and len(holders) and holders[0] >= 0 and encoded.instance.duration[tasks].all()):
        return None
    if is_resource:
        supply = of_resource(encoded, world, int(holders[0]))
        return supply if np.isin(tasks, supply.tasks).all() else None
    if not np.isin(usable_processors(encoded, tasks), holders).all():
        return None
    return of_processors(
        world, Resource(np.sort(tasks), holders), "setups" if reason.resource == "setups" else "time_off"
    )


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
