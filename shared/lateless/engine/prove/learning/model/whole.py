"""Puts the model together, and translates between its variables and plans."""

import numpy as np

from lateless.engine.build.serial import plan_from_starts
from lateless.engine.prove.learning.model.lanes import Twins, add_apart, add_lanes, lane_mates
from lateless.engine.prove.learning.model.orders import add_orders
from lateless.engine.prove.learning.model.resources import add_pool, add_resources
from lateless.engine.prove.learning.model.setups import add_setups
from lateless.engine.prove.learning.model.statement import Guide, Moments, Statement
from lateless.engine.prove.learning.model.times import Times
from lateless.engine.prove.learning.reach import is_pooled
from lateless.engine.prove.learning.trail import NO
from lateless.engine.search import Search
from lateless.instance.arrays import IntGrid, Ints, ints
from lateless.instance.model import Plan
from lateless.instance.rules import choices_of
from lateless.problem.document import SUMS


def run_times(search: Search) -> IntGrid:
    """By task and processor, as `Times` takes them."""
    instance = search.instance
    count, lanes = len(instance.duration), len(instance.speed_class)
    choices = choices_of(instance, search.given_rules)
    times = choices.on(np.arange(count).repeat(lanes), np.tile(np.arange(lanes), count)).reshape(count, lanes)
    times[(instance.duration == 0)[:, None] & ((times >= 0).cumsum(axis=1) > 1)] = -1
    return times


class Model:
    def __init__(self, search: Search, limit: int) -> None:
        self._search, self.statement = search, Statement()
        statement, instance = self.statement, search.instance
        self._limit = statement.integers(ints(1, min(search.lower_bound, limit)), limit)
        self._is_pooled, self._twins = is_pooled(search), None
        run_time = instance.duration[:, None] if self._is_pooled else run_times(search)
        self.times = times = Times(statement, search, run_time, self._deadlines(limit))
        rivals, is_counted = add_resources(times)
        if self._is_pooled:
            if rivals.any():
                add_orders(times, rivals, rivals)
            if not search.rules.own_lanes and instance.duration.any():
                add_pool(times)
                is_counted = instance.duration > 0
            times.add_links(ints(0))
        else:
            mates, neighbours = lane_mates(times)
            before = add_orders(times, rivals | mates, neighbours)
            add_lanes(times, before, rivals | mates)
            self._add_loads(before)
            times.add_links(add_apart(times))
            self._twins = Twins(times)
        statement.decide(times.start.view[is_counted], lambda guide: guide.start[is_counted])
        if search.objective in SUMS:
            self._add_sum()

    def _deadlines(self, limit: int) -> Ints:
        search, instance = self._search, self._search.instance
        if search.objective not in SUMS:
            return search.windows.due + limit
        if search.objective == "late_tasks":
            return np.where(
                instance.weight > limit, instance.due.clip(max=instance.horizon), instance.horizon
            )
        latest = instance.due + limit // instance.weight.clip(min=1)
        return np.where(instance.weight > 0, latest.clip(max=instance.horizon), instance.horizon)

    def _add_sum(self) -> None:
        statement, instance, times = self.statement, self._search.instance, self.times
        tasks = np.flatnonzero((instance.weight > 0) & (times.deadline > instance.due))
        end, due = times.end.of(tasks), instance.due[tasks]
        if self._search.objective == "late_tasks":
            cost = statement.decide(statement.choices(len(tasks)), lambda guide: guide.end[tasks] > due)
            statement.add_clauses(cost, (end.view ^ 1, end.shift - due))
        else:
            cost = statement.integers(ints(len(tasks)), times.deadline[tasks] - due)
            statement.add_lags(end, Moments(cost, due), 0)
        statement.sums.add(0, np.append(cost, self._limit ^ 1), np.append(instance.weight[tasks], 1))

    def _add_loads(self, before: IntGrid) -> None:
        """The set-ups, and that work and set-ups fit between each lane's first and last moment."""
        statement, times, search = self.statement, self.times, self._search
        works, counts = times.run_time > 0, search.objective not in SUMS
        literals, taken, rooms = [], [], []
        for lane in np.flatnonzero(works.any(axis=0)).tolist():
            tasks, opens = np.flatnonzero(works[:, lane]), int(search.instance.available_from[lane])
            has_setups = search.rules.setups.table[lane] >= 0
            if has_setups:
                tasks, ways, lengths = add_setups(times, before, lane)
            else:
                ways, lengths = times.uses[tasks, lane, None], times.run_time[tasks, lane, None]
                opens = max(opens, int(times.release[tasks].min()))
            # A lane that stays empty has room enough.
            rooms.append(max(int(search.windows.due[tasks].max()) - opens, -search.lower_bound))
            if has_setups and counts:
                statement.sums.add(
                    rooms[-1], np.append(statement.values_of(ways, lengths), self._limit ^ 1), 1
                )
            literals.append(np.full((len(works), ways.shape[1]), NO))
            taken.append(np.zeros_like(literals[-1]))
            literals[-1][tasks], taken[-1][tasks] = np.where(lengths > 0, ways, NO), lengths
        if counts and len(rooms) > 1 and (times.uses > NO).any():
            working = works.any(axis=1)
            spent = statement.values_of(np.hstack(literals)[working], np.hstack(taken)[working])
            weight = np.append(ints(len(spent), 1), len(rooms))
            statement.sums.add(sum(rooms), np.append(spent, self._limit ^ 1), weight)

    def limit_bounds(self, limit: int) -> tuple[Ints, Ints]:
        """The views and values that hold the objective to a lower limit."""
        end = self.times.end
        return np.append(end.view, self._limit) ^ 1, np.append(end.shift - self._deadlines(limit), -limit)

    def plan(self, bound: Ints) -> Plan:
        search, times = self._search, self.times
        start = bound[times.start.view]
        if search.rules.own_lanes:
            return Plan(start, np.arange(len(start)))
        if not self._is_pooled:
            return Plan(start, (bound[times.uses] > -(times.uses & 1)).argmax(axis=1))
        length = bound[times.end.view] + times.end.shift - start
        return plan_from_starts(search.instance._replace(duration=length), start)

    def values(self, plan: Plan) -> Ints:
        """What the decidable variables are in `plan`."""
        lane = self._twins.in_order(plan.processor) if self._twins else plan.processor
        guide, values = Guide(plan.start, self._search.ends(plan), lane), ints(self.statement.variables)
        for variables, value_in in self.statement.decisions:
            values[variables >> 1] = value_in(guide)
        return values
