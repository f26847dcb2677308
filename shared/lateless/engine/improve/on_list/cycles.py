"""Cycles of annealing that grow ever longer. Their prices vary, as no one setting suits all problems."""

import math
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


def anneal(search: Search) -> Steps:
    """For a better value. A long list is swept in windows, each sweep going on from the last."""
    annealer = Annealer(search, stream=11)
    has_windows = annealer.size > 2 * annealer.window
    # A baseline's processors are given up only for a gain.
    calm = 0.3 * (search.tie_break == "stability")
    plan, moves, hurry = search.plan, 20.0, ints(len(search.instance.due))
    for cycle in count() if annealer.size else ():
        warmth, gap = min(1, math.sqrt(moves / _MOVES_FOR_FULL_HEAT)), search.value - search.lower_bound
        if has_windows:
            prices = Prices(warmth * (2, 1, 3, 0.7)[cycle % 4], (5, 8, 3)[cycle % 3], calm, 0.05)
            due = pressing_dues(search.instance, search.windows.due - hurry, annealer.typical // 2)
            yield from annealer.cycle(plan, moves, prices, in_windows=True, due=due, gain=gap)
            hurry = _hurry(search, annealer, hurry)
            plan = search.plan if cycle % 8 == 7 else annealer.last
            if cycle % 4 == 3 and annealer.size <= _MOST_IN_ONE:
                gain = 1 + min(gap // 2, annealer.typical)
                yield from annealer.cycle(search.plan, moves / 3, Prices(0.2, 0.5, calm), in_windows=False, gain=gain)
        else:
            prices = Prices(warmth * (0.5, 1.5, 0.15, 3)[cycle % 4], (2, 0.2, 5)[cycle % 3], calm / 4, 0.05)
            gain = max(1, min(gap, int(annealer.typical * (2, 0, 8, 0.3, 1)[cycle % 5])))
            yield from annealer.cycle(search.plan, moves, prices, in_windows=False, gain=gain)
        moves = min(moves * (1.2 if has_windows else 1.3), _LONGEST)


def _hurry(search: Search, annealer: Annealer, hurry: Ints) -> Ints:
    """The latest tasks of a sweep count as due earlier in the next, since a window cannot see that far."""
    if annealer.is_sum:
        return hurry
    late = annealer.last_ends - search.instance.due
    excess = (late - (late.max() + search.lower_bound) // 2).clip(0, 5 * annealer.typical)
    return (0.85 * hurry + 0.4 * excess).astype(np.int64)


def anneal_calmly(search: Search) -> Steps:
    """A few cool cycles from the repaired baseline, so that a small change is met by small moves."""
    annealer = Annealer(search, stream=12)
    for moves in (3, 10, 30, 100) if annealer.size else ():
        if search.proven or moves * annealer.size > 30_000:
            return
        prices, gain = Prices(0.05, 0.5, 0.3), min(search.value - search.lower_bound, annealer.typical)
        yield from annealer.cycle(search.plan, moves, prices, in_windows=annealer.size > _MOST_IN_ONE, gain=gain)


def anneal_ties(search: Search) -> Steps:
    """For a better tie-break at the best value. Some cycles for stability start from the baseline again."""
    annealer = Annealer(search, stream=13)
    in_windows, is_calm = annealer.size > _MOST_IN_ONE, search.tie_break == "stability"
    moves = 2.0 if in_windows else 20.0
    for cycle in count() if annealer.size else ():
        tie = (0.1, 0.02, 0.3, 0.005)[cycle % 4]
        prices = Prices(tie * (0.3, 0.1, 1)[cycle % 3], 0, tie)
        if search.repaired and is_calm and search.tie[0] and cycle % 2:
            prices = Prices(0.1 * (1, 0.3, 3)[cycle % 3], 0.3, (0.3, 0.1)[cycle // 2 % 2])
            yield from annealer.cycle(search.repaired, moves, prices, in_windows=in_windows)
        else:
            prices = prices._replace(heat=prices.heat / 4) if is_calm else prices
            yield from annealer.cycle(search.plan, moves, prices, in_windows=in_windows, waits=is_calm)
        moves = min(moves * 1.3, _LONGEST)
