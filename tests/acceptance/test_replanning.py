"""The wider model through the service: its parameters, `?baseline=`, and workers that do not know it."""

import gzip
import io
import json
import subprocess
import sys
import tarfile
from pathlib import Path

import pytest

from benchmarks.cluster import until
from tests.support.data import DATA, needs_data, outside_faults
from tests.support.service import SMALL, Api, endless

RELEASE = "d73b3a0"
FAMILIES = ["job-shop", "flexible-job-shop", "projects", "setups", "weighted-tardiness", "tardiness-setups"]
FILES = [
    *(f"data/classics/{family}.jsonl.gz" for family in [*FAMILIES, "transfers"]),
    "suites/plants.jsonl.gz",
]


def test_the_rules_may_come_as_parameters(service):
    tasks = [{"id": name, "duration": "1d", "uses": {"crew": 1}} for name in "ab"]
    problem = {"processors": 2, "start": "2027-03-22", "tasks": tasks}
    query = (
        "?wait=60&calendar=mon-fri+08:00-16:00&day_length=4h&resource=crew=1&resource=van&holidays=DE"
        "&now=2027-03-25&off=2027-03-25&off=2027-03-30"
    )
    job = service.post(f"/v1/jobs{query}", problem).json
    batch = service.post(f"/v1/batches{query}", {"problems": [problem]}).json
    for result in (job["result"], batch["jobs"][0]["result"]):
        # Good Friday and Easter Monday lie between the two days off.
        assert sorted(row["start"][:16] for row in result["schedule"]) == [
            "2027-03-31T08:00",
            "2027-03-31T12:00",
        ]
    described = service.get("/openapi.json").json["components"]["parameters"]
    assert {"calendar", "holidays", "off", "day_length", "resource", "now", "freeze", "baseline"} <= set(
        described
    )


def test_now_is_the_moment_of_submission(service):
    problem = {"processors": 1, "start": "2020-01-01", "tasks": [{"id": "a", "duration": "1h"}]}
    id = service.submit(problem, "?now=now")
    assert service.get(f"/v1/jobs/{id}/problem").json["now"] != "now"


def test_a_baseline_is_copied_from_one_of_the_callers_own_jobs(cluster):
    cluster.serve(api_keys="ann,bob")
    ann, bob = Api(cluster.url, "ann"), Api(cluster.url, "bob")
    until(lambda: ann.get("/readyz").status == 200)
    monday = ann.post("/v1/jobs?wait=60", SMALL).json
    blocker, waiting = ann.submit(endless()), ann.submit(SMALL)
    rush = SMALL | {"tasks": [*SMALL["tasks"], {"id": "rush", "duration": 1, "due": 1}]}
    path, once = f"/v1/jobs?baseline={monday['id']}&freeze=1", {"Idempotency-Key": "tuesday"}
    tuesday = ann.post(path, rush, once).json["id"]
    batch = ann.post(f"/v1/batches?baseline={monday['id']}", {"problems": [SMALL, rush]}).json["id"]
    assert ann.post(f"/v1/jobs?baseline={waiting}", rush).status == 409
    foreign = bob.post(path, rush).json

    ann.request("DELETE", f"/v1/jobs/{monday['id']}")
    assert ann.post(path, rush).json == foreign
    assert (foreign["status"], foreign["field"]) == (422, "baseline")
    assert ann.post(path, rush, once).json["id"] == tuesday
    ann.request("DELETE", f"/v1/jobs/{blocker}")
    result = ann.job(tuesday, wait=60)["result"]
    assert (result["changes"]["added"], result["schedule"][0]) == (["rush"], monday["result"]["schedule"][0])
    same, _ = ann.get(f"/v1/batches/{batch}?wait=60").json["jobs"]
    assert same["result"]["schedule"] == monday["result"]["schedule"]


@needs_data
@pytest.mark.parametrize("file", FILES)
def test_the_fields_benchmarks_go_through_the_service(service, file):
    with gzip.open(DATA / file) as lines:
        case = json.loads(next(lines))
    problem = case["problem"]
    alone = service.post("/v1/jobs?wait=60&time_limit=0.2", problem).json
    (batched,) = service.post("/v1/batches?wait=60&time_limit=0", {"problems": [problem]}).json["jobs"]
    for result in (alone["result"], batched["result"]):
        assert not list(outside_faults(problem, result))
        assert result["lower_bound"] <= case["upper"]


@needs_data
@pytest.mark.parametrize("file", ["data/classics/projects.jsonl.gz", "suites/plants.jsonl.gz"])
def test_their_checkpoints_are_valid_too(service, file):
    with gzip.open(DATA / file) as lines:
        cases = (case for case in map(json.loads, lines) if len(case["problem"]["tasks"]) >= 120)
        problem = next(cases)["problem"]
    id = service.submit(problem, "?time_limit=60")
    service.searching(id)
    best = service.get(f"/v1/jobs/{id}/result").json
    service.request("DELETE", f"/v1/jobs/{id}")
    assert (best["search"]["stopped_by"], list(outside_faults(problem, best))) == ("running", [])


def with_task(**fields):
    return SMALL | {"tasks": [SMALL["tasks"][0], SMALL["tasks"][1] | fields]}


WIDER = {
    "calendar": SMALL | {"calendar": {"off": [[1, 2]]}},
    "processors": SMALL | {"processors": "unlimited"},
    "resources": SMALL | {"resources": [{"id": "crew"}]},
    "setups": SMALL | {"setups": [{"default": 1}]},
    "now": SMALL | {"now": 1},
    "baseline": SMALL | {"baseline": []},
    "objective": SMALL | {"objective": "late_tasks"},
    "tie_break": SMALL | {"options": {"tie_break": "none"}},
    "after": with_task(after=[{"task": "fetch", "lag": 1}]),
    "durations": with_task(duration=None, durations={"0": 1}),
    "family": with_task(family="oak"),
    "pause": with_task(pause=False),
    "done": with_task(done=0.5),
    "fixed": with_task(after=[], fixed={"start": 9, "processor": 0}),
}


def test_a_worker_of_the_first_release_fails_a_job_with_later_fields_and_names_them(cluster):
    root = Path(__file__).parents[2]
    archive = subprocess.run(["git", "archive", RELEASE, "shared", "worker"], cwd=root, capture_output=True)
    if archive.returncode:
        pytest.skip(f"commit {RELEASE} is not in this checkout")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(cluster.folder, filter="data")
    cluster.start_redis()
    cluster.start_gateway()
    environment = cluster.environment({}) | {"PYTHONPATH": f"{cluster.folder}/shared:{cluster.folder}/worker"}
    cluster.start(
        [sys.executable, "-P", "-m", "lateless_worker", "--concurrency=1", "--one-call"], environment
    )
    api = Api(cluster.url)
    for field, problem in WIDER.items():
        job = api.ended(api.submit(problem))
        assert (job["state"], job["attempts"], job["result"]) == ("failed", 1, None), field
        assert field in job["error"]["detail"]
    assert api.post("/v1/jobs?wait=80&algorithm=els-nd", SMALL).json["result"]["value"] == -1
