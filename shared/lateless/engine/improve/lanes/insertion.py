"""The best place in a sequence for a run of tasks, from one pass over it.

The pass goes from the back and sums what the later tasks would pay if the run delayed them by a standard
amount. Each place differs from that only by its set-ups, which are charged at the late weight behind it.
It takes no account of idle time further on, so the price is an estimate.
"""

from lateless.engine.compiling.jit import inline
from lateless.engine.improve.lanes.sequences import SIZE, Lanes, Tasks, row_after, setup_for
from lateless.engine.structures.indexing import unsigned
from lateless.instance.arrays import Ints


@inline
def best_place(
    tasks: Tasks, lanes: Lanes, lane: int, processor: int, run: Ints, slack: int, skipped: int, most: float
) -> tuple[int, float]:
    """With what it adds to the cost. The place is -1 if each would add more than `most`.

    `slack` is the usual time that set-ups add. The 63 bits of `skipped`, repeated, mark places to omit.
    """
    sequence, end, run_time = lanes.task[lane], lanes.end[lane], tasks.run_time[processor]
    size, aim, effort = lanes.totals[lane, SIZE], lanes.prices.aim, lanes.prices.effort
    length, leaving, ready, weight, early = 0, -1, tasks.release[run[0]], 0, 0.0
    for task in run:
        if run_time[task] < 0:
            return -1, most
        length += setup_for(tasks, leaving, task) if leaving >= 0 else 0
        ready, leaving = max(ready, tasks.release[task] - length), row_after(tasks, processor, task)
        length += run_time[task]
        weight += tasks.weight[task]
        early += float(tasks.weight[task]) * (tasks.due[task] + aim - length)
    best, delay, behind, late_weight, following = -1, length + slack, 0.0, 0, -1
    for place in range(size, -1, -1):
        before = sequence[unsigned(max(place - 1, 0))]
        row = row_after(tasks, processor, before) if place else tasks.opening[processor]
        free = end[unsigned(place - 1)] if place else tasks.opens[processor]
        added = setup_for(tasks, row, run[0])
        start, price = max(free + added, ready), 0.0
        if following >= 0:
            onward, late = (
                setup_for(tasks, leaving, following),
                end[unsigned(place)] - tasks.due[unsigned(following)] - aim,
            )
            added += onward - setup_for(tasks, row, following)
            shift = start + length + onward + run_time[unsigned(following)] - end[unsigned(place)]
            own = tasks.weight[unsigned(following)]
            behind += float(own) * (max(late + delay, 0) - max(late, 0))
            late_weight += own * (late + delay > 0)
            price = behind + float(late_weight) * (shift - delay)
        price += effort * (added + length)
        if price + max(float(weight) * start - early, 0.0) < most and not skipped >> place % 63 & 1:
            price += _tardiness(tasks, processor, run, start - aim)
            if price < most:
                best, most = place, price
        following = before
    return best, most


@inline
def _tardiness(tasks: Tasks, processor: int, run: Ints, time: int) -> float:
    tardiness = 0.0
    for index, task in enumerate(run):
        time += setup_for(tasks, row_after(tasks, processor, run[index - 1]), task) if index else 0
        time += tasks.run_time[processor, task]
        tardiness += float(tasks.weight[task]) * max(time - tasks.due[task], 0)
    return tardiness
