"""Runs one cycle of the annealing, with the prices that it is given."""

from typing import NamedTuple

import numpy as np

from lateless.engine.improve.on_list import state
from lateless.engine.improve.on_list.state import MAIN, PRESSING, TIE, TIE_DUE, new_listing, restarted
from lateless.engine.improve.on_list.walk import walk_on
from lateless.engine.rules.placing import plan_of
from lateless.engine.search import SLICE_STEPS, Search, Steps
from lateless.engine.structures.primitives import NEVER
from lateless.instance.arrays import Floats, Ints, stable_order
from lateless.instance.model import Plan

_OBJECTIVES = {"total_tardiness": state.WEIGHTED_SUM, "late_tasks": state.WEIGHTED_COUNT}
_TIES = {"makespan": state.SHORTEST, "total_tardiness": state.LEAST_TARDINESS, "stability": state.CALMEST}
# A window cools to a twentieth of its first temperature.
_COOLING = 3
_TASKS_A_LANE = 10
_WIDTHS = (70, 2000)
# A tick that a window loses holds up this many tasks on each processor after it, and costs this share of
# their lateness, since later windows make up for some.
_TASKS_HELD_UP = 60
_KNOCK_ON = 0.4
# What a move may hope to win back: in typical durations of lateness, and of effort.
_HOPE = (0.15, 0.03)


class Prices(NamedTuple):
    """For a tick, against a tick of lateness. The heat is in typical durations."""

    heat: float
    effort: float = 0  # for work, set-ups and idle processors
    tie: float = 0
    convexity: float = 0  # by how much a tick of lateness grows dearer in a typical duration
    shift: float = 0  # from the baseline; `tie` is then the price of a reassigned task, in typical durations


class Annealer:
    def __init__(self, search: Search, stream: int) -> None:
        self._search, instance = search, search.instance
        self._floor, self._listing = new_listing(search, stream)
        self._empty = self._floor.stock.rows.copy()
        self.size = len(self._listing.order)
        working = instance.duration[instance.duration > 0]
        self.typical = int(working.mean()) if len(working) else 1
        lanes = min(len(instance.speed_class), self.size)
        if search.rules.own_lanes:
            lanes = int(working.sum()) // max(search.makespan, 1) + 1
        self.window = int(np.clip(_TASKS_A_LANE * lanes, *_WIDTHS))
        walk = self._listing.walk
        walk.objective = _OBJECTIVES.get(search.objective, state.LARGEST)
        walk.typical, walk.reach = self.typical, lanes + 1
        self.is_sum = bool(walk.objective != state.LARGEST)
        self._listing.weights[:, MAIN] = instance.weight / _mean_weight(instance.weight) if self.is_sum else 1
        # Where the last cycle ended.
        self.last, self.last_ends = search.plan, search.ends(search.plan)

    def cycle(
        self,
        plan: Plan,
        moves_a_task: float,
        prices: Prices,
        *,
        in_windows: bool,
        due: Ints | None = None,
        gain: int = 0,
        waits: bool = False,
    ) -> Steps:
        """It aims at a largest lateness `gain` below the best. If it `waits`, tasks keep their old starts."""
        search, floor = self._search, self._floor
        width = min(self.window, self.size) if in_windows else self.size
        listing = self._listing = restarted(search, floor, self._listing, plan, self._empty, width)
        walk, earlier = listing.walk, search.baseline
        floor.not_before[:] = search.instance.release
        if waits and earlier:
            np.maximum(floor.not_before, earlier.start * (plan.start == earlier.start), out=floor.not_before)
        if due is None:
            due = search.instance.due if self.is_sum and not in_windows else search.windows.due
        listing.aims[:, PRESSING] = due
        self._set_prices(prices, gain)
        listing.lateness_prices[:] = self._lateness_prices(plan, due) if prices.effort and in_windows else 1
        walk.moves_a_window = 1 + int(moves_a_task * width / (1 + (width < self.size)))
        walk.cooling = max(1 - _COOLING / walk.moves_a_window, 0.5)
        yield 20_000 + 20 * self.size
        slice_steps, is_over = SLICE_STEPS // 16, False
        while not is_over:
            walk.best_value, (walk.best_tie, walk.best_detail) = search.value, search.tie
            walk.goal = -NEVER if search.is_settled else search.goal
            is_over = walk_on(search.instance, search.rules, floor, listing, slice_steps)
            if walk.improved:
                walk.improved = False
                search.offer(listing.best)
            if is_over:
                self.last, self.last_ends = plan_of(floor)
                search.offer(self.last, self.last_ends)
            slice_steps = min(2 * slice_steps, SLICE_STEPS)
            yield int(walk.steps) + 1

    def _set_prices(self, prices: Prices, gain: int) -> None:
        search, listing = self._search, self._listing
        walk = listing.walk
        walk.tie = _TIES.get(search.tie_break or "", state.NO_TIE)
        walk.hottest, walk.effort_price = prices.heat * self.typical, prices.effort
        walk.hope = self.typical * (_HOPE[0] + _HOPE[1] * prices.effort)
        walk.convexity = 0 if self.is_sum else prices.convexity / self.typical
        walk.tie_price = prices.tie / (
            _mean_weight(search.ties.weight) if walk.tie == state.LEAST_TARDINESS else 1
        )
        walk.reassign_price, walk.shift_price = prices.tie * self.typical, prices.shift
        if walk.tie == state.SHORTEST:
            listing.aims[:, TIE_DUE], listing.weights[:, TIE] = search.makespan - 1 - self.typical // 4, 1
        if not self.is_sum:
            walk.aim, walk.aim_step = max(search.value - gain, search.lower_bound), gain

    def _lateness_prices(self, plan: Plan, due: Ints) -> Floats:
        """The more late tasks follow a window, the less its own lateness counts beside the time it takes."""
        walk, order = self._listing.walk, self._listing.order
        order = order[stable_order(plan.start[order])]
        late = (self._search.ends(plan) - due)[order].astype(np.float64) - walk.aim
        slope = self._listing.weights[order, MAIN] * (late > 0) * (1 + 2 * walk.convexity * late)
        before = np.concatenate(([0], slope.cumsum()))
        held_up = (
            before[np.minimum(np.arange(len(before)) + _TASKS_HELD_UP * walk.reach, len(order))] - before
        )
        return walk.effort_price / (walk.effort_price + _KNOCK_ON * held_up / walk.reach)


def _mean_weight(weight: Ints) -> float:
    return float(weight[weight > 0].mean()) if weight.any() else 1
