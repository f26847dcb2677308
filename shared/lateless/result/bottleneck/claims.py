"""The arithmetic of a bottleneck, in ticks. Making one and verifying one both rest on it."""

from typing import NamedTuple

import numpy as np

from lateless.instance.arrays import Ints, gather, lengths
from lateless.problem.encoded import EncodedProblem


class Claim(NamedTuple):
    """`tasks` and their windows, tightened along the graph."""

    tasks: Ints
    release: Ints
    deadline: Ints
    start: int
    end: int
    exclusive: bool  # the tasks exclude each other, and so have one lane between them


class Demand(NamedTuple):
    """Work is duration at speed 1."""

    tasks: Ints  # those that have any work in the interval
    work: float
    capacity: float
    lanes: int
    top_speed: float
    overfull: bool


def chain_lateness(encoded: EncodedProblem, chain: Ints) -> int:
    instance = encoded.instance
    return int(instance.release[chain[0]] + instance.duration[chain].sum() - instance.due[chain[-1]])


def sure_tardiness(encoded: EncodedProblem, tasks: Ints, release: Ints) -> int:
    """The weighted tardiness of `tasks` if each starts at its release."""
    late = np.maximum(release[tasks] + encoded.instance.duration[tasks] - encoded.instance.due[tasks], 0)
    return int(late.astype(object) @ encoded.weight[tasks].astype(object)) if len(tasks) else 0


def overflow_tardiness(encoded: EncodedProblem, demand: Demand) -> int:
    """Work that does not fit before the dues is done after them, and counts as tardiness."""
    overflow = (demand.work - demand.capacity) / demand.top_speed
    return max(0, int(overflow * (1 - 1e-12) + 1e-3)) * int(encoded.weight[demand.tasks].min())


def measure_demand(encoded: EncodedProblem, claim: Claim) -> Demand:
    """The work that must fall between `start` and `end`, against what can be done there."""
    instance, room = encoded.instance, claim.end - claim.start
    duration = instance.duration[claim.tasks]
    before, after = np.maximum(claim.start - claim.release, 0), np.maximum(claim.deadline - claim.end, 0)
    # The least overlap comes from starting as early, or ending as late, as the window lets.
    overlap = np.clip(duration - np.maximum(before, after), 0, room)
    if claim.exclusive:
        return _one_speed(claim, overlap, np.array([room]), 1.0)
    processors = _usable_processors(encoded, claim.tasks)
    offered = np.clip(claim.end - instance.available_from[processors], 0, room)
    speed = encoded.speed[processors]
    if speed.min() == speed.max():
        return _one_speed(claim, overlap, offered, float(speed[0]))
    # On a slow processor a task may stick out at both ends, but does at most top-speed work there.
    classes, example = np.unique(instance.speed_class[processors], return_index=True)
    whole = (instance.run_time[classes][:, claim.tasks] * speed[example, None]).min(axis=0)
    inside = np.maximum(whole - speed.max() * (before + after), 0)
    work, capacity = float(inside.sum()), float(offered @ speed)
    overfull = work > capacity * (1 + 1e-12)
    return Demand(claim.tasks[inside > 0], work, capacity, len(speed), float(speed.max()), overfull)


def _one_speed(claim: Claim, overlap: Ints, offered: Ints, speed: float) -> Demand:
    work, capacity = int(overlap.sum()), int(offered.sum())
    return Demand(
        claim.tasks[overlap > 0], work * speed, capacity * speed, len(offered), speed, work > capacity
    )


def _usable_processors(encoded: EncodedProblem, tasks: Ints) -> Ints:
    allowed = encoded.instance.allowed
    if not len(allowed.items) or not len(tasks) or not lengths(allowed)[tasks].all():
        return np.arange(len(encoded.speed))
    return np.unique(gather(allowed, tasks)[0])


def overflow_claim(tasks: Ints, release: Ints, start: int, end: int) -> Claim:
    """For total tardiness: all the work of `tasks`, which are due by `end`, counts as inside."""
    return Claim(tasks, release[tasks], np.full(len(tasks), end), start, end, False)
