"""When the service compiles its kernels."""

import json
import shutil
import subprocess

from benchmarks.cluster import LATELESS, environment
from lateless.problem.algorithms import ALGORITHMS
from lateless.settings import cache_dir
from tests.support.service import SMALL, Api, endless


def kernels_in(cache):
    return {path.name for path in cache.rglob("*.nbc")}


def test_the_first_embedded_call_says_so_and_compiles_only_what_it_needs(service, tmp_path):
    command = [*LATELESS, "submit", "-", "--embedded", "--json"]
    options = {"input": json.dumps(SMALL), "env": environment(cache_dir=tmp_path), "text": True}
    first, second = (subprocess.run(command, capture_output=True, **options) for _ in range(2))
    assert (first.stderr.count("Compiling"), second.stderr.count("Compiling")) == (1, 0)
    assert json.loads(first.stdout)["value"] == json.loads(second.stdout)["value"] == -1
    # The worker of `service` has put all kernels into the usual cache.
    assert 0 < len(kernels_in(tmp_path)) < len(kernels_in(cache_dir())) / 2


def test_a_worker_has_every_kernel_before_it_takes_a_job(service, cluster, tmp_path):
    cache = tmp_path / "cache"
    shutil.copytree(cache_dir(), cache)
    cluster.serve(cache_dir=cache)
    shutil.rmtree(cache)

    api, solved = Api(cluster.url), set()
    equal_tasks = {"processors": 2, "tasks": [{"id": n, "duration": 2, "due": n % 3} for n in range(7)]}
    for algorithm in ALGORITHMS:
        for objective in ("max_lateness", "total_tardiness"):
            for problem in (equal_tasks, endless(0.1)):
                reply = api.post(f"/v1/jobs?wait=80&algorithm={algorithm}&objective={objective}", problem)
                if reply.status != 422:
                    assert reply.json["state"] == "succeeded"
                    solved.add(algorithm)
    assert (solved, cache.exists()) == (set(ALGORITHMS), False)
