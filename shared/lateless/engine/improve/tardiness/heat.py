"""The state of one cycle of annealing, which the local searches share."""

import numpy as np

from lateless.engine.compiling.jit import State, inline
from lateless.engine.structures.chance import Chance, below
from lateless.instance.arrays import Ints


class Heat(State):
    length: int  # of the cycle, in work
    left: int
    hottest: float
    best: int
    best_makespan: int
    improved: int
    # For the tie-break: a processor that works `x` beyond `deadline` costs `pressure * x * x`.
    pressure: float
    deadline: int


def nonzero_mean(values: Ints) -> float:
    return max(int(values.sum()), 1) / max(int(np.count_nonzero(values)), 1)


@inline
def tolerance(heat: Heat, chance: Chance) -> float:
    """How much worse the next move may make things. A polynomial, since `exp` differs between machines."""
    luck = below(chance, 1024) / 1024
    warmth = heat.left / heat.length
    return heat.hottest * (warmth * warmth + 0.01) * luck * luck * luck


@inline
def overrun_cost(heat: Heat, end: int) -> float:
    overrun = float(max(end - heat.deadline, 0))
    return heat.pressure * overrun * overrun


@inline
def sets_record(heat: Heat, cost: int, makespan: int) -> bool:
    if cost < heat.best or (cost == heat.best and heat.pressure > 0 and makespan < heat.best_makespan):
        heat.best, heat.best_makespan, heat.improved = cost, makespan, 1
        return True
    return False
