"""One key takes neither the workers nor Redis from another."""

from benchmarks.cluster import until
from tests.support.service import SMALL, Api, endless


def test_a_small_job_waits_for_one_job_of_another_keys_backlog(cluster):
    cluster.start_redis()
    cluster.start_gateway(api_keys="ann,bob")
    ann, bob, slow = Api(cluster.url, "ann"), Api(cluster.url, "bob"), endless()
    backlog = [ann.submit(slow) for _ in range(30)]
    ann.post("/v1/batches", {"problems": [slow] * 30})
    cluster.start_worker()
    for running in backlog[:3]:
        ann.searching(running)
        small = bob.submit(SMALL)
        ann.post(f"/v1/jobs/{running}/cancel")
        assert bob.job(small, wait=30)["state"] == "succeeded"


def test_one_key_cannot_fill_redis(cluster):
    cluster.start_redis("--maxmemory", "12mb")
    cluster.start_gateway(api_keys="ann,bob")
    ann, bob = Api(cluster.url, "ann"), Api(cluster.url, "bob")
    # Its result is several times its size, and comes only after all are accepted.
    problem = {"processors": 2, "tasks": [{"id": n, "duration": 1} for n in range(3000)]}
    ids = []
    while (reply := ann.post("/v1/jobs", problem)).status == 202:
        ids.append(reply.json["id"])
    assert (reply.status, reply.json["limit"], len(ids) > 10) == (429, "max_stored_bytes", True)
    cluster.start_worker()
    until(lambda: cluster.statistics().count("ended:succeeded") == len(ids))
    while (reply := ann.post("/v1/jobs?wait=60", problem)).status == 200:
        ids.append(reply.json["id"])
    assert reply.status == 429
    assert bob.post("/v1/jobs?wait=60", problem).json["state"] == "succeeded"
    for id in ids[::2]:
        ann.request("DELETE", f"/v1/jobs/{id}")
    assert ann.post("/v1/jobs", problem).status == 202
