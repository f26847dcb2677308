"""A Redis that is up, but will not do all that it is asked."""

import shlex
import shutil
import signal
import subprocess
import time

import pytest

from benchmarks.cluster import LATELESS, environment, until
from benchmarks.service.failover import Replicated
from lateless.jobs.outages import ACL_LINE
from tests.support.service import SMALL, Api, endless


def heavy(megabytes):
    """Quick to solve, and as large in its result as in itself."""
    tasks = [{"id": n, "duration": 1, "meta": f"{n:04}" * 25_000} for n in range(10 * megabytes)]
    return {"processors": 2, "tasks": tasks}


def test_values_past_the_servers_limits_are_stored_in_pieces(cluster):
    redis = cluster.start_redis("--proto-max-bulk-len", "1mb", "--client-query-buffer-limit", "1mb")
    cluster.start_gateway()
    cluster.start_worker()
    api, problem = Api(cluster.url), heavy(3)
    job = api.post("/v1/jobs?wait=60", problem).json
    assert [row["meta"] for row in job["result"]["schedule"]] == [task["meta"] for task in problem["tasks"]]
    batch = api.post("/v1/batches?wait=60", {"problems": [SMALL, problem]}).json
    assert batch["jobs"][1]["result"]["schedule"] == job["result"]["schedule"]
    redis.restart()
    assert api.ended(job["id"]) == job
    assert api.get(f"/v1/jobs/{job['id']}/problem").json == problem
    assert cluster.connection.client().keys("lateless:staged:*") == []


def test_a_result_that_can_never_be_stored_fails_its_job_and_frees_the_worker(cluster):
    redis = Replicated(cluster, replicas=0)
    redis.relay.passes = lambda data: b"utilization" not in data or b"EVAL" not in data
    cluster.start_gateway()
    worker, api = cluster.start_worker(), Api(cluster.url)
    job = api.ended(api.submit(SMALL))
    assert (job["state"], job["attempts"], job["error"]["code"]) == ("failed", 1, "store_error")
    assert f"job={job['id']} Redis does not answer" in worker.log()
    del redis.relay.passes
    assert api.post("/v1/jobs?wait=60", SMALL).json["state"] == "succeeded"


@pytest.mark.parametrize(
    ("rules", "complete"),
    [(ACL_LINE.split()[5:], True), (["~lateless:*", "+@all"], False)],
    ids=["ours", "bare"],
)
def test_a_users_permissions_are_reviewed_and_channels_are_optional(cluster, rules, complete):
    cluster.start_redis()
    cluster.connection.command("ACL", "SETUSER", "ann", "on", ">secret", *rules)
    cluster.redis_url = cluster.redis_url.replace("://", "://ann:secret@")
    parts, api = [cluster.start_gateway(), cluster.start_worker()], Api(cluster.url)
    assert api.post("/v1/jobs?wait=60", heavy(1)).json["state"] == "succeeded"
    id = api.submit(endless())
    api.searching(id)
    assert api.post(f"/v1/jobs/{id}/cancel?wait=30").json["result"]
    assert [ACL_LINE in part.log() for part in parts] == [not complete] * 2
    assert not any("Traceback" in part.log() for part in parts)

    cluster.connection.command("ACL", "SETUSER", "ann", "-@hash")
    assert ACL_LINE in api.get("/readyz").json["detail"]


def test_a_full_redis_still_knows_a_repeat(cluster):
    cluster.start_redis()
    cluster.start_gateway()
    api, requests = Api(cluster.url), [("/v1/jobs", SMALL), ("/v1/batches", {"problems": [heavy(1)]})]
    firsts = [api.post(path, body, {"Idempotency-Key": path}).json["id"] for path, body in requests]
    cluster.connection.client().config_set("maxmemory", 1)
    assert [api.post(path, body, {"Idempotency-Key": path}).json["id"] for path, body in requests] == firsts
    assert api.post("/v1/jobs", endless(), {"Idempotency-Key": "/v1/jobs"}).status == 422
    assert api.post("/v1/jobs", SMALL, {"Idempotency-Key": "new"}).status == 503


def test_a_search_does_not_wait_for_a_frozen_redis(cluster):
    redis = cluster.start_redis()
    cluster.start_gateway()
    worker, api = cluster.start_worker(), Api(cluster.url)
    api.searching(api.submit(endless()))
    redis.signal_group(signal.SIGSTOP)
    _, solver = worker.family()
    states = []
    for _ in range(20):
        time.sleep(0.05)
        with open(f"/proc/{solver}/task/{solver}/stat") as file:
            states.append(file.read().rpartition(")")[2].split()[0])
    # R is running or ready to, however busy the machine.
    assert states.count("R") > 10


def test_serve_names_a_damaged_file_and_its_repair(cluster):
    service = cluster.serve(workers=0)
    api = Api(cluster.url)
    until(lambda: api.get("/readyz").status == 200)
    id = api.submit(SMALL)
    service.kill()
    (damaged,) = (cluster.folder / "data").rglob("*.incr.aof")
    with damaged.open("ab") as file:
        file.write(bytes(4096))

    command = [*LATELESS, "serve", "--workers=0", "--port=0", f"--data-dir={cluster.folder}/data"]
    refusal = subprocess.run(command, env=environment(), capture_output=True, text=True, timeout=60)
    last_line = refusal.stderr.splitlines()[-1]
    assert (refusal.returncode, damaged.name in last_line, "redis.log" in last_line) == (1, True, True)

    repair = shlex.split(last_line.split("`")[1])
    if not shutil.which(repair[0]):
        pytest.skip(f"{repair[0]} is not installed")
    subprocess.run(repair, input=b"y\n", check=True, capture_output=True)
    service.start()
    service.logged("Listening")
    assert api.job_once(id, bool)["state"] == "queued"
