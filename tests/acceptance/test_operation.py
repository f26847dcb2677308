import json

from prometheus_client.parser import text_string_to_metric_families

from benchmarks.cluster import until
from lateless.jobs.connection import QUEUE
from tests.support.service import SMALL, Api


def scrape(api):
    families = text_string_to_metric_families(api.get("/metrics").body.decode())
    return {(s.name, *s.labels.values()): s.value for family in families for s in family.samples}


def test_every_gateway_process_reports_the_whole_service(cluster):
    cluster.start_redis()
    apis = []
    for _ in range(2):
        cluster.start_gateway(api_processes=2)
        apis.append(Api(cluster.url))
    ids = [api.submit(SMALL) for api in apis * 3]
    apis[0].post(f"/v1/jobs/{ids.pop()}/cancel")
    waiting = scrape(apis[1])
    assert (waiting["lateless_queue_depth",], waiting["lateless_live_workers",]) == (5, 0)
    assert waiting["lateless_oldest_wait_seconds",] > 0

    cluster.start_worker(concurrency=2, lease_seconds=60)
    assert {apis[0].job(id, wait=60)["state"] for id in ids} == {"succeeded"}
    until(lambda: cluster.statistics().workers == 2)
    expected = {
        ("lateless_queue_depth",): 0,
        ("lateless_oldest_wait_seconds",): 0,
        ("lateless_live_workers",): 2,
        ("lateless_jobs_submitted_total",): 6,
        ("lateless_jobs_finished_total", "succeeded"): 5,
        ("lateless_jobs_finished_total", "cancelled"): 1,
        ("lateless_job_retries_total",): 0,
        ("lateless_job_wait_seconds_count",): 5,
        ("lateless_job_wait_seconds_bucket", "0.001"): 0,
        ("lateless_job_solve_seconds_bucket", "3600.0"): 5,
    }
    for api in apis * 3:
        assert expected.items() <= scrape(api).items()


def test_json_log_lines_carry_the_job_id(cluster):
    service = cluster.serve(log_format="json")
    id = Api(cluster.url).post("/v1/jobs?wait=60", SMALL).json["id"]
    service.logged("Succeeded")
    service.popen.terminate()
    service.popen.wait(60)
    lines = [json.loads(line) for line in service.log().splitlines()]
    assert {line["part"] for line in lines if line.get("job") == id} == {"gateway", "worker"}
    assert {line["level"] for line in lines} == {"info"}


def test_a_redis_that_may_lose_jobs_is_warned_of(cluster):
    cluster.start_redis("--appendonly", "no", "--maxmemory-policy", "allkeys-lru")
    gateway = cluster.start_gateway(lease_seconds=1)
    assert gateway.logged("set its maxmemory-policy to noeviction")
    assert gateway.logged("set appendonly yes")


def test_a_worker_refuses_pickle_and_outlives_a_job_that_it_cannot_read(cluster):
    cluster.start_redis()
    cluster.start_gateway()
    api, redis = Api(cluster.url), cluster.connection.client()
    damaged = api.submit(SMALL)
    redis.set(f"lateless:problem:{damaged}", b"\xc1")
    message = json.loads(redis.lindex(QUEUE, 0)) | {"content-type": "application/x-python-serialize"}
    message["headers"]["id"] = "other"
    redis.lpush(QUEUE, json.dumps(message))
    worker = cluster.start_worker()
    job = api.job(damaged, wait=60)
    assert (job["state"], job["attempts"], job["error"]["code"]) == ("failed", 1, "solver_error")
    assert api.post("/v1/jobs?wait=60", SMALL).json["state"] == "succeeded"
    assert "Refusing to deserialize" in worker.log()
