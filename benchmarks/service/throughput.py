"""Throughput, latency and scaling of the service, beside a bare Flask route with a no-op Celery task.

Both sides use the same Redis (the embedded one, with appendfsync always), two gunicorn processes and
two solving processes, and take turns; each figure is the median of its rounds. A small job has ten
tasks and the default options. The load comes from this process, over kept connections.

- One by one: four clients post jobs without waiting. The clock stops when the last result is stored.
- In batches: two clients post batches of 250 and wait for all the results in the answer.
- Round trip: one client posts with `?wait`; the peer's route waits for its task's result.
- Scaling: jobs with a fixed number of iterations, on one worker and then on two.
- Waiting: the time for a submission while 200 clients sit in `?wait`, and while none does.
"""

import http.client
import json
import statistics
import sys
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from urllib.parse import urlsplit

import lateless
from benchmarks.cluster import Cluster, environment, until
from benchmarks.report import heading, is_quick, line, verdict
from benchmarks.service.cases import searching_problem, small_problem
from lateless.jobs.connection import Connection

BATCH = 250
WAITERS = 200
JSON = {"Content-Type": "application/json"}


def post_all(url: str, path: str, bodies: Sequence[bytes], status: int) -> list[float]:
    """Posts the bodies in turn. Returns the seconds that each took."""
    connection, times = http.client.HTTPConnection(urlsplit(url).netloc), []
    for body in bodies:
        began = time.perf_counter()
        connection.request("POST", path, body, JSON)
        response = connection.getresponse()
        answer = response.read()
        times.append(time.perf_counter() - began)
        assert response.status == status, answer[:500]
    connection.close()
    return times


def throughput(
    post: Callable[[Sequence[bytes]], object],
    bodies: list[bytes],
    clients: int,
    jobs: int,
    done: Callable[[], int],
) -> float:
    goal, began = done() + jobs, time.perf_counter()
    with ThreadPoolExecutor(clients) as pool:
        list(pool.map(post, [bodies[n::clients] for n in range(clients)]))
    until(lambda: done() >= goal, 120)
    return jobs / (time.perf_counter() - began)


def start_peer(cluster: Cluster) -> str:
    env = environment() | {"BASELINE_SOCKET": f"{cluster.folder}/socket"}
    start = partial(cluster.start, env=env, cwd=Path(__file__).parents[2])
    worker = "celery -A benchmarks.service.baseline:celery worker --concurrency 2"
    gateway = "gunicorn -w 2 --threads 8 -b 127.0.0.1:0 --no-control-socket benchmarks.service.baseline:app"
    start([sys.executable, "-m", *worker.split()])
    return start([sys.executable, "-m", *gateway.split()]).logged(r"Listening at: (\S+)")[1]


def small_jobs(jobs: int, rounds: int) -> dict[str, float]:
    bodies = [json.dumps(small_problem(seed)).encode() for seed in range(jobs)]
    batches = [b'{"problems": [%s]}' % b",".join(bodies[at : at + BATCH]) for at in range(0, jobs, BATCH)] * 4
    with Cluster() as cluster:
        cluster.start_redis()
        cluster.start_gateway()
        cluster.start_worker(concurrency=2)
        urls = {"ours": cluster.url, "peer": start_peer(cluster)}
        peers_redis = Connection(f"{cluster.redis_url}?db=1")
        done = {
            "ours": lambda: until(cluster.statistics).count("ended:succeeded"),
            "peer": lambda: peers_redis.command("DBSIZE"),
        }

        def round_trip(side: str) -> float:
            return statistics.median(post_all(urls[side], "/v1/jobs?wait=60", bodies[: jobs // 5], 200))

        def one_by_one(side: str) -> float:
            return throughput(
                partial(post_all, urls[side], "/v1/jobs", status=202), bodies, 4, jobs, done[side]
            )

        def in_batches(side: str) -> float:
            post = partial(post_all, urls[side], "/v1/batches?wait=120", status=200)
            return throughput(post, batches, 2, 4 * jobs, done[side])

        runs = [(measure, side) for measure in (round_trip, one_by_one) for side in urls] + [
            (in_batches, "ours")
        ]
        for side in urls:
            round_trip(side)  # Warms up.
        figures = zip(*([measure(side) for measure, side in runs] for _ in range(rounds)), strict=True)
        return {
            f"{run[0].__name__} {run[1]}": statistics.median(f) for run, f in zip(runs, figures, strict=True)
        }


def scaling(jobs: int, seconds: float) -> list[float]:
    """Jobs a second on one worker and on two."""
    rates = []
    with Cluster() as cluster:
        cluster.start_redis()
        cluster.start_gateway()
        client, problem = lateless.Client(cluster.url), searching_problem(0, seconds)
        for workers in (1, 2):
            cluster.start_worker()
            sample = client.submit_batch([problem] * workers).wait()[0]  # Warms up, too.
            if workers == 1:
                fixed = problem | {"options": {"iterations": sample.search.iterations}}
            began = time.perf_counter()
            for job in [client.submit(fixed) for _ in range(jobs)]:
                job.wait()
            rates.append(jobs / (time.perf_counter() - began))
    return rates


def with_waiters(submissions: int) -> list[list[float]]:
    """The times of submissions with no waiting client, and with many."""
    bodies = [json.dumps(small_problem(0)).encode()] * submissions
    with Cluster() as cluster:
        cluster.start_redis()
        cluster.start_gateway()
        id = lateless.Client(cluster.url).submit(small_problem(0)).id
        post_all(cluster.url, "/v1/jobs", bodies, 202)
        alone = post_all(cluster.url, "/v1/jobs", bodies, 202)
        waiters = [http.client.HTTPConnection(urlsplit(cluster.url).netloc) for _ in range(WAITERS)]
        for waiter in waiters:
            waiter.request("GET", f"/v1/jobs/{id}?wait=60")
        time.sleep(1)
        return [alone, post_all(cluster.url, "/v1/jobs", bodies, 202)]


def main() -> None:
    quick = is_quick(__doc__)
    small = small_jobs(*(500, 1) if quick else (1000, 5))
    one, two = scaling(*(4, 0.3) if quick else (24, 0.5))
    alone, crowded = map(statistics.median, with_waiters(50 if quick else 500))

    def compare(measure: str, ours: float, beside: float) -> float:
        line(measure, f"{ours:,.2f}", f"{beside:,.2f}", f"{ours / beside:.2f}")
        return ours / beside

    heading("measure", "lateless", "beside it", "ratio")
    peer, trips = small["one_by_one peer"], (1000 * small["round_trip ours"], 1000 * small["round_trip peer"])
    singly = compare("Small jobs a second, one by one; the no-op task", small["one_by_one ours"], peer)
    batched = compare("Small jobs a second, in batches; the no-op task", small["in_batches ours"], peer)
    latency = compare("Median ms from submission to result; the no-op task", *trips)
    gain = compare("CPU-bound jobs a second on 2 workers; on 1", two, one)
    delay = compare(
        f"Median ms to submit while {WAITERS} clients wait; while none does", crowded * 1e3, alone * 1e3
    )
    verdict("one by one at least 0.6 times the no-op task's throughput", singly >= 0.6)
    verdict("in batches at least 3 times its throughput", batched >= 3)
    verdict("at most 3 times its round trip", latency <= 3)
    verdict("2 workers at least 1.8 times 1", gain >= 1.8)
    verdict("waiting clients at most double a submission's time", delay <= 2)


if __name__ == "__main__":
    main()
