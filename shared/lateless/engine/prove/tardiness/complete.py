"""Sets up the tree search of `tree.py` and runs it in slices."""

from typing import TYPE_CHECKING

import numpy as np

from lateless.engine.bound.prices import Prices
from lateless.engine.pace import Pace, Work
from lateless.engine.prove.tardiness.memory import forget, new_memory
from lateless.engine.prove.tardiness.prefix import new_prefix
from lateless.engine.prove.tardiness.tree import COLUMNS, MOVE, Model, Tree, Walk, explore
from lateless.engine.reshape.compaction import compact
from lateless.engine.reshape.kinds import is_linked, processor_kinds, run_times
from lateless.engine.reshape.windows import Windows, tighten
from lateless.engine.search import Search
from lateless.engine.thesis.yalaoui_chu_rules import MSPTL, new_lineup
from lateless.instance.arrays import Flags, Ints, empty_lists, ints, stable_order
from lateless.instance.model import Instance, Plan

if TYPE_CHECKING:
    from lateless.engine.bound.lagrangian import Relaxation

_MOST_TASKS = 400
# Of tasks and processors, for a table of run times and for the lists of MSPTL.
_MOST_PAIRS = 1 << 22


def is_within_reach(instance: Instance, chosen: Flags) -> bool:
    """Beyond this the search has no hope, and `auto` leaves it out."""
    pairs = len(chosen) * len(instance.speed_class)
    return bool(np.count_nonzero(chosen) <= _MOST_TASKS and pairs <= _MOST_PAIRS)


