from tests.support.service import SMALL, endless


def numbered(count):
    return [{"processors": 1, "tasks": [{"id": "only", "duration": n}]} for n in range(count)]


def test_results_come_in_order_and_in_pages(service):
    reply = service.post("/v1/batches?limit=100", {"problems": numbered(250)})
    assert (reply.status, reply.json["counts"]["queued"], len(reply.json["jobs"])) == (202, 250, 100)

    jobs, cursor = [], ""
    while cursor is not None:
        page = service.get(f"{reply.headers['Location']}?wait=60&limit=100&cursor={cursor}").json
        jobs, cursor = jobs + page["jobs"], page["next"]
    assert page["counts"] == {"queued": 0, "running": 0, "succeeded": 250, "failed": 0, "cancelled": 0}
    assert [(job["position"], job["result"]["value"], job["attempts"]) for job in jobs] == [
        (n, n, 1) for n in range(250)
    ]
    assert [job["id"] for job in jobs[:100]] == [job["id"] for job in reply.json["jobs"]]
    assert service.job(jobs[7]["id"]) == jobs[7]


def test_overrides_and_wait_apply_to_the_whole_batch(service):
    reply = service.post("/v1/batches?wait=60&objective=makespan", {"problems": [SMALL] * 3})
    assert (reply.status, [job["result"]["value"] for job in reply.json["jobs"]]) == (200, [8.5] * 3)


def test_one_bad_problem_refuses_the_batch_and_is_pointed_at(service):
    newest = service.get("/v1/jobs?limit=1").json["jobs"]
    bad = {"processors": 1, "tasks": [{"id": "a", "duration": -1}]}
    refusal = service.post("/v1/batches", {"problems": [SMALL, bad]}).json
    assert (refusal["status"], refusal["position"], refusal["task"]) == (422, 1, "a")
    assert [job["id"] for job in service.get("/v1/jobs?limit=1").json["jobs"]] == [
        job["id"] for job in newest
    ]


def test_a_batch_must_have_the_right_shape(service):
    for body in ([SMALL], SMALL, {"problems": []}, {"problems": [7]}, {"problems": [SMALL], "seed": 1}):
        assert service.post("/v1/batches", body).status == 422


def test_a_repeated_batch_is_the_same_batch(service):
    first, again = (
        service.post("/v1/batches", {"problems": [SMALL]}, {"Idempotency-Key": "b"}) for _ in "12"
    )
    assert (again.json["id"], again.json["jobs"][0]["id"]) == (first.json["id"], first.json["jobs"][0]["id"])


def test_cancelling_a_batch_stops_running_and_queued_jobs(service):
    batch = service.post("/v1/batches", {"problems": [endless()] * 5}).json
    service.searching(batch["jobs"][0]["id"])
    ended = service.post(f"/v1/batches/{batch['id']}/cancel?wait=30").json
    assert ended["counts"]["cancelled"] == 5
    assert ended["jobs"][0]["result"]["search"]["stopped_by"] == "cancel"
    assert ended["jobs"][-1]["result"] is None
