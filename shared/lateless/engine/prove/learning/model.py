"""States "no task is later than L" as variables, lags and clauses.

Every task has a start. Where processors are identical, the timetable keeps their count. Where they
differ, a task also has an end and a yes-or-no variable for each processor and each speed. Two tasks
that may clash, on such a processor or in an exclusion group, get one for each of their two orders.
"""

import numpy as np

from lateless.engine.build.serial import plan_from_starts
from lateless.engine.prove.learning.timetable import Timetable, new_timetable
from lateless.instance.arrays import Flags, IntGrid, Ints, ints, lengths, owners
from lateless.instance.model import Instance, Plan, ends, has_identical_processors

TRUTH = 0
# On a single processor, deciding the order of each pair is far stronger than the timetable.
_MOST_IN_PAIRS = 200


class Model:
    """Variables are named by their positive views. `instance` has tightened windows."""

    def __init__(self, instance: Instance, lateness: int) -> None:
        self._instance = instance
        self._pooled = has_identical_processors(instance)
        self._variables = 0
        self._bounds: list[IntGrid] = []
        self._decidable: list[Flags] = []
        self._lags: list[list[Ints]] = []
        self._clauses: list[tuple[Ints, Ints, Ints]] = []
        self._new(ints(1, 1), ints(1, 1), False)
        release, duration, deadline = instance.release, instance.duration, instance.due + lateness
        alone = len(instance.speed_class) == 1 and len(duration) <= _MOST_IN_PAIRS
        self.start = self._new(release, deadline - duration, self._pooled and not alone)
        # A task ends at `_end + _end_offset`.
        self._end, self._end_offset = self.start, duration
        clash = (release[:, None] < deadline) & (duration[:, None] > 0)
        clash = np.triu(clash & clash.T, 1)
        rivals = clash if alone else self._rivals(clash)
        if self._pooled:
            self.timetable = self._add_timetable()
            self._add_orders(*rivals.nonzero())
        else:
            self.timetable = new_timetable(ints(0), ints(0), 1)
            self._add_processor_choices(deadline)
            may_use = self._uses >= 0
            self._add_orders(*(rivals | clash & (may_use @ may_use.T)).nonzero())
            self._keep_apart_on_processors(~rivals[self._one, self._other])
        self._forbid_overlap(rivals[self._one, self._other])
        self._add_precedence(instance.predecessors.items, owners(instance.predecessors), TRUTH)

    def bounds(self) -> Ints:
        return np.concatenate(self._bounds).ravel()

    def decidable(self) -> Flags:
        return np.concatenate(self._decidable)

    def lags(self) -> list[Ints]:
        """Sources, targets, lengths and conditions."""
        return [np.concatenate(column) for column in zip(*self._lags, strict=True)]

    def clauses(self) -> list[Ints]:
        """Sizes, views and values."""
        return [np.concatenate(column) for column in zip(*self._clauses, strict=True)]

    def deadline_bounds(self, lateness: int) -> tuple[Ints, Ints]:
        """The views and values that hold every task to `lateness`."""
        return self._end ^ 1, self._end_offset - self._instance.due - lateness

    def plan(self, bound: Ints) -> Plan:
        start = bound[self.start]
        if self._pooled:
            return plan_from_starts(self._instance, start)
        return Plan(start, ((self._uses >= 0) & (bound[self._uses] > 0)).argmax(axis=1))

    def values(self, plan: Plan) -> Ints:
        """What the decidable variables are in `plan`."""
        values, end = ints(self._variables), ends(self._instance, plan)
        values[self.start >> 1] = plan.start
        one, other = self._one, self._other
        values[self._one_first >> 1] = end[one] <= plan.start[other]
        values[self._other_first >> 1] = end[other] <= plan.start[one]
        if not self._pooled:
            used = self._uses[np.arange(len(end)), plan.processor]
            values[used[used >= 0] >> 1] = 1
        return values

    def _new(self, low: Ints, high: Ints, decidable: bool) -> Ints:
        self._bounds.append(np.stack((low, -high), axis=1))
        self._decidable.append(np.full(len(low), decidable))
        self._variables += len(low)
        return 2 * np.arange(self._variables - len(low), self._variables)

    def _new_choices(self, count: int, decidable: bool = True) -> Ints:
        return self._new(ints(count), ints(count, 1), decidable)

    def _add_lags(self, source: Ints, target: Ints, length: Ints, condition: Ints | int) -> None:
        self._lags.append([source, target, length, condition + ints(len(source))])

    def _add_precedence(self, earlier: Ints, later: Ints, condition: Ints | int) -> None:
        self._add_lags(self._end[earlier], self.start[later], self._end_offset[earlier], condition)

    def _add_clauses(self, view: IntGrid, value: IntGrid | None = None) -> None:
        """One clause a row; a view of -1 is no literal. Without values, `v` is yes and `v ^ 1` is no."""
        value = 1 - (view & 1) if value is None else value
        present = view >= 0
        self._clauses.append((present.sum(axis=1), view[present], value[present]))

    def _rivals(self, clash: Flags) -> Flags:
        rivals = np.zeros_like(clash)
        first, members = self._instance.members
        if len(members):
            for group in np.split(members, first[1:-1]):
                rivals[group[:, None], group] = True
        return rivals & clash

    def _add_timetable(self) -> Timetable:
        instance = self._instance
        first_release = instance.release.min()
        wait = instance.available_from[instance.available_from > first_release] - first_release
        # The wait for a processor is a task that cannot move.
        waiting = self._new(ints(len(wait), first_release), ints(len(wait), first_release), False)
        working = instance.duration > 0
        start, duration = (
            np.concatenate((self.start[working], waiting)),
            np.concatenate((instance.duration[working], wait)),
        )
        return new_timetable(start, duration, len(instance.speed_class))

    def _add_processor_choices(self, deadline: Ints) -> None:
        instance = self._instance
        self._end, self._end_offset = (
            self._new(instance.release + instance.duration, deadline, False),
            0 * deadline,
        )
        self._add_lags(self.start, self._end, instance.duration, TRUTH)
        working = instance.duration > 0
        may_use = np.repeat((lengths(instance.allowed) == 0)[:, None], len(instance.speed_class), axis=1)
        may_use[owners(instance.allowed), instance.allowed.items] = True
        task, processor = (may_use & working[:, None]).nonzero()
        self._uses = np.full(may_use.shape, -1)
        self._uses[task, processor] = uses = self._new_choices(len(task))
        never = ints(len(deadline), TRUTH ^ 1)[:, None]
        self._add_clauses(np.hstack((self._uses, never))[working])
        late = instance.available_from[processor] > instance.release[task]
        self._add_clauses(
            np.stack((uses ^ 1, self.start[task]), axis=1)[late],
            np.stack((0 * task, instance.available_from[processor]), axis=1)[late],
        )
        for speed_class, run_time in enumerate(instance.run_time):
            # "No faster than this class" lengthens a task as soon as all faster processors are out.
            slowed = (run_time > instance.duration).nonzero()[0]
            slow = self._new_choices(len(slowed), False)
            self._add_lags(self.start[slowed], self._end[slowed], run_time[slowed], slow)
            faster = instance.speed_class > speed_class
            self._add_clauses(np.hstack((slow[:, None], self._uses[slowed][:, faster])))
            slower_uses = self._uses[slowed][:, ~faster]
            place, _ = (slower_uses >= 0).nonzero()
            self._add_clauses(np.stack((slower_uses[slower_uses >= 0] ^ 1, slow[place]), axis=1))

    def _add_orders(self, one: Ints, other: Ints) -> None:
        self._one, self._other = one, other
        self._one_first, self._other_first = self._new_choices(len(one)), self._new_choices(len(one))
        self._add_precedence(one, other, self._one_first)
        self._add_precedence(other, one, self._other_first)
        self._add_clauses(np.stack((self._one_first ^ 1, self._other_first ^ 1), axis=1))

    def _forbid_overlap(self, pairs: Flags) -> None:
        self._add_clauses(np.stack((self._one_first, self._other_first), axis=1)[pairs])

    def _keep_apart_on_processors(self, pairs: Flags) -> None:
        one_uses, other_uses = self._uses[self._one], self._uses[self._other]
        pair, processor = ((one_uses >= 0) & (other_uses >= 0) & pairs[:, None]).nonzero()
        either = (one_uses[pair, processor] ^ 1, other_uses[pair, processor] ^ 1)
        self._add_clauses(np.stack((*either, self._one_first[pair], self._other_first[pair]), axis=1))
