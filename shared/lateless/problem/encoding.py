"""The last stage: validated numbers and links become ticks, and with the objective an `Instance`."""

import numpy as np

from lateless.errors import InvalidProblem
from lateless.instance.arrays import (
    Floats,
    IntGrid,
    Ints,
    Lists,
    empty_lists,
    lists_from_pairs,
    owners,
)
from lateless.instance.choices import Choices
from lateless.instance.model import Instance
from lateless.problem.document import Objective
from lateless.problem.encoded import EncodedProblem
from lateless.problem.rules.assembly import Ticked
from lateless.problem.timeline import Timeline
from lateless.problem.validation import Graph, Numbers, speed_classes
from lateless.time.clock import Clock
from lateless.time.ticks import LARGEST_NUMBER, Scale, to_ticks

_HEADROOM = 2**61


def plain_ticks(timeline: Timeline, numbers: Numbers, graph: Graph) -> Ticked:
    """The short way, for a document with none of the wider rules."""
    speeds, speed_class = speed_classes(numbers.speed, len(numbers.duration))
    run_time, release, due, available_from, scale = _times(numbers, speeds)
    duration, allowed = run_time[-1].copy(), graph.allowed
    first_available = available_from.min()
    if len(allowed.items):
        choices = Choices(
            run_time, speed_class, allowed, run_time[speed_class[allowed.items], owners(allowed)]
        )
        duration, first_available = choices.least(), choices.first_of(available_from)
        allowed = choices.without_full_lists().allowed
    if timeline.in_seconds:
        scale = scale.times(Scale(1, Clock(timeline.frame).unit_seconds or 1))
    return Ticked(
        duration=duration,
        run_time=run_time,
        speed_class=speed_class,
        release=np.maximum(release, first_available),
        given_release=release,
        due=due,
        available_from=available_from,
        predecessors=graph.predecessors,
        successors=graph.successors,
        allowed=allowed,
        members=graph.members,
        horizon=float(run_time[0].sum(dtype=np.float64)) + int(max(release.max(), available_from.max())),
        scale=scale,
    )


def encode(
    timeline: Timeline, ticked: Ticked, numbers: Numbers, graph: Graph, objective: Objective
) -> EncodedProblem:
    world, scale, due = ticked.world, ticked.scale, ticked.due
    is_open = ~(world.past.finished if world else np.zeros(len(due), np.bool_))
    has_due = ~np.isnan(numbers.due) & is_open
    reach = ticked.horizon + 2 * int(np.abs(due).max())
    lanes = 1 if ticked.rules and ticked.rules.own_lanes else len(ticked.speed_class)
    if reach * max(lanes, 8) >= _HEADROOM or reach * scale.numerator >= _HEADROOM:
        raise _too_large()
    # Past 2**53 the sum was rounded.
    horizon = int(ticked.horizon) + (int(ticked.horizon) >> 45)
    counts = is_open if objective in ("makespan", "total_flow_time") else has_due
    weight, weight_scale = to_ticks(numbers.weight * (is_open if objective == "total_flow_time" else has_due))
    engine_weight, value_scale = weight, scale
    if objective == "late_tasks":
        engine_weight, coarseness = _fitting_weights(weight, 1)
        value_scale = weight_scale.times(Scale(coarseness, 1))
    elif objective in ("total_tardiness", "total_flow_time"):
        engine_weight, coarseness = _fitting_weights(weight, reach)
        value_scale = scale.times(weight_scale).times(Scale(coarseness, 1))
    # Makespan is lateness against 0, and flow time is tardiness against the release.
    aim = ticked.given_release if objective == "total_flow_time" else 0 if objective == "makespan" else due
    engine_due = np.where(counts, aim, horizon + max(int(due.max()), 0) + 1)
    if world and objective in ("makespan", "max_lateness") and not counts.any():
        # With nothing left to count, a finished task holds the value at 0.
        engine_due[is_open.argmin()] = ticked.release[is_open.argmin()]
    members, groups = _exclusions(ticked.members, ticked.duration)
    instance = Instance(
        duration=ticked.duration,
        release=ticked.release,
        due=engine_due,
        weight=engine_weight,
        run_time=ticked.run_time,
        speed_class=ticked.speed_class,
        available_from=ticked.available_from,
        predecessors=ticked.predecessors,
        successors=ticked.successors,
        allowed=ticked.allowed,
        groups=groups,
        members=members,
        order=graph.order,
        horizon=horizon,
    )
    clock = world.clock if world else Clock(timeline.frame, scale)
    _require_real_dates(clock, scale, ticked)
    return EncodedProblem(
        instance=instance,
        rules=ticked.rules,
        scale=scale,
        speed=numbers.speed,
        due=due,
        has_due=has_due,
        counts=counts,
        weight=weight,
        weight_scale=weight_scale,
        value_scale=value_scale,
        document=timeline.document,
        task_ids=graph.task_ids,
        clock=clock,
        world=world,
    )


def _too_large() -> InvalidProblem:
    return InvalidProblem(
        "The times are too large, or have too many decimals, to be added up exactly. "
        "Use a larger unit, round them, or count from the start of the plan.",
        field="duration",
    )


def _require_real_dates(clock: Clock, scale: Scale, ticked: Ticked) -> None:
    """Only where that is plain to see, since the horizon of a large plan is far beyond its real end."""
    if clock.start:
        load = ticked.duration.sum(dtype=np.float64) / len(ticked.speed_class)
        lag = ticked.rules.links.lag.max(initial=0) if ticked.rules else 0
        least = max(int((ticked.release + ticked.duration).max()), int(load), int(lag))
        try:
            clock.date_at(clock.offset_after(scale.number(least), closing=True))
        except OverflowError:
            raise past_the_last_year() from None


def past_the_last_year() -> InvalidProblem:
    return InvalidProblem(
        "The plan would run past the year 9999. Check the durations and their unit.", field="duration"
    )


def _times(numbers: Numbers, speeds: Floats) -> tuple[IntGrid, Ints, Ints, Ints, Scale]:
    if numbers.duration.max() > LARGEST_NUMBER * speeds[0]:
        raise _too_large()
    tasks = len(numbers.duration)
    run_time = (numbers.duration / speeds[:, None]).ravel()
    # However short a task is on a fast processor, it must not turn into a milestone there.
    if speeds[-1] > 1:
        np.maximum(run_time, np.tile(np.minimum(numbers.duration, 1e-9), len(speeds)), out=run_time)
    due = np.where(np.isnan(numbers.due), 0, numbers.due)
    try:
        ticks, scale = to_ticks(np.concatenate((run_time, numbers.release, due, numbers.available_from)))
    except OverflowError:
        raise _too_large() from None
    rest = ticks[len(run_time) :]
    grid = ticks[: len(run_time)].reshape(len(speeds), tasks)
    return grid, rest[:tasks], rest[tasks : 2 * tasks], rest[2 * tasks :], scale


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
