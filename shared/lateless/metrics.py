"""The figures of a schedule, summed exactly."""

from fractions import Fraction
from operator import mul

import numpy as np

from lateless.arrays import Ints
from lateless.encoding import Encoding
from lateless.result import Metrics
from lateless.ticks import GRAIN

_LARGEST = 2**63 - 1


def measure(encoding: Encoding, start: Ints, end: Ints) -> Metrics:
    scale = encoding.scale
    lateness = (end - encoding.due)[encoding.has_due]
    makespan = int(end.max())
    busy = int((end - start).sum())
    offered = int(np.maximum(makespan - encoding.instance.available_from, 0).sum())
    dated = len(lateness)
    return Metrics(
        max_lateness=scale.number(lateness.max()) if dated else None,
        mean_lateness=_ratio(_sum(lateness) * scale.numerator, dated * scale.denominator) if dated else None,
        total_tardiness=scale.times(encoding.weight_scale).number(weighted_tardiness(encoding, end)),
        late_tasks=int(np.count_nonzero(lateness > 0)),
        makespan=scale.number(makespan),
        idle_time=scale.number(offered - busy),
        utilization=_ratio(busy, offered) if offered else 0,
    )


def weighted_tardiness(encoding: Encoding, end: Ints) -> int:
    tardiness, weight = np.maximum(end - encoding.due, 0), encoding.weight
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
