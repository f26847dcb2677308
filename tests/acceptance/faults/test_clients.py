"""Clients that stall, crowd or send what is no HTTP."""

import http.client
import json
import resource
import select
import socket
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from urllib.parse import urlsplit

import pytest

from benchmarks.cluster import peak_memory, until
from lateless.jobs.desk import Desk, Outcome
from tests.support.service import SMALL, Api

POST = b"POST /v1/jobs HTTP/1.1\r\nHost: localhost\r\nContent-Length: %d\r\n\r\n{"


@pytest.fixture
def connect(cluster):
    """Opens a connection to the gateway and sends some bytes."""
    _, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (most, most))
    cluster.start_redis()

    def connect(data):
        url = urlsplit(cluster.url)
        client = cluster.on_exit.enter_context(socket.create_connection((url.hostname, url.port), 60))
        client.sendall(data)
        return client

    return connect


def get(path):
    return f"GET {path} HTTP/1.1\r\nHost: localhost\r\n\r\n".encode()


def reply_to(client):
    response = http.client.HTTPResponse(client)
    response.begin()
    return response.status, response.headers["Content-Type"], json.load(response)


def with_large_result(cluster, megabytes):
    """A job's id. The result is many small values, which take the most memory."""
    id, desk = Api(cluster.url).submit(SMALL), Desk(cluster.redis_url, "worker", 60)
    desk.claim(id)
    count = megabytes * 100_000
    desk.settle([Outcome(id, 0, b"\xdd" + count.to_bytes(4) + b"\x81\xa2id\xa5hello" * count, b"\x80")])
    return id


@pytest.mark.parametrize(
    ("sent", "count", "ulimit"),
    [
        (b"GET /healthz HTTP/1.1\r\nHo", 1100, ""),
        (POST % 1000, 1100, ""),
        (POST % 10**6, 150, "-n 300"),
        (b"", 300, "-n 300"),
    ],
    ids=["half a header", "half a short body", "more long bodies than threads", "more than descriptors"],
)
def test_others_are_served_while_clients_stall(cluster, connect, sent, count, ulimit):
    gateway = cluster.start_gateway(ulimit, client_timeout=600)
    for _ in range(count):
        connect(sent)
    assert reply_to(connect(get("/healthz")))[0] == 200
    Api(cluster.url).submit(SMALL)
    assert "Traceback" not in gateway.log()


def test_clients_that_stall_or_trickle_are_dropped(cluster, connect):
    cluster.start_gateway(client_timeout=1)
    id = with_large_result(cluster, 10)
    deaf = connect(get(f"/v1/jobs/{id}"))
    beginnings = [b"GET / HTTP/1.1\r\nA: ", POST % 10_000, POST % 10**6]
    silent, trickling = ([connect(data) for data in beginnings] for _ in range(2))

    def all_answered():
        answered, _, _ = select.select(trickling, [], [], 0.1)
        for client in set(trickling) - set(answered):
            client.send(b" ")
        return len(answered) == len(trickling)

    until(all_answered)
    assert {reply_to(client)[:2] for client in silent + trickling} == {(408, "application/problem+json")}
    hang_up = select.poll()
    hang_up.register(deaf, select.POLLHUP)
    assert hang_up.poll(30_000)


def test_a_slow_but_steady_client_is_served(cluster, connect):
    cluster.start_gateway(client_timeout=1)
    body = json.dumps(SMALL).encode()[1:] + b" " * 100_000
    client = connect(POST % (1 + len(body)))
    for at in range(0, len(body), 10_000):
        time.sleep(0.15)
        client.sendall(body[at : at + 10_000])
    assert reply_to(client)[0] == 202


def test_requests_may_be_pipelined_or_come_in_bits(cluster, connect):
    cluster.start_gateway()
    client = connect(get("/healthz") * 2 + get("/healthz")[:-3])
    time.sleep(0.1)
    client.sendall(b"\n\r\n")
    client.shutdown(socket.SHUT_WR)
    assert client.makefile("rb").read().count(b"200 OK") == 3


@pytest.mark.parametrize(("ulimit", "count"), [("-n 1024", 1100), ("-v 1048576", 300)])
def test_waiting_clients_past_the_systems_limits_are_answered_at_once(cluster, connect, ulimit, count):
    gateway = cluster.start_gateway(ulimit)
    api = Api(cluster.url)
    id, family = api.submit(SMALL), gateway.family()
    clients = [connect(get(f"/v1/jobs/{id}?wait=60")) for _ in range(count)]
    assert reply_to(clients.pop())[2]["state"] == "queued"
    api.post(f"/v1/jobs/{id}/cancel")
    assert {reply_to(client)[2]["state"] for client in clients} == {"queued", "cancelled"}
    assert (gateway.family(), "Traceback" in gateway.log()) == (family, False)


def test_memory_does_not_grow_with_concurrency(cluster, connect):
    gateway = cluster.start_gateway(api_memory_bytes=10**7)
    api, id = Api(cluster.url), with_large_result(cluster, 2)
    problem = {"processors": 2, "tasks": [{"id": n, "duration": 1, "meta": "x" * 400} for n in range(5000)]}
    body = json.dumps(problem).encode()

    def post_and_read(_):
        assert api.post("/v1/jobs?wait=1", body).status == 202
        with suppress(OSError):
            connect(get(f"/v1/jobs/{id}"))  # It never reads.
        assert api.get(f"/v1/jobs/{id}").status == 200

    post_and_read(0)
    alone = max(map(peak_memory, gateway.family()))
    with ThreadPoolExecutor(20) as pool:
        list(pool.map(post_and_read, range(20)))
    # Keeping only the bodies, or only the unread answers, would take 45 MiB more.
    assert max(map(peak_memory, gateway.family())) - alone < 25 * 2**20


@pytest.mark.parametrize(
    ("sent", "status"),
    [
        (get("/" + "a" * 5000), 414),
        (get("/" + "a" * 100_000), 414),
        (get("/")[:-2] + b"A: " + b"a" * 9000 + b"\r\n\r\n", 431),
        (get("/")[:-2] + b"A: a\r\n" * 20_000 + b"\r\n", 431),
        (get("/")[:-2] + b"<b>: 1\r\n\r\n", 400),
        (b"\x16\x03\x01\xff\r\n\r\n", 400),
        (get("/")[:-2] + b"Expect: miracles\r\n\r\n", 417),
    ],
    ids=lambda value: value if isinstance(value, int) else "",
)
def test_what_is_no_request_gets_problem_details(service, sent, status):
    url = urlsplit(service.url)
    with socket.create_connection((url.hostname, url.port), 60) as client:
        client.sendall(sent)
        found, media_type, details = reply_to(client)
    assert (found, media_type, details["status"]) == (status, "application/problem+json", status)
