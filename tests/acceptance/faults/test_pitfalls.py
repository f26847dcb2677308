"""What goes wrong for people who run Celery on Redis: a test for each fault, with real processes."""

import datetime
import json
import os
import signal
import time

import msgspec
import pytest

from benchmarks.cluster import until
from lateless.jobs.connection import QUEUE
from tests.support.service import SMALL, Api, endless

LEASE = 2


@pytest.fixture
def api(cluster):
    """Redis and a gateway, with short leases and no worker yet."""
    cluster.settings["lease_seconds"] = LEASE
    cluster.start_redis()
    cluster.start_gateway()
    return Api(cluster.url)


def solvers(worker):
    return until(lambda: worker.family()[1:], what="a solving process")


def test_the_job_of_a_killed_worker_goes_to_another(cluster, api):
    doomed = cluster.start_worker()
    id = api.submit(endless())
    api.searching(id)
    cluster.start_worker(wait=False)
    doomed.kill()
    assert api.searching(id, attempt=2)["state"] == "running"
    assert cluster.statistics().count("retries") == 1


def test_a_job_that_outlasts_its_lease_and_comes_twice_runs_once(cluster, api):
    redis = cluster.connection.client()
    id = api.submit(endless(LEASE + 1))
    message = redis.lindex(QUEUE, 0)
    worker = cluster.start_worker(concurrency=2)
    api.searching(id)
    redis.lpush(QUEUE, message)
    job = api.job(id, wait=60)
    redis.lpush(QUEUE, message)
    assert api.post("/v1/jobs?wait=60", SMALL).status == 200
    assert (job["state"], job["attempts"], api.job(id)) == ("succeeded", 1, job)
    assert worker.log().count(f"job={id} Running") == 1


@pytest.mark.parametrize("frozen_part", ["whole worker", "solving process"])
def test_a_frozen_worker_that_wakes_cannot_overwrite_the_result(cluster, api, frozen_part):
    worker = cluster.start_worker()
    id = api.submit(endless())
    api.searching(id)
    frozen = worker.family() if frozen_part == "whole worker" else solvers(worker)
    for pid in frozen:
        os.kill(pid, signal.SIGSTOP)
    cluster.start_worker()
    api.searching(id, attempt=2)
    job = api.post(f"/v1/jobs/{id}/cancel?wait=30").json
    for pid in frozen:
        os.kill(pid, signal.SIGCONT)
    worker.logged(f"job={id} Outcome dropped")
    assert api.job(id) == job
    until(lambda: cluster.statistics().workers == 2, what="the woken worker to count as alive")


def test_a_job_that_kills_its_workers_fails_after_three_attempts(cluster, api):
    worker = cluster.start_worker()
    id = api.submit(endless())
    for attempt in (1, 2, 3):
        api.searching(id, attempt)
        os.kill(*solvers(worker), signal.SIGKILL)
    job = api.ended(id)
    assert (job["state"], job["attempts"], job["error"]["code"]) == ("failed", 3, "worker_lost")
    assert "SIGKILL" in job["error"]["detail"]
    assert api.post("/v1/jobs?wait=60", SMALL).json["state"] == "succeeded"


def test_a_worker_goes_on_consuming_after_every_restart_of_redis(cluster, api):
    cluster.start_worker()
    for _ in range(4):
        cluster.started[0].restart()
        until(lambda: api.get("/readyz").status == 200)
        assert api.post("/v1/jobs?wait=30", SMALL).json["state"] == "succeeded"


def test_a_short_job_never_waits_behind_a_long_one_while_a_worker_is_free(cluster, api):
    # All are queued before a worker starts, which is when prefetching does its harm.
    long_one, short_ones = api.submit(endless()), [api.submit(SMALL) for _ in range(10)]
    cluster.start_worker(concurrency=2)
    assert {api.job(id, wait=30)["state"] for id in short_ones} == {"succeeded"}
    assert api.post(f"/v1/jobs/{long_one}/cancel?wait=30").json["result"]

    batch = api.post("/v1/batches", {"problems": [SMALL, endless(), *[SMALL] * 20]}).json
    long_one = batch["jobs"].pop(1)["id"]
    assert {api.job(job["id"], wait=30)["state"] for job in batch["jobs"]} == {"succeeded"}
    assert api.job(long_one)["state"] == "running"


def test_a_cancellation_holds_for_workers_that_start_later(cluster, api):
    id = api.submit(endless())
    cancelled = api.post(f"/v1/jobs/{id}/cancel").json
    cluster.started[0].restart()
    cluster.start_worker()
    assert api.post("/v1/jobs?wait=60", SMALL).json["state"] == "succeeded"
    assert api.job(id) == cancelled
    assert (cancelled["state"], cancelled["attempts"], cancelled["result"]) == ("cancelled", 0, None)


