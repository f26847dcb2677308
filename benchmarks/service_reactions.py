"""How soon the service reacts to a fault or a cancellation, with its default settings.

Redis, a gateway and two workers run as separate processes. Each figure is the worst of its rounds,
timed from the signal or request to the first answer of the gateway that shows the reaction.
"""

import os
import signal
import time
from collections.abc import Callable
from contextlib import suppress

import lateless
from benchmarks.cluster import Cluster, Process, until
from benchmarks.report import heading, is_quick, line, verdict
from benchmarks.service_cases import searching_problem, small_problem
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


def main() -> None:
    rounds, in_time = 1 if is_quick(__doc__) else 3, []
    heading("event", "reaction", "seconds", "at most")
    with Cluster() as cluster:
        rig = Rig(cluster)
        for event, reaction, measure, most in EVENTS:
            worst = max(measure(rig) for _ in range(rounds))
            line(event, reaction, f"{worst:.2f}", most)
            in_time.append(worst <= most)
    verdict("every reaction within its time", all(in_time))


if __name__ == "__main__":
    main()
