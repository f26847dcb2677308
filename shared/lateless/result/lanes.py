"""Unlimited processors, where a baseline, transfers or set-ups tell lanes apart: as few as cost nothing."""

from bisect import bisect_left
from collections.abc import Callable
from functools import cache
from itertools import count, pairwise
from typing import NamedTuple

import numpy as np

from lateless.instance.arrays import Flags, Ints, ints, lengths
from lateless.instance.model import Plan
from lateless.instance.rules import ELAPSED, FROM_START, NO_FAMILY, TO_END, Rules, plain_rules, setup_times
from lateless.problem import Problem
from lateless.result.schedule_check import schedule_faults
from lateless.result.timing import Timing, lane_order, timing_of

_MOST_TRIES = 2_000_000


class _Run(NamedTuple):
    """Tasks that follow each other on a lane, and change lanes only together."""

    start: int
    end: int
    first_family: int
    last_family: int
    places: range  # in the order of lanes


def on_fewer_lanes(problem: Problem, plan: Plan) -> Plan:
    """No task moves in time, and none leaves the lane that the baseline or `fixed` gives it."""
    encoded, instance = problem.encoded, problem.encoded.instance
    assert encoded.world
    rules, timing = encoded.rules or plain_rules(instance), timing_of(encoded, plan)
    setups, tasks = rules.setups, lane_order(encoded, timing)
    if not len(tasks) or (setups.table != setups.table[0]).any():
        return plan
    stays, opens_run = _ties(rules, timing, tasks)
    stays |= lengths(instance.allowed)[tasks] > 0
    if baseline := encoded.world.baseline:
        stays |= (baseline.processor == timing.processor)[tasks]
    start, end, lane, family = (each[tasks] for each in (*timing[:3], setups.family))
    now, zeros = int(instance.available_from[0]), ints(len(tasks))
    opens_run &= start - now >= setup_times(setups, zeros, zeros + NO_FAMILY, family)
    opens_run |= np.diff(lane, prepend=-1) != 0

    @cache
    def setup(before: int, after: int) -> int:
        return int(setup_times(setups, ints(1), ints(1, before), ints(1, after))[0])

    lanes: dict[int, list[_Run]] = {}
    free: list[_Run] = []
    for low, high in pairwise([*np.flatnonzero(opens_run).tolist(), len(tasks)]):
        run = _Run(
            int(start[low]), int(end[high - 1]), int(family[low]), int(family[high - 1]), range(low, high)
        )
        (lanes.setdefault(int(lane[low]), []) if stays[low:high].any() else free).append(run)
    openings = [_Run(-1, now, each, each, range(0)) for each in setups.opening_family.tolist()]
    if not _deal(sorted(free, key=lambda run: run.start), lanes, openings, setup):
        return plan
    dealt = Plan(plan.start, plan.processor.copy())
    for number, runs in lanes.items():
        dealt.processor[tasks[[place for run in runs for place in run.places]]] = number
    # Set-ups need not obey the triangle inequality, so to take a task out can leave too little time.
    is_worse = len(lanes) > len(np.unique(lane)) or any(schedule_faults(problem, timing_of(encoded, dealt)))
    return plan if is_worse else dealt


def _ties(rules: Rules, timing: Timing, tasks: Ints) -> tuple[Flags, Flags]:
    """For links with no time for their transfer: which of `tasks` must stay, and which may begin a run."""
    links, (start, end, lane, _) = rules.links, timing
    earlier, later = links.earlier, links.later
    room = np.where(links.kind & TO_END, end[later], start[later]) - links.lag
    room -= np.where(links.kind & FROM_START, start[earlier], end[earlier])
    is_tight = (links.transfer > 0) & (lane[earlier] == lane[later])
    is_tight &= (room < links.transfer) | (links.kind & ELAPSED > 0)
    place = ints(len(lane), -1)
    place[tasks] = np.arange(len(tasks))
    low, high = np.sort([place[earlier[is_tight]], place[later[is_tight]]], axis=0)
    # A finished task has no place in the order, and keeps its lane.
    stays = np.isin(np.arange(len(tasks)), high[low < 0])
    spans = [np.bincount(side[low >= 0] + 1, minlength=len(tasks) + 1) for side in (low, high)]
    return stays, (spans[0] - spans[1]).cumsum()[:-1] == 0


def _deal(
    free: list[_Run], lanes: dict[int, list[_Run]], openings: list[_Run], setup: Callable[[int, int], int]
) -> bool:
    """Each run goes to the first lane with room for it. False if that takes too long."""

    def fits(before: _Run, after: _Run) -> bool:
        return before.end <= after.start - setup(before.last_family, after.first_family)

    unused, tries = (number for number in count() if number not in lanes), 0
    for run in free:
        for number, runs in lanes.items():
            tries += 1
            at = bisect_left(runs, run.start, key=lambda each: each.start)
            if fits(runs[at - 1] if at else openings[number], run) and (
                at == len(runs) or fits(run, runs[at])
            ):
                runs.insert(at, run)
                break
        else:
            lanes[next(unused)] = [run]
        if tries > _MOST_TRIES:
            return False
    return True
