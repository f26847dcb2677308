"""The figures of a schedule, summed exactly."""

from fractions import Fraction
from operator import mul

import numpy as np

from lateless.instance.arrays import Ints, ints
from lateless.instance.rules import choices_of
from lateless.problem import Problem
from lateless.problem.document import SUMS
from lateless.problem.encoded import EncodedProblem
from lateless.result.parts import Metrics
from lateless.result.timing import Timing, setups_of
from lateless.time.ticks import GRAIN, Scale

_LARGEST = 2**63 - 1


def value_unit(problem: Problem) -> Scale:
    """Of the objective's exact value."""
    encoded = problem.encoded
    if problem.objective == "late_tasks":
        return encoded.weight_scale
    return encoded.scale.times(encoded.weight_scale) if problem.objective in SUMS else encoded.scale


def exact_value(problem: Problem, end: Ints) -> int:
    """Worked out apart from the engine."""
    encoded = problem.encoded
    lateness = (end - encoded.instance.due)[encoded.counts]
    if problem.objective not in SUMS:
        return int(lateness.max()) if len(lateness) else 0
    return cost_of(problem, lateness, encoded.weight[encoded.counts])


def cost_of(problem: Problem, lateness: Ints, weight: Ints) -> int:
    """For an objective that is a sum."""
    return _weighted(lateness.clip(0, 1 if problem.objective == "late_tasks" else None), weight)


def measure(problem: Problem, timing: Timing) -> Metrics:
    encoded = problem.encoded
    scale, world = encoded.scale, encoded.world
    lateness = (timing.end - encoded.due)[encoded.has_due]
    makespan = int((timing.end[~world.past.finished] if world else timing.end).max(initial=0))
    busy, offered = _busy(encoded, timing), _offered(encoded, timing, makespan)
    tardiness, dated = _weighted(lateness.clip(min=0), encoded.weight[encoded.has_due]), len(lateness)
    return Metrics(
        max_lateness=scale.number(lateness.max()) if dated else None,
        mean_lateness=_ratio(_sum(lateness) * scale.numerator, dated * scale.denominator) if dated else None,
        total_tardiness=scale.times(encoded.weight_scale).number(tardiness),
        late_tasks=int(np.count_nonzero(lateness > 0)),
        makespan=scale.number(makespan),
        idle_time=scale.number(max(offered - busy, 0)),
        utilization=_ratio(min(busy, offered), offered) if offered else 0,
    )


def _busy(encoded: EncodedProblem, timing: Timing) -> int:
    """Work and set-ups, without pauses."""
    if not encoded.rules:
        return int((timing.end - timing.start).sum())
    tasks = np.flatnonzero(encoded.instance.duration)
    work = choices_of(encoded.instance, encoded.rules).on(tasks, timing.processor[tasks])
    return int(work.sum() + setups_of(encoded, timing)[0].sum())


def _offered(encoded: EncodedProblem, timing: Timing, makespan: int) -> int:
    """The processors' working time until the last task ends."""
    world, since = encoded.world, encoded.instance.available_from
    if world and world.unlimited:
        since = since[np.unique(timing.processor[encoded.instance.duration > 0])]
    elif world and timing.real and world.calendars.keeps.any():
        lanes, last = np.arange(len(since)), ints(len(since), int(timing.real[1].max()))
        opens = world.available_from.clip(min=world.past.now)
        worked = np.subtract(*(world.calendars.worked(None, lanes, at) for at in (last, opens)))
        return int((worked.clip(min=0) // world.tick).sum())
    return int(np.maximum(makespan - since, 0).sum())


def _weighted(values: Ints, weight: Ints) -> int:
    if int(values.max(initial=0)) * int(weight.max(initial=0)) <= _LARGEST:
        return _sum(values * weight)
    return sum(map(mul, values.tolist(), weight.tolist()))


def _sum(values: Ints) -> int:
    """In two halves, as the whole may overflow int64."""
    return (int((values >> 32).sum()) << 32) + int((values & 0xFFFFFFFF).sum())


def _ratio(numerator: int, denominator: int) -> int | float:
    if numerator % denominator == 0:
        return numerator // denominator
    return round(Fraction(numerator * GRAIN, denominator)) / GRAIN
