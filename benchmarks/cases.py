"""Seeded problem documents of the five kinds in the reference suites, at any size.

The distributions were read off the suites' files, so a fresh seed gives cases that are alike but
that nothing was tuned on. Every generator is linear in tasks and arcs:
`graph(1_000_000, 16, arcs=3_000_000)` takes some seconds.
"""

import itertools
import math
import random
from collections.abc import Iterator
from typing import Any

Document = dict[str, Any]

_SPEEDS = (1, 2, 1, 4)


def windows(tasks: int, processors: int, spread: float = 0.2, longest: int = 100, seed: int = 0) -> Document:
    """Independent tasks. Releases and dues are each spread over `2 * spread` of a processor's load."""
    rng = random.Random(seed)
    durations = [rng.randint(1, longest) for _ in range(tasks)]
    width = int(2 * spread * sum(durations) / processors)
    rows = [
        _task(index, duration, release=rng.randint(0, width), due=longest + rng.randint(0, width))
        for index, duration in enumerate(durations)
    ]
    return {"processors": processors, "objective": "max_lateness", "tasks": rows}


def graph(
    tasks: int, processors: int, longest: int = 100, seed: int = 0, arcs: int | None = None
) -> Document:
    """Windows along a fully loaded plan, with arcs between nearby tasks: `arcs`, or about 1.5 a task."""
    rng = random.Random(seed)
    rows, load, linked = [], 0, 0
    for index in range(tasks):
        duration, moment = rng.randint(1, longest), load // processors
        load += duration
        release = max(0, moment - rng.randint(0, 3 * longest))
        row = _task(index, duration, release=release, due=moment + duration + rng.randint(0, 2 * longest))
        wanted = rng.randint(0, 3) if arcs is None else (arcs - linked) // (tasks - index)
        linked += _link(rng, row, index, processors, wanted)
        rows.append(row)
    rng.shuffle(rows)
    return {"processors": processors, "objective": "max_lateness", "tasks": rows}