def test_unknown_and_expired_ids_are_not_found(cluster):
    cluster.start_redis()
    cluster.start_gateway(retention_seconds=0.5)
    api = Api(cluster.url)
    assert api.get(f"/v1/jobs/{'0' * 32}?wait=60").status == 404
    id = api.submit(SMALL)
    api.post(f"/v1/jobs/{id}/cancel")
    until(lambda: api.get(f"/v1/jobs/{id}").status == 404)
    assert api.get("/v1/jobs").json["jobs"] == []


def test_a_stored_job_without_a_message_is_published_all_the_same(cluster, api):
    id, batch = api.submit(SMALL), api.post("/v1/batches", {"problems": [SMALL] * 2}).json["id"]
    cluster.started[1].kill()
    assert cluster.connection.command("DEL", QUEUE) == 1
    cluster.start_worker()
    until(lambda: cluster.statistics().count("ended:succeeded") == 3)
    cluster.started[1].start()
    cluster.started[1].logged("Listening")
    assert api.job(id)["attempts"] == 1
    assert api.get(f"/v1/batches/{batch}").json["counts"]["succeeded"] == 2


@pytest.mark.parametrize(
    ("format", "task"),
    [
        ("json", {"id": 2**64}),
        ("json", {"meta": 2**70}),
        ("json", {"meta": {"deep": [-(2**63) - 1]}}),
        ("json", {"meta": "\ud800"}),
        ("msgpack", {"meta": datetime.datetime(2027, 3, 1, tzinfo=datetime.UTC)}),
        ("msgpack", {"meta": {1: "one"}}),
        ("msgpack", {"meta": {(1, 2): None, None: 1.5}}),
        ("msgpack", {"meta": [b"\xff", float("nan"), 2**64 - 1]}),
        ("msgpack", {"meta": msgspec.msgpack.Ext(5, b"x")}),
    ],
    ids=ascii,
)
def test_what_one_format_cannot_hold_is_converted_or_refused_at_the_gateway(service, format, task):
    problem = {"processors": 1, "tasks": [{"id": "a", "duration": 1} | task]}
    body = json.dumps(problem).encode() if format == "json" else msgspec.msgpack.encode(problem)
    reply = service.post("/v1/jobs?wait=60", body, {"Content-Type": f"application/{format}"})
    assert reply.status in (200, 400, 422)
    if reply.status == 200:
        assert reply.json["state"] == "succeeded"
        for route in ("", "/problem", "/schedule.csv", "/schedule.xlsx", "/gantt.svg"):
            for accept in ("application/json", "application/msgpack"):
                assert service.get(reply.headers["Location"] + route, {"Accept": accept}).status == 200


def test_the_heartbeat_does_not_depend_on_the_solving_process(cluster, api):
    """The lease is renewed by a process that has no solver, and no threads for a fork to lose."""
    worker = cluster.start_worker()
    id = api.submit(endless())
    api.searching(id)
    parent, solver = worker.family()
    assert os.listdir(f"/proc/{parent}/task") == [str(parent)]

    # On one core with a busy neighbour, the lowest priority all but starves the solver.
    core = {min(os.sched_getaffinity(0))}
    neighbour = cluster.start(["sh", "-c", "while :; do :; done"])
    for pid in (solver, neighbour.popen.pid):
        os.sched_setaffinity(pid, core)
    os.sched_setscheduler(solver, os.SCHED_IDLE, os.sched_param(0))
    time.sleep(LEASE * 1.5)
    assert (api.job(id)["state"], api.job(id)["attempts"]) == ("running", 1)


def test_cancelling_kills_no_process_and_breaks_no_later_job(cluster, api):
    worker = cluster.start_worker()
    before = solvers(worker)
    for _ in range(3):
        id = api.submit(endless())
        api.searching(id)
        assert api.post(f"/v1/jobs/{id}/cancel?wait=30").json["result"]["search"]["stopped_by"] == "cancel"
        assert api.post("/v1/jobs?wait=30", SMALL).json["result"]["value"] == -1
    assert solvers(worker) == before


def test_a_full_redis_refuses_new_jobs_and_finishes_the_accepted_ones(cluster, api):
    redis = cluster.connection.client()
    accepted = [api.submit(SMALL) for _ in range(20)]
    redis.config_set("maxmemory", 1)
    reply = api.post("/v1/jobs", SMALL)
    assert (reply.status, reply.headers["Retry-After"], "full" in reply.json["detail"]) == (503, "1", True)

    assert api.request("DELETE", f"/v1/jobs/{accepted.pop()}").status == 204
    cluster.start_worker()
    assert {api.job(id, wait=30)["state"] for id in accepted} == {"succeeded"}
    assert redis.info("stats")["evicted_keys"] == 0
    redis.config_set("maxmemory", 0)
    assert api.post("/v1/jobs?wait=30", SMALL).status == 200
