"""The fault run: jobs go through the service while its parts are killed at random.

Redis, a gateway and two workers run as separate processes with their default settings. Four clients
submit jobs, one by one and in batches, spread over the whole run; one job in nine searches for 0.4 s,
so that most kills find work in progress. Every second or so, one part's whole process
group gets SIGKILL and is started again. The clients note each job the first time they see it ended.
At the end every job is read again, and every schedule is checked against its own problem.
"""

import random
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any, NamedTuple

import lateless
from benchmarks.cluster import Cluster, Process, until
from benchmarks.report import heading, is_quick, line, verdict
from benchmarks.service_cases import searching_problem, small_problem
from lateless.client import Job, JobFailed, JobNotFound, WaitTimeout

CLIENTS = 4


class Tally(NamedTuple):
    accepted: int
    kills: Counter[str]
    states: Counter[str]
    retries: int
    resent: int
    faults: dict[str, int]


class Sighting(NamedTuple):
    problem: dict[str, Any]
    job: Job


def run(jobs: int, kills: int, seed: int, **settings: object) -> Tally:
    chance = random.Random(seed)
    problems = [searching_problem(n, 0.4) if n % 9 == 0 else small_problem(n) for n in range(jobs)]
    pauses = [chance.uniform(0.3, 1.5) for _ in range(kills)]
    with Cluster(**settings) as cluster, ThreadPoolExecutor(2 * CLIENTS) as pool:
        parts = [("Redis", cluster.start_redis()), ("gateway", cluster.start_gateway())]
        parts += [("worker", cluster.start_worker()) for _ in range(2)]
        client = lateless.Client(cluster.url, retry_seconds=120)
        list(client.jobs())

        killed = Counter({kind: 0 for kind, _ in parts})
        shares = [problems[n::CLIENTS] for n in range(CLIENTS)]
        submitting = [
            pool.submit(_submit, client, share, killed, kills, seed + n) for n, share in enumerate(shares)
        ]
        for pause in pauses:
            time.sleep(pause)
            _kill_one(parts, killed, chance)
        seen = [sighting for future in submitting for sighting in future.result()]
        list(pool.map(lambda sighting: _wait(sighting.job), seen))
        return _audit(cluster, client, seen, killed)


def _kill_one(parts: list[tuple[str, Process]], killed: Counter[str], chance: random.Random) -> None:
    # Each kind has its turn before any is killed again, and a worker gets to finish starting.
    fewest = min(killed[kind] for kind, _ in parts)
    kind, part = chance.choice([(kind, part) for kind, part in parts if killed[kind] == fewest])
    if kind == "worker":
        part.logged("Taking up to")
    part.kill()
    time.sleep(chance.uniform(0, 0.3))
    part.start()
    killed[kind] += 1


def _submit(
    client: lateless.Client, problems: list[dict[str, Any]], killed: Counter[str], kills: int, seed: int
) -> list[Sighting]:
    chance, seen = random.Random(seed), list[Sighting]()

    def in_step_with_the_kills() -> bool:
        return killed.total() + 1 > len(seen) / len(problems) * (kills + 1)

    while len(seen) < len(problems):
        until(in_step_with_the_kills, 300)
        share = problems[len(seen) : len(seen) + chance.choice([1] * 9 + [10])]
        jobs = [client.submit(share[0])] if len(share) == 1 else client.submit_batch(share).jobs()
        seen += [Sighting(*pair) for pair in zip(share, jobs, strict=True)]
        for sighting in seen[-10:]:
            if not sighting.job.state.is_final:
                sighting.job.refresh()
        time.sleep(chance.uniform(0, 0.15))
    return seen


def _wait(job: Job) -> None:
    with suppress(JobFailed, JobNotFound, WaitTimeout):
        job.wait(timeout=90)


def _audit(cluster: Cluster, client: lateless.Client, seen: list[Sighting], killed: Counter[str]) -> Tally:
    faults = dict.fromkeys(
        ["lost", "changed after their end", "invalid schedules", "stored twice", "ended twice"], 0
    )
    states: Counter[str] = Counter()
    for problem, job in seen:
        try:
            again = client.job(job.id)
        except JobNotFound:
            faults["lost"] += 1
            continue
        states[again.state.value] += 1
        faults["lost"] += not again.state.is_final or (again.result is None and again.attempts < 3)
        faults["changed after their end"] += job.state.is_final and again.to_dict() != job.to_dict()
        if again.result:
            faults["invalid schedules"] += bool(
                lateless.check(lateless.Problem.from_dict(problem), again.result)
            )
    figures = until(cluster.statistics)
    faults["stored twice"] = max(0, figures.count("submitted") - len(seen))
    faults["ended twice"] = max(
        0, figures.count("ended:succeeded") + figures.count("ended:failed") - len(seen)
    )
    return Tally(len(seen), killed, states, figures.count("retries"), figures.count("resent"), faults)


def main() -> None:
    tally = run(*(200, 6) if is_quick(__doc__) else (2000, 36), seed=0)
    rows = {"jobs accepted": tally.accepted}
    rows |= {f"kills: {kind}": n for kind, n in sorted(tally.kills.items())}
    rows |= {f"jobs {state}": n for state, n in tally.states.items()}
    rows |= {"runs repeated after a lost worker": tally.retries, "lost messages sent again": tally.resent}
    heading("fault run", "count")
    for name, count in (rows | tally.faults).items():
        line(name, f"{count:,}")
    verdict("none lost, none with two results, every schedule valid", not any(tally.faults.values()))


if __name__ == "__main__":
    main()
