"""Large problems in the service: one alone, many at once, and what their checkpoints cost.

1,000,000 tasks with 3,000,000 arcs go as JSON to `lateless serve` with its default settings, with a
time limit of 10 s. The job must take one attempt, which shows that its lease held while the worker
decoded and validated it. The result comes back as JSON and is checked here. Memory is each process's
peak resident size.

The crowds go to one gateway process with no worker. A checkpoint's cost is the CPU time to make and
send it, beside that of the whole search, both in this process.
"""

import time
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime
from pathlib import Path
from urllib.request import ProxyHandler, Request, build_opener

import msgspec

import lateless
from benchmarks.cluster import Cluster, peak_memory
from benchmarks.report import heading, is_quick, line, verdict
from benchmarks.service.cases import large_problem
from lateless.engine import warm_up
from lateless.engine.budget import Budget, Stopwatch
from lateless.jobs.admission import NewJob
from lateless.jobs.desk import Desk
from lateless.jobs.store import JobStore
from lateless.settings import Settings
from lateless.solver import new_search, run_search
from lateless_worker.keeping import Keeper

GIB = 2**30
PARTS = {"gateway": "lateless_api", "worker": "lateless_worker"}


def fetch(url: str, body: bytes | None = None) -> tuple[bytes, float]:
    began = time.perf_counter()
    request = Request(url, body, {"Content-Type": "application/json"})
    with build_opener(ProxyHandler({})).open(request, timeout=300) as response:
        return response.read(), time.perf_counter() - began


def crowd(size: int, clients: int) -> list[int]:
    """The gateway's peak memory after one client, and then all at once, post a problem and read it back."""
    body, peaks = msgspec.json.encode(large_problem(size)), []
    with Cluster(api_processes=1) as cluster, ThreadPoolExecutor(clients) as pool:
        cluster.start_redis()
        gateway = cluster.start_gateway()

        def post_and_read(_: int) -> None:
            id = msgspec.json.decode(fetch(f"{cluster.url}/v1/jobs?wait=1", body)[0])["id"]
            fetch(f"{cluster.url}/v1/jobs/{id}/problem")

        for count in (1, clients):
            list(pool.map(post_and_read, range(count)))
            peaks.append(max(map(peak_memory, gateway.family())))
    return peaks


def checkpoints(size: int, limit: float) -> tuple[int, float]:
    """How many a search takes, and their share of its time. Each is stored whole, changed or not."""
    problem = lateless.Problem.from_dict(large_problem(size), objective="total_tardiness", time_limit=limit)
    costs: list[float] = []
    with Cluster() as cluster:
        cluster.start_redis()
        JobStore(cluster.redis_url, Settings()).submit("owner", "id", NewJob(b"\x80"))
        desk = Desk(cluster.redis_url, "worker", 600)
        desk.claim("id")

        def between_slices() -> bool:
            began, before = time.thread_time(), keeper.standing
            keeper.keep_if_due()
            if keeper.standing is not before:
                made = time.thread_time()
                desk.report("id", b"", *keeper.standing)
                keeper.sending_seconds = time.thread_time() - made
                costs.append(time.thread_time() - began)
            return False

        search = new_search(problem, Budget.from_options(problem.options, Stopwatch(), between_slices))
        keeper = Keeper(problem, search)
        began = time.thread_time()
        run_search(problem, search)
        return len(costs), sum(costs) / (time.thread_time() - began)


def main() -> None:
    quick = is_quick(__doc__)
    alone(*(50_000, 1) if quick else (1_000_000, 10))
    heading("tasks", "clients at once", "gateway's GiB after one", "after all")
    for size, clients in [(10_000, 10)] if quick else [(40_000, 40), (400_000, 24)]:
        line(f"{size:,}", clients, *(f"{peak / GIB:.2f}" for peak in crowd(size, clients)))
    warm_up()
    heading("tasks", "time limit", "checkpoints", "their share of the time")
    shares = []
    for size, limit in (
        [(2000, 2), (50_000, 2)] if quick else [(2000, 10), (20_000, 10), (200_000, 10), (10**6, 20)]
    ):
        count, share = checkpoints(size, limit)
        line(f"{size:,}", f"{limit} s", count, f"{share:.1%}")
        shares.append(share)
    verdict("checkpoints take at most 5% of the time", max(shares) <= 0.05)


def alone(size: int, limit: float) -> None:
    document = large_problem(size)
    body = msgspec.json.encode(document)
    with Cluster() as cluster:
        service = cluster.serve(workers=1)
        accepted, submitting = fetch(f"{cluster.url}/v1/jobs?time_limit={limit}", body)
        url = f"{cluster.url}/v1/jobs/{msgspec.json.decode(accepted)['id']}"
        answer, waiting = fetch(f"{url}?wait=300")
        parts = PARTS | {"Redis": Path(cluster.redis_server).name}
        peaks = {name: max(map(peak_memory, service.family(word))) for name, word in parts.items()}

    job = msgspec.json.decode(answer)
    faults = lateless.check(lateless.Problem.from_dict(document), lateless.Result.from_dict(job["result"]))
    working = datetime.fromisoformat(job["finished_at"]) - datetime.fromisoformat(job["started_at"])
    arcs = sum(len(task["after"]) for task in document["tasks"])
    rows = {
        "problem and result as JSON": f"{len(body) / 1e6:.0f} MB and {len(answer) / 1e6:.0f} MB",
        "until the 202": f"{submitting:.1f} s",
        "from there to the result": f"{waiting:.1f} s",
        "of which in the worker": f"{working.total_seconds():.1f} s",
        "of which in `solve`": f"{job['result']['search']['seconds']:.1f} s",
        "attempts": job["attempts"],
        "faults in the schedule": len(faults),
    } | {f"peak memory: {name}": f"{peak / GIB:.2f} GiB" for name, peak in peaks.items()}
    heading(f"{size:,} tasks, {arcs:,} arcs", "")
    for name, figure in rows.items():
        line(name, figure)
    met = not faults and job["attempts"] == 1 and max(peaks.values()) < 4 * GIB
    verdict("a checked schedule in one attempt, each process under 4 GiB", met)


if __name__ == "__main__":
    main()
