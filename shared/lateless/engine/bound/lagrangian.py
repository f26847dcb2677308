"""The Lagrangian bound, on ever finer grids, and the schedules that its prices suggest.

On a large problem the prices are fitted on a sample of the tasks, and one round over all of them
then gives the bound.
"""

from collections.abc import Generator
from functools import cached_property

import numpy as np

from lateless.engine.bound.ascent import Ascent, Dual, Market, ascend
from lateless.engine.bound.prices import Prices
from lateless.engine.pace import Pace, Work
from lateless.engine.reshape.kinds import effective_weight, processor_kinds, run_times, sparseness
from lateless.engine.reshape.windows import Windows, tighten
from lateless.engine.search import Search
from lateless.engine.structures.primitives import NEVER
from lateless.engine.thesis.els import els
from lateless.instance.arrays import IntGrid, Ints, Lists, empty_lists, ints, stable_order
from lateless.instance.model import ends

_FIRST_CELLS = 16
_MOST_CELLS = 4096
_MOST_RATES = 1 << 19
_CELLS_A_TASK = 64  # finer grids than this, for a task of mean duration, gain nothing
_MOST_POOLS = 12
_MOST_GROUPS = 512
_SAMPLE = 3000
_MOST_LINKED_TASKS = 200_000  # arcs cannot be sampled; above this they go unpriced
_MOST_TABLE_ENTRIES = 1 << 21
_ROUNDS = 60
_MOST_ROUNDS = 4000  # a gap can keep shrinking for ever, while the exact methods wait
_NO_TABLE = np.zeros((0, 0), np.int64)


