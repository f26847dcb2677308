"""The fault run: jobs go through the service while its parts are killed, frozen and replaced.

A primary Redis with two replicas behind a name that moves, a gateway and two workers run as separate
processes, with LATELESS_WAIT_FOR_REPLICAS=1. Four clients with two keys submit jobs, one by one and in
batches, in step with the faults; one job in twenty searches for 0.4 s, so that faults find work in
progress. The clients note each job the first time they see it ended. At the end every job is read
again, and every schedule is checked against its own problem.
"""

import random
import signal
import threading
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import ExitStack, suppress
from typing import Any, NamedTuple

import lateless
from benchmarks.cluster import Cluster, until
from benchmarks.report import heading, is_quick, line, verdict
from benchmarks.service.cases import searching_problem, small_problem
from benchmarks.service.failover import Replicated
from lateless.client import Job, JobFailed, JobNotFound, WaitTimeout

CLIENTS = 4
KEYS = ("ann", "bob")
# How many faults the clients may lag behind.
_LAG = 3


class Tally(NamedTuple):
    accepted: int
    caused: Counter[str]
    states: Counter[str]
    retries: int
    resent: int
    faults: dict[str, int]


class Sighting(NamedTuple):
    client: lateless.Client
    problem: dict[str, Any]
    job: Job


class Faults:
    """Each public method causes one fault, and starts again what it has ended."""

    def __init__(self, cluster: Cluster, chance: random.Random) -> None:
        self._chance = chance
        self._redis = Replicated(cluster, replicas=2)
        self._gateway = cluster.start_gateway()
        self._workers = [cluster.start_worker() for _ in range(2)]

    def gateway_killed(self) -> None:
        self._gateway.restart()

    def worker_killed(self) -> None:
        self._end_worker(signal.SIGKILL)

    def worker_stopped(self) -> None:
        self._end_worker(signal.SIGTERM)

    def redis_killed(self) -> None:
        self._redis.primary.process.restart()
        until(lambda: self._redis.primary.replication().get("connected_slaves"), 60)

    def redis_frozen(self) -> None:
        self._redis.primary.process.signal_group(signal.SIGSTOP)
        time.sleep(self._chance.uniform(0.3, 2))
        self._redis.primary.process.signal_group(signal.SIGCONT)

    def planned_failover(self) -> None:
        self._redis.await_replicas()
        self._redis.hand_over()

    def failover_after_a_crash(self) -> None:
        """For its last moments the primary takes writes that no replica gets."""
        self._redis.await_replicas()
        old = self._redis.promote()
        time.sleep(self._chance.uniform(0, 0.3))
        old.process.restart()
        old.follow(self._redis.primary)

    def _end_worker(self, number: int) -> None:
        self._workers.reverse()
        worker = self._workers[0]
        worker.logged("Taking up to")
        worker.signal_group(number)
        worker.popen.wait()
        worker.restart()


KINDS = [name for name in vars(Faults) if not name.startswith("_")]


def run(jobs: int, faults: int, seed: int, **settings: object) -> Tally:
    chance, caused = random.Random(seed), Counter[str]()
    problems = [searching_problem(n, 0.4) if n % 20 == 0 else small_problem(n) for n in range(jobs)]
    chance.shuffle(problems)
    settings = {"api_keys": ",".join(KEYS), "wait_for_replicas": 1} | settings
    with Cluster(**settings) as cluster, ThreadPoolExecutor(2 * CLIENTS) as pool, ExitStack() as stack:
        rig = Faults(cluster, chance)
        clients = [lateless.Client(cluster.url, key, retry_seconds=120) for key in KEYS]
        for client in clients:
            list(client.jobs())
        seen: list[Sighting] = []
        given_up = threading.Event()
        stack.callback(given_up.set)

        def allowed() -> float:
            if given_up.is_set():
                raise CancelledError
            return (caused.total() + 1) / (faults + 1)

        def clients_keep_up() -> bool:
            return len(seen) / jobs >= (caused.total() - _LAG) / faults or any(f.done() for f in submitting)

        submitting = [
            pool.submit(_submit, clients[n % len(KEYS)], problems[n::CLIENTS], seen, allowed, seed + n)
            for n in range(CLIENTS)
        ]
        for _ in range(faults):
            until(clients_keep_up, 120)
            time.sleep(chance.uniform(0.2, 0.8))
            # Each kind has its turn before any comes again.
            kind = min(chance.sample(KINDS, len(KINDS)), key=caused.__getitem__)
            getattr(rig, kind)()
            caused[kind] += 1
        for future in submitting:
            future.result()
        list(pool.map(lambda sighting: _wait(sighting.job), seen))
        return _audit(cluster, seen, caused)


def _submit(
    client: lateless.Client,
    problems: list[dict[str, Any]],
    seen: list[Sighting],
    allowed: Callable[[], float],
    seed: int,
) -> None:
    """`allowed` is the share of the problems that may have been sent by now."""
    chance, own = random.Random(seed), list[Sighting]()
    while len(own) < len(problems):
        until(lambda: len(own) / len(problems) < allowed(), 300)
        share = problems[len(own) : len(own) + chance.choice([1] * 9 + [10])]
        jobs = [client.submit(share[0])] if len(share) == 1 else client.submit_batch(share).jobs()
        new = [Sighting(client, *pair) for pair in zip(share, jobs, strict=True)]
        own.extend(new)
        seen += new
        for sighting in own[-3:]:
            if not sighting.job.state.is_final:
                with suppress(JobNotFound):  # The audit counts it.
                    sighting.job.refresh()
        time.sleep(chance.uniform(0, 0.15))


def _wait(job: Job) -> None:
    with suppress(JobFailed, JobNotFound, WaitTimeout):
        job.wait(timeout=90)


def _audit(cluster: Cluster, seen: list[Sighting], caused: Counter[str]) -> Tally:
    faults = dict.fromkeys(
        ["lost", "changed after their end", "invalid schedules", "stored twice", "ended twice"], 0
    )
    states: Counter[str] = Counter()
    for client, problem, job in seen:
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
    return Tally(len(seen), caused, states, figures.count("retries"), figures.count("resent"), faults)


def main() -> None:
    tally = run(*(500, 14) if is_quick(__doc__) else (10_000, 300), seed=0)
    rows = {"jobs accepted": tally.accepted}
    rows |= {kind.replace("_", " "): n for kind, n in sorted(tally.caused.items())}
    rows |= {f"jobs {state}": n for state, n in tally.states.items()}
    rows |= {"runs repeated after a lost worker": tally.retries, "lost messages sent again": tally.resent}
    heading("fault run", "count")
    for name, count in (rows | tally.faults).items():
        line(name, f"{count:,}")
    verdict("none lost, none with two results, every schedule valid", not any(tally.faults.values()))


if __name__ == "__main__":
    main()
