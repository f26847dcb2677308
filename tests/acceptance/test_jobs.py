import gzip
import json
import time

import msgspec
import pytest

import lateless
from tests.support.service import SMALL, Api, endless

MSGPACK = {"Content-Type": "application/msgpack", "Accept": "application/msgpack"}


def test_a_job_is_stored_before_the_202_and_ends_with_a_checked_schedule(service):
    reply = service.post("/v1/jobs?name=nightly", SMALL)
    assert (reply.status, reply.json["state"], reply.json["name"]) == (202, "queued", "nightly")
    assert reply.headers["Location"] == f"/v1/jobs/{reply.json['id']}"

    reply = service.get(reply.headers["Location"] + "?wait=60")
    job = reply.json
    assert (job["state"], job["attempts"], job["error"]) == ("succeeded", 1, None)
    assert job["submitted_at"] <= job["started_at"] <= job["finished_at"]
    assert job["progress"]["value"] == job["result"]["value"] == -1
    assert lateless.check(lateless.Problem.from_dict(SMALL), lateless.Result.from_dict(job["result"])) == []
    assert "Retry-After" not in reply.headers


def test_msgpack_and_gzip_go_both_ways(service):
    problem = {"processors": 3, "tasks": [{"id": task, "duration": 1} for task in range(90)]}
    headers = MSGPACK | {"Content-Encoding": "gzip", "Accept-Encoding": "gzip"}
    reply = service.post("/v1/jobs?wait=60", gzip.compress(msgspec.msgpack.encode(problem)), headers)
    assert (reply.status, reply.headers["Content-Type"]) == (200, "application/msgpack")
    job = msgspec.msgpack.decode(gzip.decompress(reply.body))
    assert job["result"]["value"] == 30
    assert job == service.job(job["id"])


def test_a_chunked_body_is_read(service):
    text = json.dumps(SMALL).encode()
    reply = service.post(
        "/v1/jobs?wait=60", iter([text[:20], text[20:]]), {"Content-Type": "application/json"}
    )
    assert reply.json["result"]["value"] == -1


def test_a_large_problem_and_result_pass(service):
    tasks = [{"id": task, "duration": 1, "meta": "x" * 5000} for task in range(1000)]
    job = service.post("/v1/jobs?wait=60", {"processors": 10, "tasks": tasks}).json
    assert [row["meta"] for row in job["result"]["schedule"]] == ["x" * 5000] * 1000


def test_query_parameters_override_the_document(service):
    query = "?wait=60&processors=1&objective=makespan&algorithm=els-nd&rule=release%2Bdue&target=8.5"
    job = service.post(f"/v1/jobs{query}", SMALL).json
    assert (job["result"]["value"], job["result"]["meets_target"]) == (8.5, True)
    stored = service.get(f"/v1/jobs/{job['id']}/problem").json
    assert (stored["processors"], stored["options"]["rule"]) == (1, "release+due")


@pytest.mark.parametrize(
    ("query", "field", "hint"),
    [
        ("time_limt=1", "time_limt", "time_limit"),
        ("wait=soon", "wait", "seconds"),
        ("wait=nan", "wait", "seconds"),
        ("processors=two", "processors", "processors"),
        ("seed=1&seed=2", "seed", "more than once"),
        ("algorithm=yalaoui-chu", "algorithm", "total_tardiness"),
    ],
)
def test_a_bad_parameter_is_named(service, query, field, hint):
    reply = service.post(f"/v1/jobs?{query}", SMALL)
    assert reply.status == 422
    assert reply.json["field"].endswith(field)
    assert hint in reply.json["detail"]


def test_an_invalid_problem_names_the_task_and_field(service):
    reply = service.post("/v1/jobs", {"processors": 1, "tasks": [{"id": "a", "duration": 1, "after": ["b"]}]})
    assert reply.headers["Content-Type"] == "application/problem+json"
    assert (reply.status, reply.json["status"], reply.json["task"], reply.json["field"]) == (
        422,
        422,
        "a",
        "after",
    )


@pytest.mark.parametrize(
    ("body", "headers", "status"),
    [
        (b'{"tasks": [', {"Content-Type": "application/json"}, 400),
        (b"", {"Content-Type": "application/json"}, 400),
        (b"not gzip", {"Content-Type": "application/json", "Content-Encoding": "gzip"}, 400),
        (b"{}", {"Content-Type": "application/json", "Content-Encoding": "br"}, 415),
        (b"hello", {"Content-Type": "text/plain"}, 415),
        (b"<tasks/>", {"Content-Type": "application/xml"}, 415),
    ],
)
def test_an_unreadable_body_is_refused(service, body, headers, status):
    assert service.post("/v1/jobs", body, headers).json["status"] == status


