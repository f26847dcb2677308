import shutil
import subprocess

import pytest

from benchmarks.service.failover import free_port
from tests.support.service import SMALL, Api


def test_a_key_sees_only_its_own_jobs(cluster):
    cluster.start_redis()
    gateway = cluster.start_gateway(api_keys="key-of-ann,key-of-bob", log_level="debug")
    ann, bob = Api(cluster.url, "key-of-ann"), Api(cluster.url, "key-of-bob")
    id, batch = ann.submit(SMALL), ann.post("/v1/batches", {"problems": [SMALL]}).json["id"]
    calls = [("GET", f"/v1/jobs/{id}{route}") for route in ("", "/problem", "/schedule.csv", "/gantt.svg")]
    calls += [("POST", f"/v1/jobs/{id}/cancel"), ("DELETE", f"/v1/jobs/{id}")]
    calls += [("GET", f"/v1/batches/{batch}"), ("POST", f"/v1/batches/{batch}/cancel")]

    assert {bob.request(*call).status for call in calls} == {404}
    assert bob.get("/v1/jobs").json["jobs"] == []
    for stranger in (Api(cluster.url), Api(cluster.url, "key-of-eve")):
        replies = [stranger.request(*call) for call in [*calls, ("POST", "/v1/jobs"), ("GET", "/metrics")]]
        assert {(reply.status, reply.headers["WWW-Authenticate"]) for reply in replies} == {(401, "Bearer")}
        assert {stranger.get(path).status for path in ("/healthz", "/readyz", "/openapi.json")} == {200}
    assert [job["state"] for job in ann.get("/v1/jobs").json["jobs"]] == ["queued", "queued"]

    assert "key-of" not in gateway.log()
    assert not any(b"key-of" in path.read_bytes() for path in cluster.folder.rglob("*.aof"))


def test_ids_cannot_be_guessed(service):
    ids = [int(job["id"], 16) for job in service.post("/v1/batches", {"problems": [SMALL] * 64}).json["jobs"]]
    assert all(0 < sum(id >> bit & 1 for id in ids) < 64 for bit in range(128))


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "rebound.example"},
        {"Host": "localhost.rebound.example:8000"},
        {"Origin": "https://other.example"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "image"},
    ],
)
def test_a_page_from_another_site_cannot_use_a_service_without_keys(service, headers):
    assert service.post("/v1/jobs", SMALL, headers).status == service.get("/v1/jobs", headers).status == 403


def test_the_services_own_page_can(service):
    assert (
        service.post("/v1/jobs", SMALL, {"Origin": service.url, "Sec-Fetch-Site": "same-origin"}).status
        == 202
    )
    assert service.get("/v1/jobs", {"Host": "localhost:8000"}).status == 200
    assert (
        service.get("/v1/jobs", {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "document"}).status == 200
    )


def test_a_redis_password_works_and_reaches_no_log(cluster):
    port = free_port()
    options = ["--port", str(port), "--bind", "127.0.0.1", "--requirepass", "s3cr@t/word"]
    cluster.start_redis(*options, url=f"redis://:s3cr%40t%2Fword@127.0.0.1:{port}/3")
    parts = []
    for url in (cluster.redis_url, f"unix://{cluster.folder}/socket?password=s3cr%40t%2Fword"):
        parts.append(cluster.serve(redis_url=url, log_level="debug"))
        assert Api(cluster.url).post("/v1/jobs?wait=60", SMALL).json["state"] == "succeeded"

    parts.append(cluster.start_gateway(redis_url=f"redis://:s3cr-wrong@127.0.0.1:{port}/3"))
    reply = Api(cluster.url).post("/v1/jobs", SMALL)
    assert (reply.status, "password" in reply.json["detail"]) == (503, True)
    parts[-1].logged("password")
    assert "s3cr" not in reply.json["detail"] + "".join(part.log() for part in parts)


@pytest.mark.skipif(
    not (shutil.which("redis-server") and shutil.which("openssl")), reason="needs redis-server and openssl"
)
def test_rediss_works_and_checks_the_certificate(cluster):
    certificate, key, port = cluster.folder / "cert.pem", cluster.folder / "key.pem", free_port()
    request = (
        "openssl req -x509 -newkey rsa:2048 -nodes -days 1 -subj /CN=test -addext subjectAltName=IP:127.0.0.1"
    )
    subprocess.run([*request.split(), "-out", certificate, "-keyout", key], check=True, capture_output=True)
    options = f"--bind 127.0.0.1 --tls-port {port} --tls-auth-clients no"
    options += f" --tls-cert-file {certificate} --tls-key-file {key}"
    cluster.redis_server = "redis-server"
    cluster.start_redis(*options.split(), url=f"rediss://127.0.0.1:{port}/0?ssl_ca_certs={certificate}")
    cluster.serve(redis_url=cluster.redis_url)
    assert Api(cluster.url).post("/v1/jobs?wait=60", SMALL).json["state"] == "succeeded"

    cluster.start_gateway(redis_url=f"rediss://127.0.0.1:{port}/0")
    assert Api(cluster.url).get("/readyz").status == 503
