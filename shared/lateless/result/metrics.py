"""The figures of a schedule, summed exactly."""

from fractions import Fraction
from operator import mul

import numpy as np

from lateless.instance.arrays import Ints
from lateless.problem.encoded import EncodedProblem
from lateless.result import Metrics
from lateless.time.ticks import GRAIN

_LARGEST = 2**63 - 1


def measure(encoded: EncodedProblem, start: Ints, end: Ints) -> Metrics:
    scale = encoded.scale
    lateness = (end - encoded.due)[encoded.has_due]
    makespan = int(end.max())
    busy = int((end - start).sum())
    offered = int(np.maximum(makespan - encoded.instance.available_from, 0).sum())
    dated = len(lateness)
    return Metrics(
        max_lateness=scale.number(lateness.max()) if dated else None,
        mean_lateness=_ratio(_sum(lateness) * scale.numerator, dated * scale.denominator) if dated else None,
        total_tardiness=scale.times(encoded.weight_scale).number(weighted_tardiness(encoded, end)),
        late_tasks=int(np.count_nonzero(lateness > 0)),
        makespan=scale.number(makespan),
        idle_time=scale.number(offered - busy),
        utilization=_ratio(busy, offered) if offered else 0,
    )


def weighted_tardiness(encoded: EncodedProblem, end: Ints) -> int:
    tardiness, weight = np.maximum(end - encoded.due, 0), encoded.weight
    if int(tardiness.max()) * int(weight.max()) <= _LARGEST:
        return _sum(tardiness * weight)
    return sum(map(mul, tardiness.tolist(), weight.tolist()))


def _sum(values: Ints) -> int:
    """In two halves, as the whole may overflow int64."""
    return (int((values >> 32).sum()) << 32) + int((values & 0xFFFFFFFF).sum())


def _ratio(numerator: int, denominator: int) -> int | float:
    if numerator % denominator == 0:
        return numerator // denominator
    return round(Fraction(numerator * GRAIN, denominator)) / GRAIN
