import socket
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from datetime import datetime, timedelta
from urllib.parse import urlsplit
from zoneinfo import ZoneInfo

import numpy as np
import pytest

import lateless
from lateless.client import JobCancelled, JobNotFound, ServiceError, ServiceUnavailable, WaitTimeout
from tests.support.service import SMALL, endless


@pytest.fixture
def client(service):
    with lateless.Client(service.url) as client:
        yield client


def test_a_dict_or_a_problem_gives_the_result_of_solving_here(client):
    here = lateless.solve(SMALL, objective="makespan", algorithm="greedy")
    for problem in (SMALL, lateless.Problem.from_dict(SMALL)):
        job = client.submit(problem, name="é/&?", objective="makespan", algorithm="greedy")
        result = job.wait()
        assert (result.schedule, result.value, result.search.algorithm) == (here.schedule, 8.5, "greedy")
        assert (job.state, job.name, job.attempts) == ("succeeded", "é/&?", 1)
        assert job.submitted_at <= job.started_at <= job.finished_at


def test_the_readers_warnings_reach_the_result(client):
    problem = lateless.formats.parse(b"task,duration,colour\na,1,red\n", name="a.csv", processors=1)
    assert client.submit(problem).wait().warnings == list(problem.warnings) != []
    assert client.submit_batch([SMALL, problem]).wait()[1].warnings == list(problem.warnings)


def test_numpy_numbers_are_sent_as_plain_ones(client):
    problem = {"processors": np.int64(1), "tasks": [{"id": "a", "duration": np.float32(1.5)}]}
    assert client.submit(problem).wait().value == 1.5


def test_dates_keep_their_time_zone(client):
    start = datetime(2027, 3, 28, 1, tzinfo=ZoneInfo("Europe/Berlin"))
    problem = {"processors": 1, "tasks": [{"id": "a", "duration": timedelta(hours=2), "release": start}]}
    assert (
        client.submit(problem, start=start).wait().schedule == lateless.solve(problem, start=start).schedule
    )


def test_progress_then_cancel_gives_the_best_schedule(client):
    job, seen = client.submit(endless()), []
    result = job.wait(60, on_progress=lambda progress: (seen.append(progress), job.cancel()))
    assert (job.state, result.search.stopped_by) == ("cancelled", "cancel")
    assert result.value <= seen[0].value


def test_a_batch_gives_results_in_order(client):
    problems = [{"processors": 1, "tasks": [{"id": 0, "duration": n}]} for n in range(1100)]
    batch, counts = client.submit_batch(problems), []
    assert [result.value for result in batch.wait(on_progress=counts.append)] == list(range(1100))
    assert counts[-1]["succeeded"] == client.batch(batch.id).counts["succeeded"] == 1100
    assert next(client.jobs("succeeded")).wait().value == 1099


def test_threads_may_share_a_client(client):
    with ThreadPoolExecutor(8) as pool:
        problems = [{"processors": 1, "tasks": [{"id": 0, "duration": n}]} for n in range(40)]
        assert list(pool.map(lambda problem: client.submit(problem).wait().value, problems)) == list(
            range(40)
        )


def test_errors_are_those_of_the_library(client):
    with pytest.raises(lateless.InvalidProblem) as caught:
        client.submit({"processors": 1, "tasks": [{"id": "a", "duration": -1}]})
    assert (caught.value.task, caught.value.field) == ("a", "duration")
    with pytest.raises(lateless.InvalidProblem, match=r"lateless\.read"):
        client.submit("plan.json")
    for id in ("a/b?c", "", "none"):
        with pytest.raises(JobNotFound):
            client.job(id)


def test_a_key_of_ones_own_gives_the_same_job_again(client):
    assert len({client.submit(SMALL, idempotency_key="week 9").id for _ in range(2)}) == 1
    with pytest.raises(lateless.LatelessError, match="Idempotency-Key"):
        client.submit(SMALL, idempotency_key="week 9", processors=1)
    with pytest.raises(lateless.LatelessError, match="ASCII"):
        client.submit(SMALL, idempotency_key="неделя\n")


def test_a_mistaken_address_is_not_taken_for_a_missing_job(client, service):
    for id in ("", "a/b", "\udcff"):
        with pytest.raises(JobNotFound):
            client.job(id)
    with pytest.raises(ServiceError, match="address") as raised:
        lateless.Client(f"{service.url}/v1").job(client.submit(SMALL, name="caf\udce9.csv").id)
    assert not isinstance(raised.value, JobNotFound)


def test_a_batch_is_a_list(client):
    with pytest.raises(lateless.InvalidProblem, match="list of problems"):
        client.submit_batch(SMALL)


def test_it_says_when_no_worker_is_alive_or_the_key_is_wrong(cluster, caplog):
    cluster.start_redis()
    cluster.start_gateway(api_keys="sesame", max_body_bytes=1000)
    with pytest.raises(ServiceError, match="LATELESS_API_KEY"):
        lateless.Client(cluster.url, "wrong").submit(SMALL)
    client = lateless.Client(cluster.url, "sesame")
    with pytest.raises(lateless.LimitExceeded):
        client.submit({"processors": 1, "tasks": [{"id": 1, "duration": 1, "meta": "x" * 10**7}]})
    job = client.submit(SMALL)
    with pytest.raises(WaitTimeout, match="No worker is alive"):
        job.wait(timeout=3.2)
    with pytest.raises(JobCancelled):
        job.cancel().wait()
    job.delete()
    assert list(client.jobs()) == []


def test_an_address_where_nothing_listens_is_named():
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{silent.getsockname()[1]}"
        with pytest.raises(ServiceUnavailable, match=url):
            lateless.Client(url, retry_seconds=0.1).submit(SMALL)


def test_a_submission_whose_answer_is_lost_makes_one_job(service):
    def pump(source, sink):
        with suppress(OSError):
            while data := source.recv(65536):
                sink.sendall(data)

    def relay(listener):
        for lose_the_answer in (True, True, False):
            with (
                listener.accept()[0] as near,
                socket.create_connection(("127.0.0.1", urlsplit(service.url).port)) as far,
            ):
                threading.Thread(target=pump, args=(near, far), daemon=True).start()
                if lose_the_answer:
                    far.recv(1)
                    near.shutdown(socket.SHUT_RDWR)
                else:
                    pump(far, near)

    with socket.create_server(("127.0.0.1", 0)) as listener:
        threading.Thread(target=relay, args=(listener,), daemon=True).start()
        job = lateless.Client(f"127.0.0.1:{listener.getsockname()[1]}").submit(SMALL, name="sent thrice")
    assert [
        found["id"] for found in service.get("/v1/jobs").json["jobs"] if found["name"] == "sent thrice"
    ] == [job.id]