def test_a_body_that_breaks_off_is_not_taken_for_a_shorter_file(service):
    connection = service.connect()
    connection.request(
        "POST", "/v1/jobs?processors=1&format=csv", b"task,duration\na,1\n", {"Content-Length": "99"}
    )
    connection.sock.shutdown(1)
    assert "broke off" in json.load(connection.getresponse())["detail"]
    connection.close()


def test_unknown_routes_and_methods_get_problem_details(service):
    assert service.get("/v2/jobs").json["status"] == 404
    reply = service.request("PUT", "/v1/jobs")
    assert (reply.json["status"], reply.headers["Allow"]) == (405, "GET, HEAD, OPTIONS, POST")


def test_a_wait_that_runs_out_gives_the_unfinished_job(service):
    began = time.monotonic()
    reply = service.post("/v1/jobs?wait=0.3", endless())
    assert time.monotonic() - began >= 0.3
    assert (reply.status, reply.headers["Retry-After"], reply.headers["Lateless-Workers"]) == (202, "1", "2")
    service.request("DELETE", reply.headers["Location"])


def test_cancel_keeps_the_best_schedule(service):
    id = service.submit(endless())
    seen = service.searching(id)["progress"]
    job = service.post(f"/v1/jobs/{id}/cancel?wait=30").json
    assert (job["state"], job["result"]["search"]["stopped_by"]) == ("cancelled", "cancel")
    assert seen["lower_bound"] <= job["result"]["value"] <= seen["value"]
    assert service.post(f"/v1/jobs/{id}/cancel").json == job


def test_cancel_leaves_a_finished_job_as_it_is(service):
    job = service.post("/v1/jobs?wait=60", SMALL).json
    assert service.post(f"/v1/jobs/{job['id']}/cancel").json == job


def test_delete_forgets_a_job_and_frees_its_worker(service):
    ids = [service.submit(endless()) for _ in range(2)]
    for id in ids:
        service.searching(id)
    for id in ids:
        assert [service.request("DELETE", f"/v1/jobs/{id}").status for _ in range(2)] == [204, 404]
    assert service.post("/v1/jobs?wait=30", SMALL).json["state"] == "succeeded"


def test_a_repeated_request_gets_the_first_job(service):
    once = {"Idempotency-Key": "order-17"}
    first = service.post("/v1/jobs", SMALL, once)
    again = service.post("/v1/jobs?wait=60", SMALL, once)
    assert (again.status, again.json["id"]) == (200, first.json["id"])
    assert service.post("/v1/jobs", SMALL | {"processors": 3}, once).status == 422
    assert service.post("/v1/jobs?seed=1", SMALL, once).status == 422
    assert service.post("/v1/batches", {"problems": [SMALL]}, once).status == 422


def test_the_list_is_paged_newest_first(cluster):
    cluster.start_redis()
    cluster.start_gateway()
    api = Api(cluster.url)
    ids = [api.submit(SMALL) for _ in range(7)]
    for id in ids[1::2]:
        api.post(f"/v1/jobs/{id}/cancel")

    listed, cursor = [], ""
    while cursor is not None:
        page = api.get(f"/v1/jobs?limit=3&cursor={cursor}").json
        listed, cursor = listed + page["jobs"], page["next"]
        api.submit(SMALL)  # New jobs do not shift later pages.
    assert [job["id"] for job in listed] == ids[::-1]
    assert [job["id"] for job in api.get("/v1/jobs?state=cancelled").json["jobs"]] == ids[1::2][::-1]
    assert api.get("/v1/jobs?state=done").status == api.get("/v1/jobs?cursor=x").status == 422


def test_waiting_clients_hold_up_nobody_and_ask_redis_nothing(cluster):
    cluster.start_redis()
    cluster.start_gateway(max_waiting_clients=200)
    api, redis = Api(cluster.url), cluster.connection.client()
    id = api.submit(SMALL)
    waiting = [api.connect() for _ in range(200)]
    for connection in waiting:
        connection.request("GET", f"/v1/jobs/{id}?wait=80")
    time.sleep(1)

    before = redis.info("commandstats")["cmdstat_evalsha"]["calls"]
    time.sleep(1)
    assert redis.info("commandstats")["cmdstat_evalsha"]["calls"] - before < 200
    assert api.post("/v1/jobs", SMALL).status == 202

    api.post(f"/v1/jobs/{id}/cancel?wait=0")
    for connection in waiting:
        connection.sock.settimeout(30)
        assert json.load(connection.getresponse())["state"] == "cancelled"
        connection.close()
