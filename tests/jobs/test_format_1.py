"""A Redis that the first release wrote must open in every later one.

Never rewrite format-1.json, nor format-1-folder/: the `serve` of commit d73b3a0 wrote that, with the keys
"ann" and "bob", and was killed while one job ran.
"""

import json
import shutil
from pathlib import Path

import msgspec

from tests.support.service import SMALL, Api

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


def test_a_data_folder_opens_with_its_queued_and_running_jobs(cluster):
    shutil.copytree(Path(__file__).with_name("format-1-folder"), cluster.folder / "data")
    jobs = json.loads((cluster.folder / "data" / "jobs.json").read_text())
    cluster.serve(workers=2, api_keys="ann,bob", lease_seconds=2)
    ann, bob = Api(cluster.url, "ann"), Api(cluster.url, "bob")

    assert [ann.ended(job["id"]) for job in jobs["ended"]] == jobs["ended"]
    assert ann.post("/v1/jobs?name=monday", SMALL, {"Idempotency-Key": "first"}).json == jobs["ended"][0]
    assert bob.job(jobs["queued"], wait=60)["result"]["value"] == -1
    assert ann.get(f"/v1/batches/{jobs['batch']}?wait=60").json["counts"]["succeeded"] == 2
    ann.searching(jobs["running"], attempt=2)
    assert ann.post(f"/v1/jobs/{jobs['running']}/cancel?wait=60").json["result"]
    assert [len(api.get("/v1/jobs").json["jobs"]) for api in (ann, bob)] == [5, 1]
