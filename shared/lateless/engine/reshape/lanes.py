"""Deals the tasks of a plan on unlimited processors to as few lanes as fit."""

from lateless.engine.compiling.jit import kernel
from lateless.engine.structures.min_tree import first_within, new_tree, set_key
from lateless.instance.arrays import Ints, ints, stable_order
from lateless.instance.model import Plan


def on_fewest_lanes(plan: Plan, end: Ints) -> Plan:
    lane = ints(len(end))
    _deal(stable_order(plan.start), plan.start, end, new_tree(len(end)), lane)
    return Plan(plan.start, lane)


@kernel
def _deal(by_start: Ints, start: Ints, end: Ints, free: Ints, lane: Ints) -> None:
    opened = 0
    for task in by_start:
        if end[task] > start[task]:
            found = first_within(free, start[task], 0)
            lane[task] = opened if found < 0 else found
            opened += found < 0
            set_key(free, lane[task], end[task])
