"""Proves a bound for the whole from a part: no schedule does better than its tasks would alone.

The part is the stretch of the best plan that leads up to a latest task. It grows while it can be
solved to below the known bound, and gets more work while it cannot be settled. So one hard stretch
is proven as quickly in a long problem as on its own.
"""

import random

from lateless.engine.methods import run_methods
from lateless.engine.reshape.compaction import by_start
from lateless.engine.reshape.parts import restricted
from lateless.engine.search import Search, Steps
from lateless.instance.model import Plan, ends

_LARGEST_PART = 200


def bound_by_parts(search: Search) -> Steps:
    instance, rng = search.tight, random.Random(search.options.seed)
    count = len(instance.duration)
    smallest = size = len(instance.speed_class) + 8
    largest = min(_LARGEST_PART, count * 2 // 3)
    patience = 300_000
    while smallest <= largest:
        plan = search.plan
        order = by_start(instance, plan.start)
        latest = ((ends(instance, plan) - instance.due)[order] == search.value).nonzero()[0]
        end = min(count, max(size, int(latest[rng.randrange(len(latest))]) + 1 + size // rng.randint(2, 6)))
        tasks = order[end - size : end]
        part = search.part(restricted(instance, tasks), rng.getrandbits(30))
        part.offer(Plan(plan.start[tasks], plan.processor[tasks]))
        part.raise_bound(search.lower_bound)
        yield (spent := 60_000 + 10 * count)
        for steps in run_methods(part, on_parts=True):
            search.raise_bound(part.lower_bound)
            part.raise_bound(search.lower_bound)
            yield steps
            if (spent := spent + steps) > patience:
                break
        size += size // 3
        if not part.proven or size > largest:
            size, patience = smallest + rng.randrange(4) * (smallest + 4 <= largest), patience * 2
