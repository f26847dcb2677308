"""The figures of a schedule, summed exactly."""

from fractions import Fraction
from operator import mul

import numpy as np

from lateless.arrays import Ints
from lateless.encoding import Encoding
from lateless.result import Metrics
from lateless.ticks import GRAIN


def measure(encoding: Encoding, start: Ints, end: Ints) -> Metrics:
    scale = encoding.scale
    lateness = (end - encoding.due)[encoding.has_due]
    makespan = int(end.max())
    busy = int((end - start).sum())
    offered = int(np.maximum(makespan - encoding.instance.available_from, 0).sum())
    dated = len(lateness)
    return Metrics(
        max_lateness=scale.number(lateness.max()) if dated else None,
        mean_lateness=_ratio(sum(lateness.tolist()) * scale.numerator, dated * scale.denominator)
        if dated
        else None,
        total_tardiness=scale.times(encoding.weight_scale).number(weighted_tardiness(encoding, end)),
        late_tasks=int(np.count_nonzero(lateness > 0)),
        makespan=scale.number(makespan),
        idle_time=scale.number(offered - busy),
        utilization=_ratio(busy, offered) if offered else 0,
    )


def weighted_tardiness(encoding: Encoding, end: Ints) -> int:
    """In Python's integers, since the exact weights may overflow int64."""
    late = (end > encoding.due) & encoding.has_due
    return sum(map(mul, (end - encoding.due)[late].tolist(), encoding.weight[late].tolist()))


def _ratio(numerator: int, denominator: int) -> int | float:
    if numerator % denominator == 0:
        return numerator // denominator
    return round(Fraction(numerator * GRAIN, denominator)) / GRAIN
