"""Runs the annealing of `exchange` on any problem, by turning its links into windows.

Each arc is cut at a moment between its two tasks in the current plan: the first must end by then
and the second may start. Any sequences that keep those windows keep the arcs. To put pressure on a
stage in the middle of a graph, the critical tasks after a random moment are moved earlier first.

In a long sequence each move that is taken shifts many tasks, so most runs there take only gains.
"""

import random
from itertools import count

import numpy as np

from lateless.engine.improve.time_warp import Sequences, anneal, new_sequences, plan_of
from lateless.engine.reshape.compaction import compact
from lateless.engine.reshape.slack import latest_starts
from lateless.engine.search import SLICE_STEPS, Search, Steps
from lateless.engine.structures.chance import new_chance
from lateless.engine.structures.primitives import NEVER
from lateless.instance.arrays import Ints, ints, owners
from lateless.instance.model import Instance, Plan, ends

# In mean durations. Each run cools from one of these to a thirtieth of it.
_TEMPERATURES = (0.01, 0.003, 0.03, 0.001)
_COOLING = 3.4
_LONG_LANE = 100


def balance(search: Search) -> Steps:
    instance, rng = search.tight, random.Random(search.options.seed)
    chance = new_chance(search.options.seed, stream=1)
    tasks = len(instance.duration)
    is_linked = len(instance.predecessors.items) or len(instance.members.items)
    typical = int(instance.duration.sum()) / tasks
    has_long_lanes = tasks > _LONG_LANE * len(instance.speed_class)
    for run in count(1):
        plan = compact(instance, search.plan)
        search.offer(plan)
        if is_linked:
            gain = 1 + (search.value - search.goal - 1) // rng.choice((1, 4, 16, 64))
            opens, limit = _cut_links(instance, plan, search.value - gain, rng)
            moves = 60 * tasks * (run & -run)
        else:
            opens, limit, moves = instance.release, ints(tasks, NEVER), 30 * tasks << min(run, 9)
        yield 30_000 + 60 * tasks + 10 * len(instance.predecessors.items)
        if (opens + instance.duration <= limit).all():
            sequences = new_sequences(instance, plan, opens, limit.copy(), chance)
            if has_long_lanes and run % 4:
                yield from _cool(search, sequences, limit, 5 * tasks)
                search.offer(compact(instance, plan_of(instance, sequences)))
                yield 30 * tasks
                continue
            sequences.heat.temperature = typical * _TEMPERATURES[rng.randrange(4) if is_linked else run % 3]
            sequences.heat.cooling = 1 - _COOLING / max(moves, 10)
            yield from _cool(search, sequences, limit, moves)


def _cool(search: Search, sequences: Sequences, limit: Ints, moves: int) -> Steps:
    """Aims a little below the best value, and lower each time that is met."""
    instance, reached = search.tight, search.value
    while moves > 0 and search.value > search.goal:
        reached = min(reached, search.value)
        aim = reached - 1 - max(0, reached - search.goal) // 8
        np.minimum(limit, instance.due + max(aim, search.lower_bound), out=sequences.closes)
        if (sequences.opens + instance.duration > sequences.closes).any():
            return
        moves -= anneal(instance, sequences, moves, max(SLICE_STEPS, 10 * len(limit))) + 1
        if sequences.heat.warp == 0:
            search.offer(compact(instance, plan_of(instance, sequences)))
        yield int(sequences.heat.steps) + (10 + 20 * (sequences.heat.warp == 0)) * len(limit) + 5000


def _cut_links(instance: Instance, plan: Plan, aim: int, rng: random.Random) -> tuple[Ints, Ints]:
    """Earliest starts and latest ends."""
    run_time = ends(instance, plan) - plan.start
    slack = latest_starts(instance, plan, aim) - plan.start
    critical = (slack < 0).nonzero()[0]
    start = plan.start + np.maximum(slack, 0) * rng.randrange(5) // 4
    if len(critical) and rng.random() < 0.7:
        pivot = critical[rng.randrange(len(critical))]
        start = np.where(start > start[pivot], np.minimum(start, plan.start + slack), start)

    earlier, later = _links(instance, plan)
    limit = ints(len(start), NEVER)
    np.minimum.at(limit, earlier, start[later])
    linked = limit < NEVER
    limit[linked] -= np.maximum(limit - start - run_time, 0)[linked] * rng.randrange(3) // 2
    opens = instance.release.copy()
    np.maximum.at(opens, later, limit[earlier])
    return opens, limit


def _links(instance: Instance, plan: Plan) -> tuple[Ints, Ints]:
    """The arcs, and each exclusion group's order in `plan`."""
    group, member = owners(instance.members), instance.members.items
    member = member[np.lexsort((plan.start[member], group))]
    follows = group[1:] == group[:-1]
    earlier = np.concatenate((instance.predecessors.items, member[:-1][follows]))
    return earlier, np.concatenate((owners(instance.predecessors), member[1:][follows]))
