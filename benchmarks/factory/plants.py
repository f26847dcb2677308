"""Generates factories. Times are minutes from a Monday at 00:00."""

import random
from typing import Any

DAY = 1440
_FAMILIES = [f"f{number}" for number in range(6)]
# The minutes of the day at which each kind of machine opens and closes, Monday to Friday.
_SHIFTS = ((360, 1320), (480, 1020), (0, DAY))
# Of a task on a quick machine, with its set-up.
_MEAN_MINUTES = 135


def floor(machines: int, days: int, rng: random.Random) -> dict[str, Any]:
    """A problem without its tasks, whose calendars reach over `days`."""
    matrix = [[0 if one == other else rng.randrange(10, 50, 5) for other in _FAMILIES] for one in _FAMILIES]
    return {
        "processors": [
            {"id": f"m{number}", "calendar": {"off": _time_off(*_SHIFTS[number % 3], days)}}
            for number in range(machines)
        ],
        "resources": [{"id": "crane", "capacity": 2}],
        "setups": [{"families": _FAMILIES, "matrix": matrix}],
    }


def _time_off(opens: int, closes: int, days: int) -> list[list[int]]:
    edges = [day * DAY + minute for day in range(days) if day % 7 < 5 for minute in (opens, closes)]
    return [[one, other] for one, other in zip([0, *edges[1::2]], edges[::2], strict=False) if one < other]


def tasks_a_day(machines: int) -> float:
    """What the machines get done on a working day."""
    return sum(_SHIFTS[number % 3][1] - _SHIFTS[number % 3][0] for number in range(machines)) / _MEAN_MINUTES


def working_day(number: int) -> int:
    """When that working day begins, counted from 0."""
    return (number // 5 * 7 + number % 5) * DAY


def order(name: str, machines: int, release: int, due: int, rng: random.Random) -> list[dict[str, Any]]:
    """One to four tasks, each after the last."""
    tasks: list[dict[str, Any]] = []
    for step in range(rng.randint(1, 4)):
        base, able = rng.randrange(20, 200, 5), rng.sample(range(machines), min(machines, 4))
        task = {
            "id": f"{name}.{step}",
            "durations": {f"m{machine}": base + rng.randrange(0, 50, 5) for machine in able},
            "family": rng.choice(_FAMILIES),
            "release": release,
            "due": due,
            "after": [{"task": before["id"], "lag": rng.choice((0, 0, 30, 120))} for before in tasks[-1:]],
        }
        tasks.append(task | {"uses": {"crane": 1}} if rng.random() < 1.2 / machines else task)
    return tasks


def plant(count: int, machines: int, seed: int = 0) -> dict[str, Any]:
    """About `count` tasks, due about as fast as the machines can do them."""
    rng, pace = random.Random(seed), tasks_a_day(machines)
    tasks: list[dict[str, Any]] = []
    while len(tasks) < count:
        day = int(len(tasks) / pace)
        tasks += order(f"o{len(tasks)}", machines, working_day(max(day - 2, 0)), working_day(day) + DAY, rng)
    return floor(machines, 2 * working_day(int(count / pace) + 5) // DAY, rng) | {"tasks": tasks}
