"""Processors that must be told apart: what runs on each, and which of them can trade places."""

import numpy as np

from lateless.engine.prove.learning.model.resources import MOST_ON_A_MACHINE
from lateless.engine.prove.learning.model.times import Times
from lateless.engine.prove.learning.trail import NO, YES
from lateless.instance.arrays import Flags, IntGrid, Ints, stable_order

# On a lane with more tasks, edge finding pays only for those that have no other.
_MOST_TO_CHOOSE_FROM = 60


def lane_mates(times: Times) -> tuple[Flags, Flags]:
    """The pairs of tasks that must share a lane, and those that may."""
    works = times.run_time > 0
    may, must = works.astype(np.float32), (works & (times.uses == YES)).astype(np.float32)
    return must @ must.T > 0, may @ may.T > 0


def add_lanes(times: Times, before: IntGrid, rivals: Flags) -> None:
    statement, uses, works = times.statement, times.uses, times.run_time > 0
    one, other = np.triu((before > NO) & ~rivals).nonzero()
    pair, lane = (works[one] & works[other]).nonzero()
    one, other = one[pair], other[pair]
    statement.add_clauses(uses[one, lane] ^ 1, uses[other, lane] ^ 1, before[one, other], before[other, one])
    available_from = times.instance.available_from
    task, lane = (works & (available_from > times.release[:, None]) & ~times.rules.pinned[:, None]).nonzero()
    statement.add_clauses(uses[task, lane] ^ 1, (times.start.view[task], available_from[lane]))
    for index in range(works.shape[1]):
        tasks = np.flatnonzero(works[:, index])
        if len(tasks) > _MOST_TO_CHOOSE_FROM:
            tasks = tasks[uses[tasks, index] == YES]
        if 2 < len(tasks) <= MOST_ON_A_MACHINE:
            start, end = times.start.of(tasks), times.end.of(tasks)
            statement.add_machine(start, end, times.run_time[tasks, index], uses[tasks, index])


def add_apart(times: Times) -> Ints:
    """A literal for each link with a transfer: its tasks have different processors."""
    statement, links = times.statement, times.rules.links
    one, other = links.earlier[links.transfer > 0], links.later[links.transfer > 0]
    apart = statement.decide(statement.choices(len(one)), lambda guide: guide.lane[one] != guide.lane[other])
    here, there, literal = times.uses[one], times.uses[other], apart[:, None]
    statement.add_clauses(here ^ 1, there, literal)
    statement.add_clauses(here, there ^ 1, literal)
    statement.add_clauses(here ^ 1, there ^ 1, literal ^ 1)
    return apart


class Twins:
    """Of lanes that are alike in everything, each gets its first task only after the one before it has."""

    def __init__(self, times: Times) -> None:
        instance, rules = times.instance, times.rules
        counts = instance.duration > 0
        counts[rules.links.earlier[rules.links.transfer > 0]] = True
        tasks = np.flatnonzero(counts)
        self._tasks = tasks[stable_order(-instance.duration[tasks])]
        traits = (
            instance.available_from,
            rules.calendars.keeps,
            rules.setups.table,
            rules.setups.opening_family,
        )
        kinds: dict[bytes, list[int]] = {}
        for lane, column in enumerate(np.vstack((times.run_time[tasks], *traits)).T):
            kinds.setdefault(column.tobytes(), []).append(lane)
        self._lanes = times.run_time.shape[1]
        self._kinds = [np.array(lanes) for lanes in kinds.values() if len(lanes) > 1]
        for lanes in self._kinds:
            uses = times.uses[self._tasks[:, None], lanes]
            uses = uses[uses[:, 0] != NO].T
            is_earlier = np.tri(uses.shape[1], k=-1, dtype=np.bool_)
            opened = np.where(is_earlier, uses[:-1, None, :], NO)
            clauses = np.concatenate((uses[1:, :, None] ^ 1, opened), axis=2)
            times.statement.add_any(clauses.reshape(-1, uses.shape[1] + 1))

    def in_order(self, lane: Ints) -> Ints:
        """The lanes of a schedule, renamed so that they keep this rule."""
        first, name = np.full(self._lanes, len(lane)), np.arange(self._lanes)
        np.minimum.at(first, lane[self._tasks], np.arange(len(self._tasks)))
        for lanes in self._kinds:
            name[lanes[stable_order(first[lanes])]] = lanes
        return name[lane]
