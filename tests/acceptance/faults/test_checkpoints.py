"""No search is lost, and none holds a worker when it should stop."""

import signal
import sys

import msgspec
import pytest

import lateless
from benchmarks.cluster import until
from tests.support.service import SMALL, Api, endless

# A worker whose engine fails in a way that the job's seed chooses. PyDLL keeps the GIL.
FAULTY_WORKER = """
import ctypes, os
from lateless.engine import auto
from lateless_worker.__main__ import main

def faulty(search, sound=auto.auto):
    if search.options.seed == 1:
        raise MemoryError
    if search.options.seed == 2:
        ctypes.PyDLL(None).sleep(600)
    for work in sound(search):
        yield work
        if search.options.seed == 3 and search.budget.stopwatch.seconds() > 0.5:
            print(os.getpid(), "hangs on", search.options.time_limit, flush=True)
            ctypes.PyDLL(None).sleep(600)

auto.auto = faulty
main()
"""


@pytest.fixture
def api(cluster):
    cluster.settings["lease_seconds"] = 1
    cluster.start_redis()
    cluster.start_gateway()
    return Api(cluster.url)


def is_valid(problem, result):
    return not lateless.check(lateless.Problem.from_dict(problem), lateless.Result.from_dict(result))


def best_after(api, id, seconds):
    def look():
        reply = api.get(f"/v1/jobs/{id}/result")
        return reply.status == 200 and reply.json["search"]["seconds"] > seconds and reply.json

    return until(look)


def test_a_running_job_gives_its_best_so_far(service):
    problem, client = endless(), lateless.Client(service.url)
    job = client.submit(problem)
    best = best_after(service, job.id, 1)
    assert (best["search"]["stopped_by"], is_valid(problem, best)) == ("running", True)
    assert best["bottleneck"]["text"]
    assert job.best().value <= best["value"]
    assert service.get(f"/v1/jobs/{job.id}/schedule.csv").body.count(b"\n") == len(problem["tasks"]) + 1
    assert service.get(f"/v1/jobs/{job.id}/gantt.svg").status == 200
    assert (job.refresh().state, job.result) == ("running", None)
    assert job.cancel().wait() == job.best()


def test_a_job_without_a_schedule_has_no_best(api):
    job = lateless.Client(api.url).submit(SMALL)
    reply = api.get(f"/v1/jobs/{job.id}/schedule.csv")
    assert (job.best(), reply.status, reply.headers["Retry-After"]) == (None, 409, "1")


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGKILL])
def test_a_job_that_moves_goes_on_from_its_best_for_the_time_that_is_left(cluster, api, number):
    worker, id = cluster.start_worker(), api.submit(endless(600))
    best_after(api, id, 1)
    worker.signal_group(number)
    saved = api.job_once(id, lambda job: job["state"] == "queued")["progress"]
    before = api.get(f"/v1/jobs/{id}/result").json
    assert before["value"] <= saved["value"]

    # With its time used up, all that the next worker can have is what it was left.
    used_up = msgspec.msgpack.encode(saved | {"seconds": 600})
    cluster.connection.command("HSET", f"lateless:job:{id}", "saved", used_up)
    cluster.start_worker()
    after = api.ended(id)["result"]
    assert (after["schedule"], after["lower_bound"]) == (before["schedule"], before["lower_bound"])
    assert after["search"]["iterations"] >= saved["iterations"] > 0
    assert (after["search"]["stopped_by"], "changes" in after) == ("time_limit", False)
    assert cluster.connection.client().keys("lateless:checkpoint:*") == []


def test_a_cancelled_job_keeps_its_best_whatever_becomes_of_its_worker(cluster, api):
    worker, problem = cluster.start_worker(2, lease_seconds=60), endless()
    first, second = api.submit(problem), api.submit(problem)
    seen = [api.searching(id)["progress"]["value"] for id in (first, second)]
    worker.signal_group(signal.SIGSTOP)
    api.post(f"/v1/jobs/{first}/cancel?wait=0")
    worker.signal_group(signal.SIGTERM)
    worker.signal_group(signal.SIGCONT)
    worker.popen.wait(30)
    api.post(f"/v1/jobs/{second}/cancel")
    for id, value in zip((first, second), seen, strict=True):
        job = api.job(id)
        assert (job["state"], job["result"]["search"]["stopped_by"]) == ("cancelled", "cancel")
        assert (job["result"]["value"] <= value, is_valid(problem, job["result"])) == (True, True)


def test_an_engine_that_hangs_or_runs_out_of_memory_holds_no_worker(cluster, api):
    worker = cluster.start([sys.executable, "-c", FAULTY_WORKER, "--concurrency=3"], cluster.environment({}))
    worker.logged("Taking up to")
    never, midway = api.submit(endless(0.1), "?seed=2"), api.submit(endless(0.6), "?seed=3")
    assert "--concurrency" in api.ended(api.submit(SMALL, "?seed=1"))["error"]["detail"]

    cancelled = api.submit(endless(), "?seed=3")
    solver = int(worker.logged(r"(\d+) hangs on 120")[1])
    assert is_valid(endless(), api.post(f"/v1/jobs/{cancelled}/cancel?wait=30").json["result"])
    assert solver not in worker.family()

    job = api.ended(midway)
    assert (job["state"], job["result"]["search"]["stopped_by"]) == ("succeeded", "time_limit")
    job = api.ended(never)
    assert (job["state"], job["attempts"], "time limit" in job["error"]["detail"]) == ("failed", 1, True)

    until(lambda: cluster.statistics().workers == len(worker.family()) - 1 == 3)
    before, deleted = set(worker.family()), api.submit(endless(), "?seed=2")
    api.job_once(deleted, lambda job: job["state"] == "running")
    api.request("DELETE", f"/v1/jobs/{deleted}")
    until(lambda: before - set(worker.family()), what="the stuck process to be ended")
    assert api.post("/v1/jobs?wait=60", SMALL).json["state"] == "succeeded"
