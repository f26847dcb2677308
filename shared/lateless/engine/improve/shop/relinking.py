"""A few good schedules, and tabu searches that start between two of them (path relinking).

A mix of two schedules' starts keeps every order on which both agree. Members must keep a distance from
each other, which shrinks to nothing during an era. Each era has more members and longer searches.
"""

import numpy as np

from lateless.engine.improve.shop.tabu import Found, Tabu
from lateless.engine.search import Search, Steps
from lateless.instance.arrays import Ints

_FIRST_SIZE = 3
_MOST_SIZE = 30
_FIRST_PATIENCE = 4  # moves for each task
_GROWTH = 1.5
_CHILDREN = 6  # for each member
_SHAKE = 0.3  # how far the tasks of a new member are shifted, as a share of the plan

Member = tuple[int, Found]


def relink(search: Search) -> Steps:
    tabu, random = Tabu(search), np.random.default_rng([search.options.seed % 2**63, 22])
    tasks = len(search.instance.duration)
    size, patience = float(_FIRST_SIZE), _FIRST_PATIENCE * tasks
    while True:
        plan = search.plan
        members = [(yield from tabu.improve(plan.start.copy(), plan.processor, patience))]
        while len(members) < int(size):
            plan = search.plan
            key = plan.start + (random.random(tasks) * _SHAKE * np.ptp(plan.start)).astype(np.int64)
            members.append((yield from tabu.improve(key, plan.processor, patience)))
        widest = np.mean([_distance(members[0][1], other) for _, other in members[1:]]) / 2
        children = int(size * _CHILDREN)
        for child in range(children):
            one, other = (members[index][1] for index in random.permutation(len(members))[:2])
            found = yield from tabu.improve(*_between(one, other, random), patience)
            _admit(members, found, widest * (1 - child / children))
        size, patience = min(size * _GROWTH, _MOST_SIZE), min(int(patience * _GROWTH), 2**40)


def _between(one: Found, other: Found, random: np.random.Generator) -> tuple[Ints, Ints]:
    share = random.uniform(0.3, 0.7)
    key = 2 * one.start + (2 * share * (other.start - one.start)).astype(np.int64)
    return key, np.where(random.random(len(key)) < share, other.processor, one.processor)


def _distance(one: Found, other: Found) -> int:
    return int(np.count_nonzero((one.before != other.before) | (one.processor != other.processor)))


def _admit(members: list[Member], child: Member, least_distance: float) -> None:
    """In place of the worst of those too near it if it beats them all, or else of the worst of all."""
    near = [index for index, (_, found) in enumerate(members) if _distance(found, child[1]) <= least_distance]
    if all(child[0] <= members[index][0] for index in near):
        worst = max(near or range(len(members)), key=lambda index: members[index][0])
        if child[0] <= members[worst][0]:
            members[worst] = child
