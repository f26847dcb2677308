"""Runs the commands and settings of docker-compose.yml as plain processes. No image is built."""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

from benchmarks.cluster import environment, until
from benchmarks.service.failover import free_port
from tests.support.service import SMALL, Api

ROOT = Path(__file__).parents[2]
DOCKERFILE = (ROOT / "Dockerfile").read_text()


def services(**replacements):
    text = re.sub(r"\$\{\w+:-(.*?)\}", r"\1", (ROOT / "docker-compose.yml").read_text())
    for old, new in replacements.items():
        assert old in text
        text = text.replace(old, new)
    return yaml.safe_load(text)["services"]


def env_of(service):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    settings = {name: value or "" for name, value in service.get("environment", {}).items()}
    return environment() | settings | {"PATH": path, "no_proxy": "*"}


def is_healthy(service):
    kind, *command = service["healthcheck"]["test"]
    return (
        subprocess.run(
            command, shell=kind == "CMD-SHELL", env=env_of(service), capture_output=True
        ).returncode
        == 0
    )


@pytest.mark.skipif(not shutil.which("redis-server"), reason="needs redis-server")
def test_the_commands_start_a_working_service(cluster):
    redis_port, port = free_port(), free_port()
    on_loopback = {"redis:6379": f"127.0.0.1:{redis_port}", "redis-cli": f"redis-cli -p {redis_port}"}
    redis, api, worker = services(**on_loopback, **{"0.0.0.0": "127.0.0.1", "8000": str(port)}).values()

    cluster.start([*redis["command"], "--bind", "127.0.0.1", "--port", str(redis_port)], cwd=cluster.folder)
    until(lambda: is_healthy(redis))
    assert not is_healthy(worker)
    for service in (api, worker, worker):
        cluster.start(service["command"], env_of(service))
    until(lambda: is_healthy(api) and is_healthy(worker), 240)

    gateway = Api(f"http://127.0.0.1:{port}")
    until(lambda: gateway.get("/readyz").json["workers"] == 2, 240)
    job = gateway.post("/v1/jobs?wait=60", SMALL, {"Host": "api:8000"}).json
    assert job["result"]["value"] == -1
    cluster.started[0].restart()
    assert gateway.ended(job["id"]) == job
    assert not any("accepted jobs" in part.log() for part in cluster.started)


def test_only_the_gateway_is_published_and_only_to_this_machine():
    assert {name: service["ports"] for name, service in services().items() if "ports" in service} == {
        "api": ["127.0.0.1:8000:8000"]
    }
    assert services()["redis"]["volumes"] == ["jobs:/data"]


def test_the_image_copies_what_exists_and_compiles_as_its_user(service):
    for line in re.findall(r"^COPY (.*) \S+$", DOCKERFILE, re.MULTILINE):
        assert all((ROOT / name).exists() for name in line.split())
    user, after = re.search(r"^USER (\S+)$(.*)", DOCKERFILE, re.MULTILINE | re.DOTALL).groups()
    assert user not in ("root", "0")
    (compiling,) = re.findall(r"^RUN (.*)$", after, re.MULTILINE)
    subprocess.run(shlex.split(compiling), env=env_of({}), check=True)
    assert json.loads(re.search(r"^CMD (.*)$", after, re.MULTILINE)[1])[:2] == ["lateless", "serve"]
