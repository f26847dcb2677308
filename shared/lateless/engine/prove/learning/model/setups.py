"""Set-ups on one lane. They lie between neighbours, so each task chooses the one that it follows.

Any two tasks of a lane are at least the shortest way apart, through whatever others could come between.
"""

import numpy as np

from lateless.engine.prove.learning.model.statement import Guide
from lateless.engine.prove.learning.model.times import Times
from lateless.engine.prove.learning.trail import NO, YES
from lateless.instance.arrays import Flags, IntGrid, Ints, ints

# Where no detour saves time, the pairs say all. Neighbours then only sharpen the load of a short lane.
_MOST_IN_A_CIRCUIT = 16


def add_setups(times: Times, before: IntGrid, lane: int) -> tuple[Ints, IntGrid, IntGrid]:
    """Returns the lane's tasks, each with literals of which one holds, and the time that it then takes."""
    statement, tasks = times.statement, np.flatnonzero(times.run_time[:, lane] > 0)
    # The last node is the lane's opening and its close.
    nodes, size = np.append(tasks, -1), len(tasks) + 1
    uses, work = np.append(times.uses[tasks, lane], YES), np.append(times.run_time[tasks, lane], 0)
    setup = times.setups_between(nodes.repeat(size), np.tile(nodes, size), ints(size * size, lane))
    setup = setup.reshape(size, size)
    setup[:, -1] = 0
    least = setup.copy()
    for between in range(len(tasks)):
        np.minimum(least, least[:, between, None] + work[between] + least[between], out=least)
    order = np.full((size, size), YES)
    order[:-1, :-1] = before[tasks[:, None], tasks]
    np.fill_diagonal(order[:-1], NO)

    one, other = ((order != NO) & (least > 0))[:, :-1].nonzero()
    when = statement.all_of(order[one, other], uses[one], uses[other])
    times.add_gaps(times.free_after(nodes[one], lane), tasks[other], lane, least[one, other], when)
    if len(tasks) > _MOST_IN_A_CIRCUIT and (setup == least)[order != NO].all():
        shortest = np.where(order == NO, setup.max(), setup).min(axis=0) + work
        ways = np.stack((uses, uses ^ 1), axis=1)
        return tasks, ways[:-1], np.stack((shortest, 0 * work), axis=1)[:-1]

    follows, is_possible = np.full((size, size), NO), order != NO
    follows[is_possible] = statement.decide(
        statement.choices(int(is_possible.sum())), lambda guide: _neighbours(guide, tasks, lane)[is_possible]
    )
    statement.add_clauses(follows[is_possible] ^ 1, order[is_possible])
    one, other = (is_possible & (setup > least))[:, :-1].nonzero()
    times.add_gaps(
        times.free_after(nodes[one], lane), tasks[other], lane, setup[one, other], follows[one, other]
    )
    # A task that runs elsewhere follows itself. Longer circles cannot be, since time moves on.
    np.fill_diagonal(follows[:-1], uses[:-1] ^ 1)
    statement.add_one_of(np.vstack((follows, follows.T)))
    taken = setup + work
    np.fill_diagonal(taken, 0)
    return tasks, follows.T[:-1], taken.T[:-1]


def _neighbours(guide: Guide, tasks: Ints, lane: int) -> Flags:
    nodes = np.flatnonzero(guide.lane[tasks] == lane)
    nodes = np.append(nodes[guide.start[tasks[nodes]].argsort()], len(tasks))
    follows = np.zeros((len(tasks) + 1,) * 2, np.bool_)
    follows[np.roll(nodes, 1), nodes] = True
    return follows
