"""Seeded small problem documents, rich in ties and milestones."""

import random

FEATURES = (
    "release",
    "after",
    "speed",
    "available_from",
    "allowed",
    "exclusions",
    "weight",
    "zero",
    "undated",
)
IDENTICAL = ("release", "after", "zero", "undated")


def small_problem(seed, objective="max_lateness", features=FEATURES, most_tasks=7, most_processors=3):
    """Each of `features` is switched on in about half of the cases."""
    rng = random.Random(seed)
    on = {feature for feature in features if rng.random() < 0.5}
    count = rng.randint(rng.choice([1, most_tasks - 1]), most_tasks)
    machines = rng.randint(1, most_processors)
    longest = rng.choice([2, 5, 9, 40])
    span = max(1, longest * count // (2 * machines))
    density = rng.choice([0.1, 0.25, 0.5])
    tasks = []
    for index in range(count):
        task = {"id": f"t{index}", "duration": rng.randint(1, longest)}
        if "zero" in on and rng.random() < 0.2:
            task["duration"] = 0
        if "release" in on:
            task["release"] = rng.randint(0, span // 2 + 1)
        if index == 0 or "undated" not in on or rng.random() < 0.7:
            task["due"] = task.get("release", 0) + rng.randint(-1, span + longest // 2)
        if "after" in on:
            task["after"] = [f"t{before}" for before in range(index) if rng.random() < density]
        if "allowed" in on and rng.random() < 0.4:
            task["allowed"] = rng.sample(range(machines), rng.randint(1, machines))
        if "weight" in on:
            task["weight"] = rng.choice([0, 1, 1, 2, 5, 0.5])
        tasks.append(task)
    rng.shuffle(tasks)
    problem = {"processors": machines, "objective": objective, "tasks": tasks}
    if on & {"speed", "available_from"}:
        problem["processors"] = [
            {
                "id": index,
                "speed": rng.choice([1, 1, 2, 3, 0.5]) if "speed" in on else 1,
                "available_from": rng.randint(0, longest) if "available_from" in on else 0,
            }
            for index in range(machines)
        ]
    if "exclusions" in on and count > 1:
        ids = [task["id"] for task in tasks]
        problem["exclusions"] = [
            rng.sample(ids, rng.randint(2, min(4, count))) for _ in range(rng.randint(1, 3))
        ]
    return problem