def random_graph(tasks: int, processors: int, dated: bool, seed: int = 0) -> Document:
    """Up to four predecessors a task, from anywhere before it. Windows take no heed of the arcs."""
    rng = random.Random(seed)
    rows, load = [], 50 * tasks // processors
    for index in range(tasks):
        after = sorted(rng.sample(range(index), min(index, rng.randint(0, 4))))
        window = {"release": rng.randint(0, load // 2), "due": rng.randint(0, load)} if dated else {}
        rows.append(_task(index, rng.randint(1, 100), after=[f"t{before}" for before in after], **window))
    return {"processors": processors, "objective": "max_lateness" if dated else "makespan", "tasks": rows}


def tardiness(
    tasks: int, processors: int, tightness: float = 0.4, spread: float = 0.6, seed: int = 0
) -> Document:
    """Fisher's scheme: dues lie around `1 - tightness` of a processor's load, over `spread` of it."""
    rng = random.Random(seed)
    durations = [rng.randint(1, 100) for _ in range(tasks)]
    load = sum(durations) / processors
    low, high = (max(0, int(load * (1 - tightness + side * spread / 2))) for side in (-1, 1))
    rows = [_task(index, duration, due=rng.randint(low, high)) for index, duration in enumerate(durations)]
    return {"processors": processors, "objective": "total_tardiness", "tasks": rows}


def mixed(tasks: int, processors: int, seed: int = 0) -> Document:
    """The whole model: speeds, late processors, windows, arcs, `allowed` and exclusions."""
    rng = random.Random(seed)
    machines: list[Document] = [
        {"id": f"p{index}", "speed": _SPEEDS[index % len(_SPEEDS)], "available_from": rng.choice([0, 0, 20])}
        for index in range(processors)
    ]
    names, power = [machine["id"] for machine in machines], sum(machine["speed"] for machine in machines)
    rows, load = [], 0
    for index in range(tasks):
        duration, moment = 4 * rng.randint(1, 25), load // power
        load += duration
        release = max(0, moment - rng.randint(0, 150))
        row = _task(index, duration, release=release, due=moment + duration // 2 + rng.randint(20, 120))
        _link(rng, row, index, processors, rng.randint(0, 1))
        if rng.random() < 0.25:
            row["allowed"] = rng.sample(names, rng.randint(1, max(1, processors // 2)))
        rows.append(row)
    exclusions = [
        [f"t{index}" for index in rng.sample(range(first, min(first + 12, tasks)), 3)]
        for first in range(0, tasks - 4, 5)
    ]
    rng.shuffle(rows)
    return {"processors": machines, "objective": "max_lateness", "tasks": rows, "exclusions": exclusions}


def workflow(tasks: int, processors: int | None = None, seed: int = 0) -> Document:
    """Stages that scatter, run side by side and gather, timed in seconds to three decimals.

    By default there are as many processors as make the load and the longest chain about equal,
    which is where a makespan is hardest to settle.
    """
    rng = random.Random(seed)
    rows: list[Document] = []
    ends: list[float] = []
    stage = range(0)
    while len(rows) < tasks:
        earlier, width = stage, _stage_width(rng, len(stage), tasks)
        stage = range(len(rows), min(len(rows) + width, tasks))
        typical, variation = 10 ** rng.uniform(0, 2.3), rng.choice([0.05, 0.3, 0.8])
        for place, index in enumerate(stage):
            duration = 0 if rng.random() < 0.02 else round(typical * rng.lognormvariate(0, variation), 3)
            low = place * len(earlier) // len(stage)
            before = set(earlier[low : max(low + 1, (place + 1) * len(earlier) // len(stage))])
            if earlier and rng.random() < 0.3:
                before.add(rng.randrange(earlier.stop))
            rows.append(_task(index, duration, after=[f"t{other}" for other in sorted(before)]))
            ends.append(duration + max((ends[other] for other in before), default=0))
    balanced = math.ceil(sum(row["duration"] for row in rows) / (max(ends) or 1))
    return {"processors": processors or max(2, balanced), "objective": "makespan", "tasks": rows}


def joined(problems: list[Document], apart: int = 0) -> Document:
    """The tasks of all on the processors of the first, each problem's times `apart` after the last one's."""
    rows = [
        task
        | {"id": f"{number}/{task['id']}", "after": [f"{number}/{name}" for name in task.get("after", ())]}
        | {field: task[field] + apart * number for field in ("release", "due") if field in task}
        for number, problem in enumerate(problems)
        for task in problem["tasks"]
    ]
    return problems[0] | {"tasks": rows}


def fresh_suite(seed: int) -> Iterator[tuple[str, Document]]:
    """As many cases as the reference suites hold, of the same sizes, each named `family/case`."""
    seeds = itertools.count(1000 * seed)
    for n, m in (20, 5), (30, 10), (50, 10), (60, 20), (100, 5), (100, 25), (300, 10), (1000, 50):
        for spread, longest in (0.15, 100), (0.25, 100), (0.2, 86400):
            yield f"windows/n{n}-m{m}-s{spread}-p{longest}", windows(n, m, spread, longest, next(seeds))
    for n, m in (30, 3), (50, 5), (100, 4), (100, 10), (300, 8), (1000, 16):
        for copy, longest in enumerate((100, 100, 86400)):
            yield f"graphs/n{n}-m{m}-p{longest}-{copy}", graph(n, m, longest, next(seeds))
    for n, m in (15, 3), (20, 2), (20, 4), (25, 5), (30, 2), (100, 5), (500, 10):
        for tight, spread in (0.2, 0.2), (0.4, 0.6), (0.6, 0.4):
            yield f"tardiness/n{n}-m{m}-t{tight}-r{spread}", tardiness(n, m, tight, spread, next(seeds))
    for n, m in (10, 2), (20, 3), (40, 4), (100, 4), (300, 8), (1000, 8):
        for copy in range(3):
            yield f"mixed/n{n}-m{m}-{copy}", mixed(n, m, next(seeds))
    for n in 11, 26, 100, 102, 104, 106, 108, 120, 135, 160, 175, 200, 265, 300, 445, 470, 900:
        yield f"workflows/n{n}", workflow(n, seed=next(seeds))


def _task(index: int, duration: float, **fields: Any) -> Document:
    return {"id": f"t{index}", "duration": duration, **fields}


def _link(rng: random.Random, row: Document, index: int, processors: int, wanted: int) -> int:
    """Gives `row` up to `wanted` predecessors from the last few rounds of tasks, and says how many."""
    nearby = range(max(0, index - max(3 * processors, processors + wanted)), index - processors // 2)
    count = min(wanted, len(nearby))
    if count:
        row["after"] = [f"t{before}" for before in sorted(rng.sample(nearby, count))]
    return count


def _stage_width(rng: random.Random, last_width: int, tasks: int) -> int:
    if last_width > 3:
        return rng.choice([last_width, last_width, max(1, last_width // rng.randint(2, 12)), 1])
    return rng.randint(max(2, tasks // 8), max(2, tasks // 2))
