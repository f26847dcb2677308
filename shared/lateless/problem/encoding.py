"""Turns validated numbers and links into an `Instance`, and keeps what leads back to the user's units."""

from typing import NamedTuple

import numpy as np

from lateless.errors import InvalidProblem, LimitExceeded
from lateless.instance.arrays import (
    Flags,
    Floats,
    IntGrid,
    Ints,
    Lists,
    empty_lists,
    lengths,
    lists_from_pairs,
    owners,
)
from lateless.instance.model import Instance
from lateless.problem.document import Objective
from lateless.time.ticks import LARGEST_NUMBER, Scale, to_ticks

_MOST_RUN_TIMES = 50_000_000
_HEADROOM = 2**61


class Numbers(NamedTuple):
    """Finite and in range. A missing due is NaN."""

    duration: Floats
    release: Floats
    due: Floats
    weight: Floats
    speed: Floats
    available_from: Floats


class Links(NamedTuple):
    predecessors: Lists
    successors: Lists
    order: Ints
    allowed: Lists
    members: Lists


class Encoding(NamedTuple):
    instance: Instance
    scale: Scale
    speed: Floats
    due: Ints  # as given, whatever the objective
    has_due: Flags
    weight: Ints  # exact, in units of `weight_scale`
    weight_scale: Scale
    value_scale: Scale  # of the engine's objective values and bounds


def encode(numbers: Numbers, links: Links, objective: Objective) -> Encoding:
    has_due = ~np.isnan(numbers.due)
    speeds, speed_class = _speed_classes(numbers.speed, len(numbers.duration))
    run_time, release, due, available_from, scale = _times(numbers, speeds, has_due)
    allowed = _without_full_lists(links.allowed, len(speed_class))
    duration, first_available = _best_case(run_time, speed_class, available_from, allowed)

    work = float(run_time[0].sum(dtype=np.float64))
    reach = work + int(max(release.max(), available_from.max())) + 2 * int(np.abs(due).max())
    if reach * max(len(speed_class), 8) >= _HEADROOM or reach * scale.numerator >= _HEADROOM:
        raise _too_large()
    horizon = int(max(release.max(), available_from.max()) + run_time[0].sum())

    weight, weight_scale = to_ticks(numbers.weight * has_due)
    engine_weight, value_scale = weight, scale
    if objective == "total_tardiness":
        engine_weight, coarseness = _fitting_weights(weight, reach)
        value_scale = scale.times(weight_scale).times(Scale(coarseness, 1))
    never_late = horizon + max(int(due.max()), 0) + 1
    members, groups = _exclusions(links.members, duration)
    instance = Instance(
        duration=duration,
        release=np.maximum(release, first_available),
        due=np.zeros_like(due) if objective == "makespan" else np.where(has_due, due, never_late),
        weight=engine_weight,
        run_time=run_time,
        speed_class=speed_class,
        available_from=available_from,
        predecessors=links.predecessors,
        successors=links.successors,
        allowed=allowed,
        groups=groups,
        members=members,
        order=links.order,
        horizon=horizon,
    )
    return Encoding(instance, scale, numbers.speed, due, has_due, weight, weight_scale, value_scale)


def _too_large() -> InvalidProblem:
    return InvalidProblem(
        "The times are too large, or have too many decimals, to be added up exactly. "
        "Use a larger unit, round them, or count from the start of the plan.",
        field="duration",
    )


def _speed_classes(speed: Floats, tasks: int) -> tuple[Floats, Ints]:
    """The distinct speeds, slowest first, and each processor's place among them."""
    speeds = np.array(sorted(set(speed.tolist())))
    if len(speeds) * tasks > _MOST_RUN_TIMES:
        raise LimitExceeded(
            f"{tasks:,} tasks on {len(speeds):,} different speeds make more than {_MOST_RUN_TIMES:,} "
            "run times. Round the speeds so that fewer differ.",
            limit="run_times",
        )
    return speeds, speeds.searchsorted(speed)


def _times(numbers: Numbers, speeds: Floats, has_due: Flags) -> tuple[IntGrid, Ints, Ints, Ints, Scale]:
    if numbers.duration.max() > LARGEST_NUMBER * speeds[0]:
        raise _too_large()
    tasks = len(numbers.duration)
    run_time = (numbers.duration / speeds[:, None]).ravel()
    # However short a task is on a fast processor, it must not turn into a milestone there.
    if speeds[-1] > 1:
        np.maximum(run_time, np.tile(np.minimum(numbers.duration, 1e-9), len(speeds)), out=run_time)
    due = np.where(has_due, numbers.due, 0)
    try:
        ticks, scale = to_ticks(np.concatenate((run_time, numbers.release, due, numbers.available_from)))
    except OverflowError:
        raise _too_large() from None
    rest = ticks[len(run_time) :]
    grid = ticks[: len(run_time)].reshape(len(speeds), tasks)
    return grid, rest[:tasks], rest[tasks : 2 * tasks], rest[2 * tasks :], scale


def _without_full_lists(allowed: Lists, processors: int) -> Lists:
    if not len(allowed.items):
        return allowed
    task = owners(allowed)
    restricted = lengths(allowed)[task] < processors
    return lists_from_pairs(task[restricted], allowed.items[restricted], len(allowed.first) - 1)


def _best_case(
    run_time: IntGrid, speed_class: Ints, available_from: Ints, allowed: Lists
) -> tuple[Ints, Ints]:
    """Each task's shortest run time, and when the first of its processors is available."""
    duration = run_time[-1].copy()
    first_available = np.full(len(duration), available_from.min())
    if len(allowed.items):
        restricted = np.flatnonzero(lengths(allowed))
        first = allowed.first[restricted]
        duration[restricted] = run_time[np.maximum.reduceat(speed_class[allowed.items], first), restricted]
        first_available[restricted] = np.minimum.reduceat(available_from[allowed.items], first)
    return duration, first_available


def _fitting_weights(weight: Ints, reach: float) -> tuple[Ints, int]:
    """Weights whose tardiness sums fit int64, and the factor by which they were made coarser.

    They are rounded down, so a bound for them is a bound for the exact weights too.
    """
    if len(weight) * reach >= _HEADROOM:
        raise _too_large()
    coarseness = int(weight.sum(dtype=np.float64) * reach / _HEADROOM) + 1
    return weight // coarseness, coarseness


def _exclusions(members: Lists, duration: Ints) -> tuple[Lists, Lists]:
    """The tasks of each group and the groups of each task, without milestones."""
    if not len(members.items):
        return empty_lists(0), empty_lists(len(duration))
    takes_time = duration[members.items] > 0
    group, task = owners(members)[takes_time], members.items[takes_time]
    return lists_from_pairs(group, task, len(members.first) - 1), lists_from_pairs(task, group, len(duration))