class CompleteSearch:
    """Searches the schedules of the `chosen` tasks. The others must cost nothing when they go last."""

    def __init__(self, search: Search, pace: Pace, chosen: Flags, rules: int) -> None:
        instance, windows = search.instance, search.windows
        ranked = _ranked(instance, windows, chosen)
        kind = processor_kinds(instance)
        self._processors = _useful_processors(
            instance, kind, int(np.count_nonzero(instance.duration[ranked]))
        )
        first_slot = kind[self._processors].searchsorted(np.arange(kind.max() + 2))
        tails = Windows(instance.release.copy(), ints(len(chosen)))
        tighten(instance, tails)
        self._model = Model(
            ranked=ranked,
            release=windows.release,
            tail=-tails.due,
            run_time=run_times(instance, kind),
            first_slot=first_slot,
            pool=ints(len(first_slot) - 1),
            predecessors=instance.predecessors,
            groups=instance.groups,
        )
        slots = len(self._processors)
        if slots * len(ranked) > _MOST_PAIRS:
            rules &= ~MSPTL
        self._search, self._pace, self._rules, self._chosen = search, pace, rules, chosen
        self._times = slots + len(ranked) * is_linked(instance)
        self._memory = new_memory(len(chosen), self._times)
        self._lineup = new_lineup(new_prefix(instance, ranked), ranked, slots)
        self._prices, self._table = _no_prices(instance), np.zeros((len(chosen), 1), np.int64)
        per_task = 8 * len(self._model.pool) + (min(slots, len(ranked)) if rules & MSPTL else 0)
        self.step_work = 100 + per_task * len(ranked) + 4 * slots + pace.one_pass // 5
        self.nodes = 0

    def take_prices(self, relaxation: "Relaxation") -> Work:
        if relaxation.can_tabulate:
            self._prices, self._table = yield from relaxation.tabulate()
            pool = relaxation.pool[self._processors[self._model.first_slot[:-1]]]
            self._model = self._model._replace(pool=pool)

    def raise_bound(self) -> Work:
        """Refutes ever higher values, until it has met the optimum."""
        search = self._search
        stride = max((search.value - search.lower_bound) // 16, 1)
        while not search.proven:
            cutoff = search.lower_bound + stride
            if search.target is not None and search.lower_bound <= search.target:
                cutoff = min(cutoff, search.target + 1)
            before = self.nodes
            yield from self.exhaust(cutoff)
            # Small trees are a waste of restarts; large ones grow too fast for long strides.
            stride *= 2 if self.nodes - before > 200 else 4
            yield 0

    def exhaust(self, cutoff: int) -> Work:
        """Finds the best schedule below `cutoff`, or shows that there is none."""
        search, tree = self._search, self._new_tree()
        while tree.walk.depth >= 0:
            tree.walk.cutoff, tree.walk.surveyed = min(cutoff, search.value), False
            if tree.walk.cutoff <= search.lower_bound:
                return
            work = self._explore(tree)
            if tree.walk.depth < 0:
                search.raise_bound(tree.walk.cutoff)
            yield work

    def shorten(self) -> Work:
        """Finds the shortest schedule among those of the best value so far."""
        search = self._search
        value, tree = search.value, self._new_tree()
        while tree.walk.depth >= 0:
            if search.value < value:
                value, tree = search.value, self._new_tree()
            walk = tree.walk
            walk.cutoff, walk.deadline, walk.timed, walk.surveyed = (
                value + 1,
                search.makespan - 1,
                True,
                False,
            )
            yield self._explore(tree)
            if search.value < value:
                tree.walk.depth = 0

    def _new_tree(self) -> Tree:
        instance, count = self._search.instance, len(self._chosen)
        forget(self._memory)
        tree = Tree(
            prefix=new_prefix(instance, self._model.ranked),
            free=instance.available_from[self._processors],
            last=-1 - self._processors,
            group_free=ints(len(instance.members.first) - 1),
            ready=ints(count),
            least_bill=ints(count),
            times=ints(self._times),
            path=np.zeros((len(self._model.ranked) + 1, len(COLUMNS)), np.int64),
            walk=Walk(),
        )
        tree.path[0, MOVE] = -1
        tree.walk.rules, tree.walk.deadline, tree.walk.entering = self._rules, instance.horizon, True
        return tree

    def _explore(self, tree: Tree) -> int:
        walk, found = tree.walk, Plan(ints(len(self._chosen)), ints(len(self._chosen)))
        steps = self._pace.slice // self.step_work + 1
        walk.nodes = 0
        steps = explore(
            self._model, tree, self._prices, self._table, self._memory, self._lineup, found, steps
        )
        self.nodes += int(walk.nodes)
        if walk.found:
            walk.found = False
            self._search.offer(self._completed(found))
        return steps * self.step_work

    def _completed(self, found: Plan) -> Plan:
        """`found.processor` holds the task before each on its processor, as in a `Prefix`."""
        search, instance = self._search, self._search.instance
        placed = self._chosen & (instance.duration > 0)
        link = np.where(placed, found.processor, -1 - search.plan.processor)
        while (link >= 0).any():
            link = np.where(link >= 0, link[np.maximum(link, 0)], link)
        start = np.where(self._chosen, found.start, instance.horizon + 1 + search.plan.start)
        return compact(instance, Plan(start, -1 - link))


def _ranked(instance: Instance, windows: Windows, chosen: Flags) -> Ints:
    """By due, then by duration where no arc could be broken by it."""
    tasks = instance.order[chosen[instance.order]]
    if not len(instance.successors.items):
        tasks = tasks[stable_order(instance.duration[tasks])]
    return tasks[stable_order(windows.due[tasks])]


def _useful_processors(instance: Instance, kind: Ints, tasks: int) -> Ints:
    """By kind and availability, and of each kind no more than there are tasks."""
    processors = np.lexsort((instance.available_from, kind))
    place = np.arange(len(kind)) - kind[processors].searchsorted(kind[processors])
    return processors[place < max(tasks, 1)]


def _no_prices(instance: Instance) -> Prices:
    count = len(instance.due)
    nothing, grid = ints(count), np.zeros((1, 1), np.int64)
    return Prices(nothing, nothing, empty_lists(count), grid, grid, ints(0), nothing, nothing, 0, 0, 0, 0, 0)
