"""One very large problem through the HTTP service.

1,000,000 tasks with 3,000,000 arcs go as JSON to `lateless serve` with its default settings, with a
time limit of 10 s. The job must take one attempt, which shows that its lease held while the worker
decoded and validated it. The result comes back as JSON and is checked here. Memory is each process's
peak resident size.
"""

import time
from datetime import datetime
from pathlib import Path
from urllib.request import ProxyHandler, Request, build_opener

import msgspec

import lateless
from benchmarks.cluster import Cluster, peak_memory
from benchmarks.report import heading, is_quick, line, verdict
from benchmarks.service_cases import large_problem

GIB = 2**30
PARTS = {"gateway": "lateless_api", "worker": "lateless_worker"}


def fetch(url: str, body: bytes | None = None) -> tuple[bytes, float]:
    began = time.perf_counter()
    request = Request(url, body, {"Content-Type": "application/json"})
    with build_opener(ProxyHandler({})).open(request, timeout=300) as response:
        return response.read(), time.perf_counter() - began


def main() -> None:
    size, limit = (50_000, 1) if is_quick(__doc__) else (1_000_000, 10)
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