class Relaxation:
    def __init__(self, search: Search, pace: Pace) -> None:
        self._search, self._windows, self._pace = search, search.windows, pace
        instance, windows = search.instance, search.windows
        kind = processor_kinds(instance)
        kinds = int(kind.max()) + 1
        self.pool = kind if kinds <= _MOST_POOLS else kind * _MOST_POOLS // kinds
        self._run_time = run_times(instance, self.pool)
        count, groups = len(instance.due), len(instance.members.first) - 1
        self._groups = Lists(instance.groups.first, instance.groups.items + len(self._run_time))
        if groups > _MOST_GROUPS:
            self._groups, groups = empty_lists(count), 0
        self._rows = len(self._run_time) + groups
        self._arcs = len(instance.predecessors.items) if count <= _MOST_LINKED_TASKS else 0
        self._origin = int(windows.release.min())
        self._span = (search.makespan - self._origin) * 9 // 8 + 1
        self._mean_duration = int(instance.duration.sum()) // count + 1
        self._choose_money(effective_weight(instance))
        self._end = (windows.release + instance.duration).astype(np.float64)
        self.bound = 0.0
        self._lay_grid(((self._span - 1) // _FIRST_CELLS).bit_length())

    def _choose_money(self, weight: Ints) -> None:
        """The finest unit in which no sum of bills can overflow."""
        instance = self._search.instance
        self._due = np.where(weight > 0, instance.due, 0)
        reach = 4 * instance.horizon + int(np.abs(self._due).max()) + _FIRST_CELLS
        holders = len(self.pool) + self._rows + 8
        spare = 60 - (2 * int(weight.sum()) * reach * holders).bit_length()
        self._up, self._down = max(spare, 0), max(-spare, 0)
        self._weight = (weight << self._up) >> self._down

    def _lay_grid(self, bits: int) -> None:
        instance, count = self._search.instance, len(self._due)
        coarse = self.prices if hasattr(self, "prices") else None
        cells = 2 * coarse.cells if coarse else ((self._span - 1) >> bits) + 1
        shape = (self._rows + 1, cells + min(cells, int(self._run_time.max()) >> bits) + 3)
        rates = shape[0] * shape[1]
        trial, centre = ints(rates + self._arcs), ints(rates + self._arcs)
        if coarse:
            fitted = self._dual.centre
            old_rates = fitted[: coarse.rate.size].reshape(coarse.rate.shape)
            centre[:rates].reshape(shape)[:, :cells] = old_rates[:, : coarse.cells].repeat(2, axis=1)
            centre[rates:] = fitted[coarse.rate.size :]
        else:
            centre[:rates].reshape(shape)[: len(self._run_time), :cells] = self._first_rates(bits, cells)
        self.prices: Prices = Prices(
            self._weight, self._due, self._groups, trial[:rates].reshape(shape), np.zeros(shape, np.int64),
            trial[rates:], ints(count), ints(count), self._origin, bits, cells, self._up, self._down,
        )  # fmt: skip
        self._dual: Dual = Dual(
            trial, centre, np.zeros(len(trial)), np.zeros(shape, np.int64),
            ints(count), ints(count), self._end, ints(cells + 1), Ascent(),
        )  # fmt: skip
        self._dual.ascent.stride = 0.1
        sample = count if self._arcs else min(count, max(_SAMPLE, 32 * cells))
        # A large prime stride spreads the sample over the tasks without falling in with a pattern.
        buyers = np.arange(sample) * (1 if sample == count else 2_147_483_647) % count
        self._market = Market(
            buyers=np.sort(buyers),
            release=self._windows.release,
            run_time=self._run_time,
            predecessors=instance.predecessors,
            order=instance.order,
            capacity=self._capacity(),
            share=sample / count,
            ceiling=2 * int(self._weight.sum()),
            falling=not self._arcs
            and self._rows == len(self._run_time)
            and int(self._windows.release.max()) == self._origin,
            arc_pace=self._arc_pace(),
        )

    def _arc_pace(self) -> float:
        """An arc can be broken by the whole span, so at an equal pace the arcs would drown the rates."""
        return min(0.1 / self._mean_duration, 6 * len(self.pool) ** 2 / (len(self._due) * self._span))

    def _first_rates(self, bits: int, cells: int) -> Ints:
        """What delaying one processor would cost the best schedule, at each time."""
        instance = self._search.instance
        end = ends(instance, self._search.plan)
        late = end > self._windows.release + instance.duration
        late &= end > instance.due
        by_cell = ints(cells + 1)
        np.add.at(by_cell, np.minimum((end[late] - self._origin) >> bits, cells), self._weight[late])
        return by_cell[::-1].cumsum()[::-1][:cells] // len(self.pool)

    def _capacity(self) -> IntGrid:
        bits, cells = self.prices.cell_bits, self.prices.cells
        opens = np.clip(self._search.instance.available_from - self._origin, 0, cells << bits)
        within = opens & ((1 << bits) - 1)
        change = np.zeros((self._rows, cells + 2), np.int64)
        change[len(self._run_time) :, 0] = 1 << bits
        np.add.at(change, (self.pool, opens >> bits), (1 << bits) - within)
        np.add.at(change, (self.pool, (opens >> bits) + 1), within)
        return change.cumsum(axis=1)

    def tighten(self) -> Work:
        """Raises the bound and offers schedules, until the prices have settled."""
        yield 5 * self._pace.one_pass  # for setting up
        while self._can_refine():
            yield from self._fit(_ROUNDS)
            yield from self._suggest()
            self._lay_grid(self.prices.cell_bits - 1)
            yield 3 * self._pace.one_pass + 50_000
        rounds = 2 * _ROUNDS
        while rounds <= _MOST_ROUNDS:
            before = self.bound
            yield from self._fit(rounds)
            yield from self._suggest()
            if self.bound - before <= (self._search.value - self.bound) / 200:
                return
            self._dual.ascent.stride = max(self._dual.ascent.stride, 0.02)
            rounds *= 2

    def _can_refine(self) -> bool:
        bits = self.prices.cell_bits
        has_room = 2 * self.prices.cells <= min(_MOST_CELLS, _MOST_RATES // self._rows)
        return bits > 0 and has_room and _CELLS_A_TASK << bits > self._mean_duration

    def _fit(self, rounds: int) -> Work:
        ascent = self._dual.ascent
        for work in self._run(self._market, self.prices, self._dual, _NO_TABLE, ascent.rounds + rounds):
            if self._market.share == 1 and ascent.rounds:
                self._record(ascent.best)
            yield work
        if self._market.share < 1:
            yield from self.appraise(_NO_TABLE)

    def appraise(self, table: IntGrid) -> Generator[int, None, Prices]:
        """One round of all tasks at the best prices. Returns a copy of those that stays as it is."""
        prices, dual, count = self.prices, self._dual, len(self._due)
        trial = ints(len(dual.trial))
        prices = prices._replace(
            rate=trial[: prices.rate.size].reshape(prices.rate.shape),
            link=trial[prices.rate.size :],
            total=np.zeros_like(prices.total),
            inward=ints(count),
            outward=ints(count),
        )
        dual = Dual(
            trial, dual.centre.copy(), np.zeros(len(trial)), np.zeros_like(dual.demand), ints(count),
            ints(count), self._end if self._market.share < 1 else np.zeros(count), dual.bills, Ascent(),
        )  # fmt: skip
        yield from self._run(
            self._market._replace(buyers=np.arange(count), share=1.0), prices, dual, table, 1
        )
        self._record(dual.ascent.value)
        return prices

    @property
    def can_tabulate(self) -> bool:
        return len(self._due) * self.prices.cells <= _MOST_TABLE_ENTRIES

    def tabulate(self) -> Generator[int, None, tuple[Prices, IntGrid]]:
        """The best prices, and [task, cell]: the least bill for a start in that cell or later."""
        table = np.full((len(self._due), self.prices.cells + 1), NEVER)
        prices = yield from self.appraise(table)
        np.minimum.accumulate(table[:, ::-1], axis=1, out=table[:, ::-1])
        yield 3 * table.size
        return prices, table

    def _run(self, market: Market, prices: Prices, dual: Dual, table: IntGrid, last_round: int) -> Work:
        count = len(self._due)
        sweeps = len(self._run_time) * (2 if prices.cell_bits else 1) + 3 * len(self._groups.items) / count
        visit = int(sweeps * (40 + prices.cells / 3) + 5 * len(dual.trial) / len(market.buyers)) + 30
        while dual.ascent.rounds < last_round:
            dual.ascent.goal = (self._search.value << self._up) >> self._down
            yield visit * ascend(market, prices, dual, table, last_round, self._pace.slice // visit + 1)

    def _record(self, money: int) -> None:
        self.bound = max(self.bound, (int(money) << self._down) / (1 << self._up))
        self._search.raise_bound(-(-(int(money) << self._down) >> self._up))

    @cached_property
    def _densest_first(self) -> Ints:
        instance = self._search.instance
        return stable_order(sparseness(instance.weight, instance.duration))

    def _suggest(self) -> Work:
        """Lists the tasks by when they like to run: as that is, and with no task wanted before its due."""
        search, instance = self._search, self._search.instance
        liked = self._end.astype(np.int64)
        density = self._densest_first
        yield self._pace.one_pass
        for deadline in (liked - instance.duration // 2, np.maximum(liked, instance.due)):
            windows = Windows(self._windows.release, deadline)
            tighten(instance, windows)
            order = density[stable_order(deadline[density])]
            yield 3 * self._pace.one_pass
            for insert_idle in (False, True) if windows.release.any() else (False,):
                search.offer(els(instance, self._windows, order, insert_idle, waits_for_first=False))
                yield 8 * self._pace.one_pass + 30_000
