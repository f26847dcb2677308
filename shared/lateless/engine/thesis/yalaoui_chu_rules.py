"""The dominance theorems and the bounds of Yalaoui and Chu, as corrected in docs/tardiness.md.

They hold for independent tasks of one weight on identical processors, without releases. `free`
holds the times at which the processors are free, in rising order. Theorem 5 is in
`prove/tardiness/memory.py`.
"""

from typing import NamedTuple

from lateless.engine.compiling.jit import inline
from lateless.engine.prove.tardiness.prefix import READY, Prefix
from lateless.engine.structures.primitives import NEVER, divide_up
from lateless.instance.arrays import Ints, ints, stable_order

# Each rule is a bit, so that tests and benchmarks can try it alone.
THEOREM_1, THEOREM_2, THEOREM_3, THEOREM_4, THEOREM_5, MSPTL, AZIZOGLU_KIRCA = (1 << bit for bit in range(7))
THEOREMS = THEOREM_1 | THEOREM_2 | THEOREM_3 | THEOREM_4 | THEOREM_5
ALL_RULES = THEOREMS | MSPTL | AZIZOGLU_KIRCA


class Lineup(NamedTuple):
    shortest_first: Ints  # the tasks that take time
    by_due: Ints
    turn: Ints  # of each placed task on its processor, from 1; the extra last entry is 0
    work: Ints  # of the k shortest open tasks
    taken: Ints  # how far each list of MSPTL has got


def new_lineup(prefix: Prefix, ranked: Ints, processors: int) -> Lineup:
    tasks = ranked[prefix.duration[ranked] > 0]
    shortest_first = tasks[stable_order(prefix.duration[tasks])]
    return Lineup(shortest_first, tasks, ints(len(prefix.due) + 1), ints(len(tasks) + 1), ints(processors))


@inline
def loses_to_open_task(
    prefix: Prefix, lineup: Lineup, free: Ints, last: Ints, task: int, depth: int, rules: int
) -> bool:
    """Theorems 1 to 4: swapping `task` with an open task of lower rank is no worse, wherever that runs."""
    room = most_room = len(lineup.by_due) - depth  # U and U*: the most tasks that a processor still gets
    if rules & THEOREM_1:
        limit, fewest = len(lineup.by_due) - len(free) + 1, NEVER
        for other in last:
            fewest = min(fewest, lineup.turn[max(other, -1)])
        room, most_room = min(room, limit - lineup.turn[max(last[0], -1)]), min(room, limit - fewest)
    head_start = free[1] - free[0] if len(free) > 1 else NEVER // 2
    slack = prefix.due[task] - free[0] - prefix.duration[task]
    index = 0
    while prefix.status[lineup.shortest_first[index]] != READY:
        index += 1
    shortest = prefix.duration[lineup.shortest_first[index]]
    for other in lineup.by_due:
        if other == task or slack < 0:
            break
        if prefix.status[other] != READY:
            continue
        longer_by = prefix.duration[task] - prefix.duration[other]
        other_slack = prefix.due[other] - free[0] - prefix.duration[other]
        margin = min(head_start, slack) - max(other_slack, 0)
        if longer_by >= 0:
            if rules & (THEOREM_2 if other_slack <= 0 else THEOREM_3) and longer_by * most_room <= margin:
                return True
        elif rules & THEOREM_4 and other_slack <= 0 and -longer_by <= min(shortest, slack):  # noqa: SIM102
            if -longer_by * (room - 1) <= margin:
                return True
    return False


@inline
def open_tardiness(prefix: Prefix, lineup: Lineup, free: Ints, rules: int) -> int:
    """A bound for the open tasks: at best the k-th of them to end has the k-th due."""
    work, taken, count = lineup.work, lineup.taken, 0
    for task in lineup.shortest_first:
        if prefix.status[task] == READY:
            work[count + 1] = work[count] + prefix.duration[task]
            count += 1
    lists = min(len(free), count) if rules & MSPTL else 0
    for first in range(lists):
        taken[first] = first + 1
    bound, ended, used, busy = 0, 0, 1, free[0]
    for task in lineup.by_due:
        if prefix.status[task] != READY:
            continue
        ended += 1
        end = 0
        if lists:
            # Theorem 6: list k runs the tasks from the k-th shortest on, and the lists' ends are merged.
            end, chosen = NEVER, 0
            for first in range(min(lists, ended)):
                if taken[first] <= count and work[taken[first]] - work[first] < end - free[0]:
                    end, chosen = free[0] + work[taken[first]] - work[first], first
            taken[chosen] += 1
        if rules & AZIZOGLU_KIRCA:
            # The work of the k shortest, poured over the processors that are free first.
            if used < min(ended, len(free)) and free[used] * used < busy + work[ended]:
                busy += free[used]
                used += 1
            end = max(end, divide_up(busy + work[ended], used))
        bound += prefix.weight[task] * max(end - prefix.due[task], 0)
    return bound
