import gzip
import json
import zlib

import msgspec
import pytest

from benchmarks.cluster import Cluster, peak_memory
from tests.support.service import SMALL, Api, endless, form

LIMITS = {
    "max_body_bytes": 20_000,
    "max_tasks": 10,
    "max_arcs": 12,
    "max_processors": 4,
    "max_nesting": 8,
    "max_values": 500,
    "max_time_limit": 5,
    "max_batch_size": 3,
    "max_unfinished_jobs": 4,
}
JSON = {"Content-Type": "application/json"}
GZIP = JSON | {"Content-Encoding": "gzip"}


@pytest.fixture(scope="module")
def strict():
    with Cluster(api_keys="ann,bob,eve", **LIMITS) as cluster:
        cluster.start_redis()
        cluster.start_gateway()
        yield cluster


def tasks(count, **fields):
    return {"processors": 1, "tasks": [{"id": task, "duration": 1} | fields for task in range(count)]}


DENSE = {"processors": 1, "tasks": [{"id": n, "duration": 1, "after": list(range(n))} for n in range(6)]}
PADDED = json.dumps(SMALL).encode() + b" " * 20_000


@pytest.mark.parametrize(
    ("limit", "status", "path", "body", "headers"),
    [
        ("max_body_bytes", 413, "/v1/jobs", PADDED, JSON),
        ("max_body_bytes", 413, "/v1/jobs", PADDED * 200, JSON | {"Connection": "close"}),
        ("max_body_bytes", 413, "/v1/jobs", (PADDED,), JSON),
        ("max_body_bytes", 413, "/v1/jobs", gzip.compress(PADDED), GZIP),
        ("max_body_bytes", 413, "/v1/jobs", *form("a.json", PADDED)),
        ("max_tasks", 413, "/v1/jobs", tasks(11), None),
        ("max_tasks", 413, "/v1/batches", {"problems": [tasks(11)]}, None),
        ("max_arcs", 413, "/v1/jobs", DENSE, None),
        ("max_processors", 413, "/v1/jobs?processors=5", SMALL, None),
        ("max_nesting", 413, "/v1/jobs", tasks(1, meta=[[[[[[[[1]]]]]]]]), None),
        ("max_values", 413, "/v1/jobs", tasks(1, meta=[0] * 600), None),
        ("max_time_limit", 422, "/v1/jobs?time_limit=5.5", SMALL, None),
        ("max_time_limit", 422, "/v1/batches?time_limit=5.5", {"problems": [SMALL]}, None),
        ("max_batch_size", 413, "/v1/batches", {"problems": [SMALL] * 4}, None),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_refusal_names_its_limit(strict, limit, status, path, body, headers):
    refusal = Api(strict.url, "eve").post(path, body, headers).json
    assert (refusal["status"], refusal["limit"]) == (status, limit)
    assert f"LATELESS_{limit.upper()}" in refusal["detail"]


def test_unfinished_jobs_are_limited_for_each_key(strict):
    ann, bob = Api(strict.url, "ann"), Api(strict.url, "bob")
    ids = [ann.submit(tasks(10), "?processors=4&time_limit=5") for _ in range(4)]
    reply = ann.post("/v1/jobs", SMALL)
    assert (reply.status, reply.json["limit"], reply.headers["Retry-After"]) == (
        429,
        "max_unfinished_jobs",
        "1",
    )
    bob.submit(SMALL)
    ann.post(f"/v1/jobs/{ids[0]}/cancel")
    ann.submit(SMALL)


def test_a_body_that_unpacks_past_the_default_limit_takes_little_memory(cluster):
    cluster.start_redis()
    gateway = cluster.start_gateway()
    body = zlib.compress(b" " * 2**24, wbits=31) * 64
    assert Api(cluster.url).post("/v1/jobs", body, GZIP).json["limit"] == "max_body_bytes"
    assert max(map(peak_memory, gateway.family())) < 150 * 2**20


def test_a_batch_that_is_too_long_is_refused_before_it_is_decoded(cluster):
    cluster.start_redis()
    gateway = cluster.start_gateway()
    for codec, media_type in [(msgspec.json, "application/json"), (msgspec.msgpack, "application/msgpack")]:
        body = codec.encode({"problems": [SMALL] * 200_000})
        refusal = Api(cluster.url).post("/v1/batches", body, {"Content-Type": media_type}).json
        assert (refusal["limit"], "200,000" in refusal["detail"]) == ("max_batch_size", True)
    # Decoded, either would take over 200 MiB by itself.
    assert max(map(peak_memory, gateway.family())) < 200 * 2**20


def test_a_count_of_iterations_cannot_outlast_the_time_limit(cluster):
    cluster.serve(max_time_limit=0.3)
    job = Api(cluster.url).post("/v1/jobs?wait=60", endless() | {"options": {"iterations": 10**15}}).json
    assert (job["state"], job["result"]["search"]["stopped_by"]) == ("succeeded", "time_limit")
    assert "0.3 s" in job["result"]["warnings"][0]
