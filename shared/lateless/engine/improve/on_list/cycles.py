"""Cycles of annealing that grow ever longer, each from the best schedule and with prices of its own."""

import math
from itertools import count
from typing import NamedTuple

import numpy as np

from lateless.engine.improve.on_list import state
from lateless.engine.improve.on_list.state import MAIN, PRESSING, TIE, TIE_DUE, new_listing, restarted
from lateless.engine.improve.on_list.walk import walk_on
from lateless.engine.rules.placing import plan_of
from lateless.engine.search import SLICE_STEPS, Search, Steps
from lateless.engine.structures.primitives import NEVER
from lateless.instance.model import Plan

_OBJECTIVES = {"total_tardiness": state.WEIGHTED_SUM, "late_tasks": state.WEIGHTED_COUNT}
_TIES = {"makespan": state.SHORTEST, "total_tardiness": state.LEAST_TARDINESS, "stability": state.CALMEST}

# Up to this many tasks are one window.
_WHOLE = 400
_GROWTH = 1.5


class Prices(NamedTuple):
    """For a tick, against a tick of lateness. The heat is in typical durations."""

    heat: float
    effort: float = 0
    tie: float = 0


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
        self._width = self.size if self.size <= _WHOLE else min(self.size, max(120, min(8 * lanes, 2000)))
        walk, weights = self._listing.walk, self._listing.weights
        walk.objective, walk.typical, walk.reach = (
            _OBJECTIVES.get(search.objective, state.LARGEST),
            self.typical,
            lanes + 1,
        )
        weights[:, MAIN] = 1 if walk.objective == state.LARGEST else _relative(instance.weight)
        self._listing.aims[:, PRESSING] = (
            search.windows.due if walk.objective == state.LARGEST else instance.due
        )
        self.last = search.plan  # where the last cycle ended

    @property
    def is_whole(self) -> bool:
        return self._width == self.size

    def cycle(
        self, plan: Plan, moves_a_task: float, prices: Prices, *, gain: int = 0, waits: bool = False
    ) -> Steps:
        """It aims at a largest lateness `gain` below the best. If it `waits`, tasks keep their old starts."""
        search, floor = self._search, self._floor
        listing = self._listing = restarted(search, floor, self._listing, plan, self._empty, self._width)
        walk, earlier = listing.walk, search.baseline
        floor.not_before[:] = search.instance.release
        if waits and earlier:
            np.maximum(floor.not_before, earlier.start * (plan.start == earlier.start), out=floor.not_before)
        self._set_prices(prices, gain)
        walk.moves_a_window = 1 + int(moves_a_task * self._width / (1 if self.is_whole else 2))
        walk.hottest = prices.heat * self.typical
        walk.cooling = max(1 - 3 / walk.moves_a_window, 0.5)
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
                self.last, end = plan_of(floor)
                search.offer(self.last, end)
            slice_steps = min(2 * slice_steps, SLICE_STEPS)
            yield int(walk.steps)

    def _set_prices(self, prices: Prices, gain: int) -> None:
        search, listing = self._search, self._listing
        walk, ties = listing.walk, search.ties
        walk.tie = _TIES.get(search.tie_break or "", state.NO_TIE)
        walk.late_price, walk.effort_price = 1, prices.effort
        walk.tie_price = prices.tie / (_mean_weight(ties.weight) if walk.tie == state.LEAST_TARDINESS else 1)
        walk.reassign_price, walk.shift_price = prices.tie * self.typical, prices.tie * 0.02
        if walk.tie == state.SHORTEST:
            listing.aims[:, TIE_DUE], listing.weights[:, TIE] = search.makespan - 1 - self.typical // 4, 1
        if walk.objective == state.LARGEST:
            walk.aim, walk.aim_step = max(search.value - gain, search.lower_bound), gain


def _mean_weight(weight: np.ndarray) -> float:
    return float(weight[weight > 0].mean()) if weight.any() else 1


def _relative(weight: np.ndarray) -> np.ndarray:
    return weight / _mean_weight(weight)


def anneal(search: Search) -> Steps:
    """For a better value."""
    annealer = Annealer(search, stream=11)
    plan, moves = search.plan, 20.0 if annealer.is_whole else 4
    for cycle in count() if annealer.size else ():
        gap = search.value - search.lower_bound
        heat = 0.3 * (1, 3, 0.3, 8)[cycle % 4] if annealer.is_whole else 0.1
        prices = Prices(
            heat * min(1, math.sqrt(moves / 300)),
            1 * (1, 0.2, 3)[cycle % 3],
            0.05 * (search.tie_break == "stability"),
        )
        gain = (
            1 + min(gap - 1, int(annealer.typical * 0.5 * (1, 0, 4, 0.2, 1)[cycle % 5]))
            if annealer.is_whole
            else int(gap * 0.5) + 1
        )
        yield from annealer.cycle(plan, moves, prices, gain=gain)
        plan = search.plan if annealer.is_whole or cycle % 4 == 3 else annealer.last
        moves = min(moves * _GROWTH, 1e9)


def anneal_calmly(search: Search) -> Steps:
    """A few cool cycles from the repaired baseline, so that a small change is met by small moves."""
    annealer = Annealer(search, stream=12)
    for moves in (5, 30, 100) if annealer.size else ():
        gain = 1 + min(search.value - search.lower_bound - 1, annealer.typical)
        if search.proven or moves * annealer.size > 100_000:
            return
        yield from annealer.cycle(search.plan, moves, Prices(0.03, 0.1, 0.2), gain=gain)


def anneal_ties(search: Search) -> Steps:
    """For a better tie-break at the best value. Some cycles for stability start from the baseline again."""
    annealer = Annealer(search, stream=13)
    moves = 20.0 if annealer.is_whole else 2.0
    for cycle in count() if annealer.size else ():
        tie = (0.1, 0.02, 0.3, 0.005)[cycle % 4]
        prices = Prices(tie * (0.3, 0.1, 1)[cycle % 3], 0, tie)
        if search.tie_break == "stability" and search.repaired and cycle % 2 == 0 and search.tie[0]:
            yield from annealer.cycle(search.repaired, moves, prices._replace(effort=tie / 2))
        else:
            yield from annealer.cycle(search.plan, moves, prices, waits=search.tie_break == "stability")
        moves = min(moves * 1.3, 1e9)
