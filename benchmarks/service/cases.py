"""Problems for the benchmarks of the service."""

import random
from typing import Any

import numpy as np


def small_problem(seed: int) -> dict[str, Any]:
    """Ten tasks with windows and a few arcs on three processors, with the default options."""
    chance = random.Random(seed)
    tasks = []
    for task in range(10):
        release, duration = chance.randint(0, 20), chance.randint(1, 9)
        after = chance.sample(range(task), min(task, chance.randint(0, 1)))
        due = release + duration + chance.randint(0, 15)
        tasks.append({"id": task, "duration": duration, "release": release, "due": due, "after": after})
    return {"processors": 3, "tasks": tasks}


def searching_problem(seed: int, seconds: float) -> dict[str, Any]:
    """A problem whose search finds no proof, and so runs for `seconds`."""
    chance = random.Random(seed)
    tasks = [
        {
            "id": task,
            "duration": chance.randint(1, 100),
            "release": chance.randint(0, 400),
            "due": chance.randint(50, 1200),
            "weight": chance.randint(1, 9),
            "after": chance.sample(range(task), min(task, chance.randint(0, 1))),
        }
        for task in range(150)
    ]
    return {
        "processors": 4,
        "objective": "total_tardiness",
        "exclusions": [list(range(a, a + 40)) for a in range(0, 110, 11)],
        "tasks": tasks,
        "options": {"time_limit": seconds},
    }


def large_problem(size: int) -> dict[str, Any]:
    """Named tasks with dues and three arcs each, to earlier tasks nearby, on 16 processors."""
    generator = np.random.default_rng(0)
    durations, slack = generator.integers(1, 100, (2, size)).tolist()
    steps = generator.integers(1, 300, (size, 3)).cumsum(axis=1).tolist()
    names = [f"task-{task}" for task in range(size)]
    tasks: list[dict[str, Any]] = [
        {
            "id": names[task],
            "duration": durations[task],
            "due": 3 * task + 10 * slack[task],
            "after": [names[task - step] for step in steps[task] if step <= task],
        }
        for task in range(size)
    ]
    # The first tasks have too few before them, and the last ones make up for that.
    for task in range(size - (3 * size - sum(len(task["after"]) for task in tasks)), size):
        tasks[task]["after"].append(names[task - 1000])
    return {"processors": 16, "tasks": tasks}
