"""A Redis that the first release wrote must open in every later one. Never rewrite format-1.json."""

import json
from pathlib import Path

import msgspec

from tests.support.service import Api

STORED = json.loads(Path(__file__).with_name("format-1.json").read_text())


def test_stored_jobs_are_read_and_finished(cluster):
    cluster.start_redis()
    for command in STORED["commands"]:
        words = [
            msgspec.msgpack.encode(word["msgpack"]) if isinstance(word, dict) else word for word in command
        ]
        cluster.connection.command(*words)
    cluster.start_gateway(lease_seconds=2)
    api, ids = Api(cluster.url), STORED["ids"]

    assert api.job(ids["succeeded"]) == STORED["succeeded"]
    assert api.get(f"/v1/jobs/{ids['succeeded']}/schedule.csv").status == 200
    assert api.job(ids["cancelled"])["state"] == "cancelled"
    assert len(api.get("/v1/jobs").json["jobs"]) == 6

    cluster.start_worker(lease_seconds=2)
    assert api.job(ids["queued"], wait=60)["result"]["value"] == -1
    orphan = api.job(ids["running"], wait=60)
    assert (orphan["result"]["value"], orphan["attempts"]) == (-1, 2)
    assert api.get(f"/v1/batches/{ids['batch']}?wait=60").json["counts"]["succeeded"] == 2
