"""Cycles of annealing that grow ever longer. Their prices vary, as no one setting suits all problems."""

import math
from collections.abc import Iterator
from itertools import count

import numpy as np

from lateless.engine.improve.on_list.annealer import Annealer, Prices
from lateless.engine.reshape.pressure import pressing_dues
from lateless.engine.search import Search, Steps
from lateless.instance.arrays import Ints, ints

# Only a cycle on the whole list sees the true value. On more tasks than this its moves cost too much.
_MOST_IN_ONE = 500
_LONGEST = 1e9
_MOVES_FOR_FULL_HEAT = 300
# The least prices of a reassigned task: in typical durations while sweeping, in ticks for the tie-break.
_LEAST_CALM = 0.3
_LEAST_TICKS_A_TASK = 0.2


def anneal(search: Search) -> Steps:
    """For a better value. A long list is swept in windows, each sweep going on from the last.

    From a baseline, the sweeps go their own way and pay for each reassigned task. That price falls
    while they are behind the best plan or gain nothing.
    """
    annealer = Annealer(search, stream=11)
    has_windows = annealer.size > 2 * annealer.window
    calm = 3.5 * (search.tie_break == "stability")
    plan = home = search.repaired if calm and search.repaired else search.plan
    moves, hurry, home_value = 20.0, ints(len(search.instance.due)), search.value_of(search.ends(plan))
    for cycle in count() if annealer.size else ():
        warmth, gap = min(1, math.sqrt(moves / _MOVES_FOR_FULL_HEAT)), search.value - search.lower_bound
        best = search.plan
        if has_windows:
            prices = Prices(
                warmth * (2, 1, 3, 0.7)[cycle % 4] * (0.7 if calm else 1),
                (5, 8, 3)[cycle % 3],
                calm,
                0.05,
            )
            due = pressing_dues(search.instance, search.windows.due - hurry, annealer.typical // 2)
            yield from annealer.cycle(plan, moves, prices, in_windows=True, due=due, gain=gap)
            hurry, plan = _hurry(search, annealer, hurry), annealer.last
            if (value := search.value_of(annealer.last_ends)) < home_value:
                home, home_value = plan, value
            if cycle % 4 == 3 and annealer.size <= _MOST_IN_ONE:
                prices, gain = Prices(0.2, 0.5, calm / 4), 1 + min(gap // 2, annealer.typical)
                yield from annealer.cycle(home, moves / 3, prices, in_windows=False, gain=gain)
        else:
            prices = Prices(warmth * (0.5, 1.5, 0.15, 3)[cycle % 4], (2, 0.2, 5)[cycle % 3], calm / 4, 0.05)
            gain = max(1, min(gap, int(annealer.typical * (2, 0, 8, 0.3, 1)[cycle % 5])))
            yield from annealer.cycle(home, moves, prices, in_windows=False, gain=gain)
        if search.plan is not best or calm < _LEAST_CALM:
            home, home_value = search.plan, search.value
        else:
            calm *= 0.85 if home_value > search.value else 0.95
        plan = home if cycle % 8 == 7 else plan
        moves = min(moves * (1.2 if has_windows else 1.3), _LONGEST)


def _hurry(search: Search, annealer: Annealer, hurry: Ints) -> Ints:
    """The latest tasks of a sweep count as due earlier in the next, since a window cannot see that far."""
    if annealer.is_sum:
        return hurry
    late = annealer.last_ends - search.instance.due
    excess = (late - (late.max() + search.lower_bound) // 2).clip(0, 5 * annealer.typical)
    return (0.85 * hurry + 0.4 * excess).astype(np.int64)


def anneal_calmly(search: Search) -> Steps:
    """A brief search from the repaired baseline, so that a small change is met by small moves."""
    annealer = Annealer(search, stream=12)
    plan, gap = search.repaired or search.plan, search.value - search.lower_bound
    for price in (0.3, 0.1, 0.03) if 0 < annealer.size <= _MOST_IN_ONE else ():
        yield from annealer.cycle(plan, 10, Prices(price / 5, 0, price), in_windows=False, gain=gap)
        plan = annealer.last


def anneal_ties(search: Search) -> Steps:
    """For a better tie-break at the best value."""
    annealer = Annealer(search, stream=13)
    in_windows, is_calm = annealer.size > _MOST_IN_ONE, search.tie_break == "stability"
    moves = 2.0 if in_windows else 40.0 if annealer.size < 50 else 15.0
    returns = _from_baseline(search, annealer, in_windows)
    for cycle in count() if annealer.size else ():
        # A short list can take much heat, and needs it to pass through plans of a worse value.
        tie, heat = (0.2, 0.05, 0.1, 0.01)[cycle % 4], (0.3, 0.15, 0.6)[cycle % 3] * (1 + 20 / annealer.size)
        prices = Prices(tie * heat / (1 + 3 * is_calm), 0, tie, shift=tie / 50)
        yield from annealer.cycle(search.plan, moves, prices, in_windows=in_windows, waits=is_calm)
        for _ in range(6 * (is_calm and search.tie[0] > 0)):
            yield from next(returns)
        moves = min(moves * 1.3, _LONGEST)


def _from_baseline(search: Search, annealer: Annealer, in_windows: bool) -> Iterator[Steps]:
    """Cycles that go on from each other, beginning at the repaired baseline.

    A reassigned task gets cheaper until the best value is reached, and dearer then.
    """
    plan, price, moves = search.repaired or search.plan, 0.1, 2.0 if in_windows else 40.0
    cheapest = _LEAST_TICKS_A_TASK / annealer.typical
    while True:
        # The last ticks go only where lateness is spread evenly, which a steep convex cost brings about.
        yield annealer.cycle(plan, moves, Prices(price / 2, 0, price, convexity=20), in_windows=in_windows)
        plan, reassigned = annealer.last, search.tie_of(annealer.last, annealer.last_ends)[0]
        if search.value_of(annealer.last_ends) <= search.value or reassigned >= search.tie[0]:
            price = min(price * 4, 1)
        else:
            moves = min(moves * (1.3 if price <= cheapest else 1), _LONGEST)
            price = max(price / 2, cheapest)
