"""Runs the greedy again with a task, and all that it waits for, brought far forward.

Processors stand idle where several branches of a graph narrow at the same time. If one branch is
finished early, its successors fill that time. No local search finds so large a change.
"""

import random

import numpy as np

from lateless.engine.reshape.windows import Windows, tighten
from lateless.engine.search import Search, Steps
from lateless.engine.thesis.els import els
from lateless.instance.arrays import Ints, stable_order
from lateless.instance.model import Instance, Plan, ends


def hurry(search: Search) -> Steps:
    instance, rng = search.tight, random.Random(search.options.seed)
    pass_steps = 20_000 + 50 * len(instance.due) + 10 * len(instance.successors.items)
    due, plan, value = instance.due, search.plan, search.value
    while len(blockers := _blockers(instance, plan, rng)):
        task = rng.choice(blockers)
        windows = Windows(instance.release, due.copy())
        windows.due[task] -= int(plan.start[task] - instance.release[task]) >> rng.randrange(6)
        tighten(instance, windows)
        yield pass_steps // 2
        order = stable_order(windows.due - instance.duration)
        trial = els(instance, windows, order, insert_idle=False, waits_for_first=False)
        search.offer(trial)
        reached = int((ends(instance, trial) - instance.due).max())
        if reached <= value or due is instance.due:
            due, plan, value = windows.due, trial, reached
        yield pass_steps


def _blockers(instance: Instance, plan: Plan, rng: random.Random) -> Ints:
    """The tasks that end a wait of some processor, which is drawn by its length."""
    end = ends(instance, plan)
    tasks = instance.duration.nonzero()[0]
    tasks = tasks[stable_order(plan.start[tasks])]
    tasks = tasks[stable_order(plan.processor[tasks])]
    is_next = plan.processor[tasks[1:]] == plan.processor[tasks[:-1]]
    waits = ((plan.start[tasks[1:]] - end[tasks[:-1]]) * is_next).cumsum()
    if not len(waits) or not waits[-1]:
        return tasks[:0]
    waiting = tasks[1 + waits.searchsorted(rng.randrange(waits[-1]), "right")]
    return np.flatnonzero(end == plan.start[waiting])
