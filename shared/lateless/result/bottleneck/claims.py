"""The arithmetic of a bottleneck, in ticks. Making one and verifying one both rest on it."""

from typing import Any, NamedTuple

import numpy as np

from lateless.instance.arrays import Flags, Ints, gather, lengths
from lateless.problem import Problem
from lateless.problem.encoded import EncodedProblem
from lateless.result.bottleneck.supplies import Supply, changeovers, offered
from lateless.result.metrics import cost_of


class Claim(NamedTuple):
    """`tasks` and their windows, tightened along the graph."""

    tasks: Ints
    release: Ints
    deadline: Ints
    start: int
    end: int
    exclusive: bool  # the tasks exclude each other, and so have one lane between them
    supply: Supply | None = None  # where time off, set-ups or a resource's capacity count


class Demand(NamedTuple):
    """Work is duration at speed 1."""

    tasks: Ints  # those that have any work in the interval
    work: float
    capacity: float
    lanes: int
    top_speed: float
    overfull: bool
    setups: float = 0  # the part of `work` that is set-ups


def sure_cost(problem: Problem, tasks: Ints, earliest_end: Ints) -> int:
    """What `tasks` add to an objective that is a sum, if each ends as early as it can."""
    encoded = problem.encoded
    return cost_of(problem, earliest_end[tasks] - encoded.instance.due[tasks], encoded.weight[tasks])


def overflow_cost(problem: Problem, demand: Demand) -> int:
    """Work that does not fit before the dues is done after them, and makes some task late by as much."""
    overflow = max(0, int((demand.work - demand.capacity) / demand.top_speed * (1 - 1e-12) + 1e-3))
    return cost_of(problem, np.array([overflow]), problem.encoded.weight[demand.tasks].min(keepdims=True))


def exceeds(work: Any, capacity: Any) -> Any:
    """By more than the error of adding up floats."""
    return work > capacity * (1 + 1e-12) + 1e-7


def measure_demand(encoded: EncodedProblem, claim: Claim) -> Demand:
    """The work that must fall between `start` and `end`, against what can be done there."""
    instance, room = encoded.instance, claim.end - claim.start
    duration = instance.duration[claim.tasks]
    before, after = np.maximum(claim.start - claim.release, 0), np.maximum(claim.deadline - claim.end, 0)
    if claim.supply:
        return _from_supply(
            encoded, claim, claim.supply, np.maximum(duration - before - after, 0), before + after == 0
        )
    # The least overlap comes from starting as early, or ending as late, as the window lets.
    overlap = np.clip(duration - np.maximum(before, after), 0, room)
    if claim.exclusive:
        return _one_speed(claim, overlap, np.array([room]), 1.0)
    processors = usable_processors(encoded, claim.tasks)
    given = np.clip(claim.end - instance.available_from[processors], 0, room)
    speed = encoded.speed[processors]
    if speed.min() == speed.max():
        return _one_speed(claim, overlap, given, float(speed[0]))
    # On a slow processor a task may stick out at both ends, but does at most top-speed work there.
    classes, example = np.unique(instance.speed_class[processors], return_index=True)
    whole = (instance.run_time[classes][:, claim.tasks] * speed[example, None]).min(axis=0)
    inside = np.maximum(whole - speed.max() * (before + after), 0)
    work, capacity = float(inside.sum()), float(given @ speed)
    overfull = work > capacity * (1 + 1e-12)
    return Demand(claim.tasks[inside > 0], work, capacity, len(speed), float(speed.max()), overfull)


def _from_supply(
    encoded: EncodedProblem, claim: Claim, supply: Supply, inside: Ints, is_within: Flags
) -> Demand:
    """A task that pauses may stick out at both ends."""
    assert encoded.world
    amount, setups = supply.amount[supply.tasks.searchsorted(claim.tasks)], 0.0
    if supply.kind == "setups" and encoded.rules:
        setups = float(changeovers(encoded.rules.setups, claim.tasks[is_within], supply.holders).sum())
    work = float(inside @ amount) + setups
    capacity = float(offered(encoded.world, supply, np.array([claim.start]), np.array([claim.end]))[0])
    most = float(amount.max(initial=0))
    return Demand(
        claim.tasks[inside > 0], work, capacity, len(supply.holders), most, exceeds(work, capacity), setups
    )


def _one_speed(claim: Claim, overlap: Ints, given: Ints, speed: float) -> Demand:
    work, capacity = int(overlap.sum()), int(given.sum())
    return Demand(
        claim.tasks[overlap > 0], work * speed, capacity * speed, len(given), speed, work > capacity
    )


def usable_processors(encoded: EncodedProblem, tasks: Ints) -> Ints:
    allowed = encoded.instance.allowed
    if not len(allowed.items) or not len(tasks) or not lengths(allowed)[tasks].all():
        return np.arange(len(encoded.speed))
    return np.unique(gather(allowed, tasks)[0])


def overflow_claim(tasks: Ints, release: Ints, start: int, end: int, supply: Supply | None = None) -> Claim:
    """For total tardiness: all the work of `tasks`, which are due by `end`, counts as inside."""
    return Claim(tasks, release[tasks], np.full(len(tasks), end), start, end, False, supply)
