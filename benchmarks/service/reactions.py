"""How soon the service reacts to a fault or a cancellation, with its default settings.

Redis, a gateway and two workers run as separate processes. Each figure is the worst of its rounds,
timed from the signal or request to the first answer of the gateway that shows the reaction. A
failover is timed from the moment when the name, or Sentinel's answer, has changed.
"""

import os
import signal
import time
from collections.abc import Callable
from contextlib import suppress

import lateless
from benchmarks.cluster import Cluster, Process, until
from benchmarks.report import heading, is_quick, line, verdict
from benchmarks.service.cases import searching_problem, small_problem
from benchmarks.service.failover import Replicated
from lateless.client import Job, ServiceUnavailable


class Rig:
    """Each public method causes one event, returns the seconds to the reaction, and puts things right."""

    def __init__(self, cluster: Cluster) -> None:
        self._redis = cluster.start_redis()
        cluster.start_gateway()
        self._workers = [cluster.start_worker() for _ in range(2)]
        self._client = lateless.Client(cluster.url, retry_seconds=0)
        self._patient = lateless.Client(cluster.url)

    def cancel(self) -> float:
        job, _ = self._running_job()
        return _timed(lambda: job.cancel().wait())

    def killed_worker(self) -> float:
        return self._takeover(signal.SIGKILL)

    def stopped_worker(self) -> float:
        return self._takeover(signal.SIGTERM)

    def killed_redis(self) -> float:
        self._redis.kill()
        seconds = _timed(self._be_refused)
        self._redis.start()
        self._run_small_job()
        return seconds

    def frozen_redis(self) -> float:
        self._redis.signal_group(signal.SIGSTOP)
        seconds = _timed(self._be_refused)
        self._redis.signal_group(signal.SIGCONT)
        self._run_small_job()
        return seconds

    def restarted_redis(self) -> float:
        self._redis.restart()
        return _timed(self._run_small_job)

    def _takeover(self, number: int) -> float:
        job, worker = self._running_job()
        first_start = job.started_at
        os.killpg(worker.popen.pid, number)
        seconds = _timed(lambda: until(lambda: job.refresh().started_at not in (None, first_start), 60))
        job.delete()
        worker.restart()
        worker.logged("Taking up to")
        return seconds

    def _running_job(self) -> tuple[Job, Process]:
        job = self._patient.submit(searching_problem(0, 120))
        until(lambda: job.refresh().progress)
        return job, next(worker for worker in self._workers if job.id in worker.log())

    def _run_small_job(self) -> None:
        self._patient.submit(small_problem(0)).wait()

    def _be_refused(self) -> None:
        with suppress(ServiceUnavailable):
            self._client.submit(small_problem(0))
            raise AssertionError("A job was accepted without Redis.")


def failover(fate: int | None, through_sentinel: bool = False) -> float:
    """Seconds until a new job has its result on the new primary. `fate` is a signal for the old one."""
    with Cluster() as cluster:
        redis = Replicated(cluster)
        sentinel = redis.start_sentinel("secret") if through_sentinel else None
        cluster.start_gateway()
        cluster.start_worker()
        client, (new,) = lateless.Client(cluster.url), redis.replicas
        client.submit(small_problem(0)).wait()
        if fate:
            redis.primary.process.signal_group(fate)
        if sentinel:
            if not fate:
                sentinel.sentinel_failover("jobs")
            until(lambda: sentinel.sentinel_get_master_addr_by_name("jobs", True) == (b"127.0.0.1", new.port))
        elif fate:
            redis.promote()
        else:
            redis.hand_over()

        def is_served() -> bool:
            job = client.submit(small_problem(0))
            return bool(new.client.exists(f"lateless:job:{job.id}") and job.wait())

        return _timed(lambda: until(is_served))


def _timed(action: Callable[[], object]) -> float:
    began = time.perf_counter()
    action()
    return time.perf_counter() - began


EVENTS = (
    ("A search is cancelled", "its best schedule arrives", Rig.cancel, 1),
    ("A worker gets SIGTERM", "another runs its job", Rig.stopped_worker, 1),
    ("A worker's process group gets SIGKILL", "another runs its job", Rig.killed_worker, 15),
    ("Redis is killed", "a submission gets 503", Rig.killed_redis, 2),
    ("Redis freezes", "a submission gets 503", Rig.frozen_redis, 2),
    ("Redis restarts", "a new job has its result", Rig.restarted_redis, 5),
)
FAILOVERS = (
    ("A name moves, and the old primary is a replica", None, False),
    ("A name moves, and the old primary is dead", signal.SIGKILL, False),
    ("A name moves, and the old primary is frozen", signal.SIGSTOP, False),
    ("Sentinel replaces a live primary", None, True),
    ("Sentinel replaces a frozen primary", signal.SIGSTOP, True),
)


def main() -> None:
    rounds, in_time = 1 if is_quick(__doc__) else 3, []
    heading("event", "reaction", "seconds", "at most")
    with Cluster() as cluster:
        rig = Rig(cluster)
        for event, reaction, measure, most in EVENTS:
            worst = max(measure(rig) for _ in range(rounds))
            line(event, reaction, f"{worst:.2f}", most)
            in_time.append(worst <= most)
    for event, fate, through_sentinel in FAILOVERS:
        worst = max(failover(fate, through_sentinel) for _ in range(rounds))
        line(event, "a new job has its result", f"{worst:.2f}", 5)
        in_time.append(worst <= 5)
    verdict("every reaction within its time", all(in_time))


if __name__ == "__main__":
    main()
