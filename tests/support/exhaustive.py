"""Exhaustive search over problem documents. It shares no code with lateless.

Every order of the tasks is tried with every choice of processors, each task starting as early as
that allows. Only plainly safe shortcuts are taken: orders that do not rise in start time repeat
other schedules, as do twin processors, and a partial schedule is dropped if it is no better than
the best even were all other tasks to start at once.
"""

import math
from fractions import Fraction

MILLION = 10**6


def _millionths(number):
    return math.ceil(Fraction(str(number)) * MILLION)


def optimum(problem):
    return best(problem, shortest=False)[0]


def best(problem, shortest=True):
    """The optimal value and, if `shortest`, the least makespan among the optimal schedules."""
    tasks, given = problem["tasks"], problem["processors"]
    processors = [{"id": index} for index in range(given)] if isinstance(given, int) else given
    objective = problem.get("objective") or (
        "max_lateness" if any(task.get("due") is not None for task in tasks) else "makespan"
    )
    index = {task["id"]: place for place, task in enumerate(tasks)}
    after = [[index[name] for name in task.get("after", ())] for task in tasks]
    release = [_millionths(task.get("release", 0)) for task in tasks]
    due = [None if task.get("due") is None else _millionths(task["due"]) for task in tasks]
    weight = [_millionths(task.get("weight", 1)) for task in tasks]
    available = [_millionths(processor.get("available_from", 0)) for processor in processors]
    runs = [
        {
            place: math.ceil(
                Fraction(str(task["duration"])) / Fraction(str(processor.get("speed", 1))) * MILLION
            )
            for place, processor in enumerate(processors)
            if processor["id"] in task.get("allowed", [processor["id"]])
        }
        for task in tasks
    ]
    rivals = [
        [
            index[name]
            for group in problem.get("exclusions", ())
            if task["id"] in group
            for name in group
            if tasks[index[name]]["duration"]
        ]
        for task in tasks
    ]
    end, free = [None] * len(tasks), list(available)
    record = (math.inf, math.inf)

    urgent_first = sorted(range(len(tasks)), key=lambda task: math.inf if due[task] is None else due[task])
    shortest_run = [min(run.values()) for run in runs]
    kinds = [tuple(run.get(processor) for run in runs) for processor in range(len(processors))]
    kind = [kinds.index(each) for each in kinds]

    def with_task(value, task, task_end):
        if objective == "makespan":
            return max(value, task_end)
        if due[task] is None:
            return value
        if objective == "max_lateness":
            return max(value, task_end - due[task])
        return value + weight[task] * max(0, task_end - due[task])

    def extend(placed, last_start, value, makespan):
        nonlocal record
        hope = value
        for task in range(len(tasks)):
            if end[task] is None:
                start = max(last_start, release[task], min(free) if shortest_run[task] else 0)
                hope = with_task(hope, task, start + shortest_run[task])
        if (hope, makespan if shortest else math.inf) >= record:
            return
        if placed == len(tasks):
            record = (value, makespan)
            return
        for task in urgent_first:
            if end[task] is not None or any(end[before] is None for before in after[task]):
                continue
            ready = max([release[task], *(end[before] for before in after[task])])
            tried = set()
            for processor, run in runs[task].items():
                was_free = free[processor]
                if run:
                    start = max(ready, was_free, *(end[rival] or 0 for rival in rivals[task]))
                else:
                    start = max(ready, available[processor])
                twin = (kind[processor], was_free) if run else start
                if start < last_start or twin in tried:
                    continue
                tried.add(twin)
                end[task] = start + run
                free[processor] = end[task] if run else was_free
                extend(placed + 1, start, with_task(value, task, end[task]), max(makespan, end[task]))
                end[task], free[processor] = None, was_free

    extend(0, 0, 0 if objective == "total_tardiness" else -math.inf, 0)
    return record[0] / (MILLION**2 if objective == "total_tardiness" else MILLION), record[1] / MILLION
