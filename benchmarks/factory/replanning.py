"""Re-planning from a baseline, beside solving the same problem afresh with the same time limit.

A month: a factory holds about 300 open tasks. Each working day some tasks overrun and new orders
come, and on one day a machine breaks down. The re-planned schedule is followed, and is the next day's
baseline. Reassigned tasks are counted against it for both. A solve's time is when it first reached
the fresh solve's final value; one that never did counts its whole time limit.

A rush order: one urgent task joins 100 that were solved before.
"""

import argparse
import random
from typing import Any, NamedTuple

import lateless
from benchmarks import cases
from benchmarks.factory.plants import DAY, floor, order, tasks_a_day, working_day
from benchmarks.report import heading, line, verdict

_MACHINES = 6
_OPEN_TASKS = 300
_BREAKDOWN_DAY = 8


class Outcome(NamedTuple):
    value: float
    reassigned: int
    seconds: float


def compare(
    problem: dict[str, Any], earlier: lateless.Result, seconds: float
) -> tuple[Outcome, Outcome, lateless.Result]:
    """Afresh, from the baseline, and the latter's result."""
    old = {row.id: row.processor for row in earlier.schedule}
    results, histories = [], []
    for baseline in (None, earlier.schedule):
        history: list[lateless.Progress] = []
        results.append(
            lateless.solve(problem, baseline=baseline, time_limit=seconds, on_progress=history.append)
        )
        histories.append(history)
    fresh, replanned = (
        Outcome(
            result.value,
            sum(old.get(row.id, row.processor) != row.processor for row in result.schedule),
            next((step.seconds for step in history if step.value <= results[0].value), seconds),
        )
        for result, history in zip(results, histories, strict=True)
    )
    return fresh, replanned, results[1]


def still_open(
    tasks: list[dict[str, Any]], result: lateless.Result, now: int, rng: random.Random
) -> list[dict[str, Any]]:
    rows = {row.id: row for row in result.schedule}
    kept = []
    for task in (task for task in tasks if rows[task["id"]].end > now):
        row = rows[task["id"]]
        task = task | {"after": [link for link in task["after"] if rows[link["task"]].end > now]}
        if rng.random() < 0.03:
            task["durations"] = {name: minutes + 60 for name, minutes in task["durations"].items()}
        if row.start < now:
            task |= {"done": 0.5, "durations": {row.processor: task["durations"][row.processor] // 10 * 10}}
        kept.append(task)
    return kept


def month(objective: str, days: int, seconds: float, seed: int) -> list[tuple[Outcome, Outcome]]:
    rng, pace = random.Random(seed), tasks_a_day(_MACHINES)
    problem: dict[str, Any] = floor(_MACHINES, 70, rng) | {"objective": objective}
    tasks: list[dict[str, Any]] = []
    ordered, result, outcomes = 0, None, []
    for day in range(days + 1):
        now = working_day(day)
        if result:
            tasks = still_open(tasks, result, now, rng)
        if day == _BREAKDOWN_DAY:
            problem["processors"][2]["calendar"]["off"].append([now, now + DAY])
        while len(tasks) < _OPEN_TASKS:
            due_day = day + (1 if result and rng.random() < 0.05 else int(len(tasks) / pace))
            tasks += order(f"o{(ordered := ordered + 1)}", _MACHINES, 0, working_day(due_day) + DAY, rng)
        today = problem | {"tasks": tasks, "now": now}
        if result:
            fresh, replanned, result = compare(today, result, seconds)
            outcomes.append((fresh, replanned))
        else:
            result = lateless.solve(today, time_limit=seconds)
    return outcomes


def rush_orders(count: int, seconds: float) -> list[tuple[Outcome, Outcome]]:
    outcomes = []
    for seed in range(count):
        problem = cases.graph(100, 5, seed=seed) if seed % 2 else cases.windows(100, 5, seed=seed)
        earlier = lateless.solve(problem, time_limit=seconds)
        middle = sorted(earlier.schedule, key=lambda row: row.start)[30]
        length = middle.end - middle.start + 1
        rush = {"id": "rush", "duration": length, "release": middle.start, "due": middle.start + length}
        problem = problem | {"tasks": [*problem["tasks"], rush], "objective": earlier.objective}
        outcomes.append(compare(problem, earlier, seconds)[:2])
    return outcomes


def report(name: str, outcomes: list[tuple[Outcome, Outcome]]) -> tuple[bool, bool, bool]:
    fresh, replanned = (Outcome(*map(sum, zip(*side, strict=True))) for side in zip(*outcomes, strict=True))
    no_worse = sum(ours.value <= theirs.value for theirs, ours in outcomes)
    calm = replanned.reassigned / max(fresh.reassigned, 1)
    line(
        name,
        f"{no_worse} of {len(outcomes)}",
        f"{replanned.value / len(outcomes):,.0f} / {fresh.value / len(outcomes):,.0f}",
        f"{replanned.reassigned:,} / {fresh.reassigned:,} = {calm:.2f}",
        f"{replanned.seconds:.2f} / {fresh.seconds:.2f} = {replanned.seconds / fresh.seconds:.2f}",
    )
    return (
        replanned.value <= fresh.value,
        4 * replanned.reassigned <= fresh.reassigned,
        5 * replanned.seconds <= fresh.seconds,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--days", type=int, default=20, help="working days, and rush orders")
    parser.add_argument("--seconds", type=float, default=1, help="the time limit of each solve")
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    heading("re-planned / afresh", "no worse", "mean value", "reassigned", "seconds to the fresh value")
    months = [
        report(f"a month, `{objective}`", month(objective, args.days, args.seconds, args.seed))
        for objective in ("max_lateness", "total_tardiness")
    ]
    rush = report("a rush order", rush_orders(args.days, args.seconds))
    verdict("no worse a value", all(each[0] for each in (*months, rush)))
    verdict("at most a quarter as many reassigned", all(each[1] for each in (*months, rush)))
    verdict("the fresh value in a fifth of the time, over a month", all(each[2] for each in months))


if __name__ == "__main__":
    main()
