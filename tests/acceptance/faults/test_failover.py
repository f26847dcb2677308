"""The primary Redis changes under a running service. How soon it is back is in benchmarks/."""

import signal

import pytest

from benchmarks.cluster import until
from benchmarks.service.failover import Replicated
from tests.support.service import SMALL, Api, endless


def start(cluster, **settings):
    gateway, worker = cluster.start_gateway(**settings), cluster.start_worker(2)
    return Api(cluster.url), gateway, worker


def serves(api, primary):
    """A new job is stored on `primary`, and solved."""

    def stored():
        reply = api.post("/v1/jobs", SMALL)
        assert reply.status in (202, 503), reply.body
        return (
            reply.status == 202 and primary.client.exists(f"lateless:job:{reply.json['id']}") and reply.json
        )

    # Well short of the timeouts that would end a wait on the old server.
    return api.job_once(until(stored, 20)["id"], lambda job: job["state"] == "succeeded", 20)


def test_the_service_follows_a_name_that_moves_however_the_old_primary_goes(cluster):
    redis = Replicated(cluster)
    api, gateway, worker = start(cluster)
    running = api.submit(endless())
    api.searching(running)

    redis.hand_over()
    serves(api, redis.primary)
    for fate in (signal.SIGSTOP, signal.SIGKILL, None):  # The last lives on, and takes writes.
        redis.await_replicas()
        if fate:
            redis.primary.process.signal_group(fate)
        old = redis.promote()
        serves(api, redis.primary)
        old.process.restart()
        old.follow(redis.primary)

    job = api.post(f"/v1/jobs/{running}/cancel?wait=30").json
    assert (job["attempts"], bool(job["result"]), worker.log().count(f"{running} Running")) == (1, True, 1)
    assert "Traceback" not in gateway.log() + worker.log()


def test_the_service_follows_sentinel(cluster):
    redis = Replicated(cluster)
    redis.start_sentinel("open-sesame")
    api, gateway, worker = start(cluster)
    first = serves(api, redis.primary)
    redis.primary.client.execute_command("WAIT", 1, 5000)
    until(lambda: redis.replicas[0].client.exists(f"lateless:result:{first['id']}"))
    redis.primary.process.kill()
    serves(api, redis.replicas[0])
    assert api.job(first["id"]) == first
    assert "open-sesame" not in gateway.log() + worker.log()


@pytest.mark.parametrize("stale_reads", ["yes", "no"])
def test_a_replica_is_not_ready(cluster, stale_reads):
    redis = Replicated(cluster)
    cluster.start_gateway()
    replica = redis.replicas[0]
    replica.client.config_set("replica-serve-stale-data", stale_reads)
    redis.relay.target = replica.port
    redis.primary.process.kill()
    until(lambda: replica.replication()["master_link_status"] == "down")
    api = Api(cluster.url)
    assert [api.get("/readyz").status, api.post("/v1/jobs", SMALL).status] == [503, 503]
    assert api.get("/v1/jobs").status == (200 if stale_reads == "yes" else 503)
    assert "replica" in api.get("/readyz").json["detail"]


def test_with_the_setting_nothing_is_promised_that_a_replica_lacks(cluster):
    redis = Replicated(cluster)
    api, _, _ = start(cluster, wait_for_replicas=1)
    replica = redis.replicas[0]
    confirmed = serves(api, redis.primary)
    assert replica.client.exists(f"lateless:result:{confirmed['id']}")
    until(lambda: api.get("/readyz").status == 200)

    replica.process.signal_group(signal.SIGSTOP)
    once = {"Idempotency-Key": "a"}
    for reply in (api.post("/v1/jobs", SMALL, once), api.post("/v1/jobs", SMALL, once), api.get("/readyz")):
        assert (reply.status, "LATELESS_WAIT_FOR_REPLICAS" in reply.json["detail"]) == (503, True)
    until(lambda: cluster.statistics().count("ended:succeeded") == 2)
    (unconfirmed,) = redis.primary.client.zrange("lateless:index:public:succeeded", -1, -1)
    assert api.get(f"/v1/jobs/{unconfirmed.decode()}").status == 503
    assert api.job(confirmed["id"]) == confirmed

    replica.process.signal_group(signal.SIGCONT)
    until(lambda: api.get("/readyz").status == 200)
    assert api.post("/v1/jobs", SMALL, once).json["id"] == unconfirmed.decode()
