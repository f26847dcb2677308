"""Cycles of annealing that grow ever longer. Their prices vary, as no one setting suits all problems."""

import math
from collections.abc import Iterator
from itertools import count

from lateless.engine.improve.on_list.annealer import Annealer, Prices
from lateless.engine.reshape.pressure import pressing_dues_in_shifts
from lateless.engine.search import Search, Steps
from lateless.instance.arrays import Ints
from lateless.instance.model import Plan
from lateless.problem.document import SUMS

# Only a cycle on the whole list sees the true value. On more tasks than this its moves cost too much.
_MOST_IN_ONE = 500
_LONGEST = 1e9
# How long a task is expected to wait for a processor, in typical durations.
_WAIT = 0.6
_MOVES_FOR_FULL_HEAT = 300
# The share of a baseline's tasks that the first cycles may reassign. Solving afresh reassigns about half.
# For a maximum it is more than for a sum, as the tie-break can then send many back at no cost.
_FIRST_ALLOWANCE = (0.16, 0.075)
_GROWTH_OF_ALLOWANCE = 1.06
# Limits on the price of a reassigned task: in typical durations for the value, in ticks for the tie-break.
_DEAREST = 4
_LEAST_TICKS_A_TASK = 0.2


def anneal(search: Search) -> Steps:
    """For a better value. A long list is swept in windows, each sweep going on from the last.

    From a baseline, the cycles go their own way and pay for each reassigned task.
    """
    annealer, calm = Annealer(search, stream=11), _Calm(search)
    has_windows = annealer.size > 1.7 * annealer.window
    plan = home = search.repaired if calm.price and search.repaired else search.plan
    moves, home_value = 60.0 if has_windows else 20.0, search.value_of(search.ends(plan))
    due, typical = search.windows.due, annealer.typical
    if has_windows:
        due = pressing_dues_in_shifts(search.instance, due, int(_WAIT * typical), search.plan.start, typical)
    for cycle in count() if annealer.size else ():
        gap, best = search.value - search.lower_bound, search.plan
        if has_windows:
            effort, heat = (
                (5, 8, 3)[cycle % 3],
                (0.15, 0.08, 0.3, 0.06)[cycle % 4] * (0.6 if calm.price else 1),
            )
            prices = Prices(effort * heat, effort, calm.price, convexity=0.3)
            yield from annealer.cycle(plan, moves, prices, in_windows=True, due=due, gain=gap)
            plan, end = annealer.last, annealer.last_ends
            if (value := search.value_of(end)) < home_value:
                home, home_value = plan, value
            if cycle % 2 and annealer.size <= _MOST_IN_ONE:
                prices, gain = Prices(0.1, 0.5, calm.price / 2), 1 + min(gap // 2, typical)
                yield from annealer.cycle(home, moves / 7, prices, in_windows=False, gain=gain)
        else:
            heat = min(1, math.sqrt(moves / _MOVES_FOR_FULL_HEAT)) * (0.5, 1.5, 0.15, 3)[cycle % 4]
            prices = Prices(heat, (2, 0.2, 5)[cycle % 3], calm.price / 2, convexity=0.05)
            gain = max(1, min(gap, int(typical * (2, 0, 8, 0.3, 1)[cycle % 5])))
            yield from annealer.cycle(home, moves, prices, in_windows=False, gain=gain)
            plan, end = annealer.last, annealer.last_ends
        calm.adjust(plan, end, has_gained=search.plan is not best)
        if search.plan is not best or not calm.price:
            home, home_value = search.plan, search.value
        plan = home if cycle % 8 == 7 else plan
        moves = min(moves * 1.3, _LONGEST)


class _Calm:
    """The price of a reassigned task, which holds their number near an allowance.

    The value comes first, so the allowance grows with each cycle that gains nothing, until it is no limit.
    """

    def __init__(self, search: Search) -> None:
        self._search = search
        self._assigned = int((search.baseline.processor >= 0).sum()) if search.baseline else 0
        self._allowed = _FIRST_ALLOWANCE[search.objective in SUMS] * self._assigned
        self.price = float(search.tie_break == "stability" and self._assigned > 0)

    def adjust(self, plan: Plan, end: Ints, *, has_gained: bool) -> None:
        if self.price:
            self._allowed *= 1 if has_gained else _GROWTH_OF_ALLOWANCE
            excess = (self._search.tie_of(plan, end)[0] + 1) / (self._allowed + 1)
            self.price = min(self.price * min(max(excess, 0.5), 2) ** 0.6, _DEAREST)
            self.price *= self._allowed < self._assigned / 2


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
