"""The real service as processes on loopback, for the benchmarks and the tests."""

import os
import re
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Self, TypeVar

from lateless.hosting.embedded_redis import server_options
from lateless.hosting.redis_program import redis_program
from lateless.jobs.connection import Connection
from lateless.jobs.outages import StoreUnavailable
from lateless.jobs.statistics import Statistics, read_statistics
from lateless.settings import load_settings

T = TypeVar("T")

LATELESS = (sys.executable, "-m", "lateless")
# A worker's first start ever compiles the kernels.
STARTING_SECONDS = 240


def until(condition: Callable[[], T | None], seconds: float = 30, what: str = "") -> T:
    """The first true value of `condition`."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"waited {seconds} s for {what or condition}")
        time.sleep(0.02)
    return value


def environment(**settings: object) -> dict[str, str]:
    """This process's environment, with no LATELESS_* setting but the cache, the server and those given."""
    dropped = re.compile("LATELESS_(?!CACHE|REDIS_SERVER)")
    kept = {name: value for name, value in os.environ.items() if not dropped.match(name)}
    return kept | {f"LATELESS_{name.upper()}": str(value) for name, value in settings.items()}


def processes() -> list[tuple[int, int, int, str]]:
    """The id, parent, session and command line of every live process."""
    found = []
    for folder in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            state, parent, _, session = (folder / "stat").read_text().rpartition(")")[2].split()[:4]
            if state != "Z":
                command = (folder / "cmdline").read_bytes().decode(errors="replace").replace("\0", " ")
                found.append((int(folder.name), int(parent), int(session), command))
    return found


class Process:
    """A command in a session of its own, by which all its descendants can be found."""

    def __init__(self, command: Sequence[str], env: Mapping[str, str], log: Path, **options: Any) -> None:
        self.command, self.env, self._log, self._options = list(command), env, log, options
        self.start()

    def start(self) -> None:
        with self._log.open("ab") as log:
            self._log_start = log.tell()
            self.popen = subprocess.Popen(
                self.command, env=self.env, stdout=log, stderr=log, start_new_session=True, **self._options
            )

    def log(self) -> str:
        """What it has written since its last start."""
        return self._log.read_bytes()[self._log_start :].decode(errors="replace")

    def logged(self, pattern: str) -> re.Match[str]:
        def look() -> re.Match[str] | None:
            exited = self.popen.poll() is not None
            if not (found := re.search(pattern, self.log())) and exited:
                raise RuntimeError(f"{self.command} exited:\n{self.log()}")
            return found

        return until(look, STARTING_SECONDS, f"{pattern!r} in {self._log}")

    def family(self, containing: str = "") -> list[int]:
        """It and its descendants, parents first."""
        found = {
            pid: up
            for pid, up, session, line in processes()
            if session == self.popen.pid and containing in line
        }
        return sorted(found, key=lambda pid: found[pid] in found)

    def signal_group(self, number: int) -> None:
        os.killpg(self.popen.pid, number)

    def kill(self) -> None:
        with suppress(ProcessLookupError):
            self.signal_group(signal.SIGKILL)
        self.popen.wait()
        until(lambda: not self.family(), what=f"the end of all that {self.command} started")

    def restart(self) -> None:
        self.kill()
        self.start()


class Cluster:
    """Starts parts on request, and kills them all when it is left. Settings are keywords: `max_tasks=5`."""

    def __init__(self, **settings: object) -> None:
        # Not under pytest's folder, whose paths are too long for a socket.
        self._folder = TemporaryDirectory(prefix="lateless-")
        self.folder = Path(self._folder.name)
        self.redis_server = redis_program(load_settings().redis_server)
        self.redis_url = f"unix://{self.folder}/socket"
        self.settings = settings
        self.url = ""
        self.started: list[Process] = []
        self.on_exit = ExitStack()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for process in reversed(self.started):
            process.kill()
        self.on_exit.close()
        self._folder.cleanup()

    def start(self, command: Sequence[str], env: Mapping[str, str] | None = None, **options: Any) -> Process:
        log = self.folder / f"{len(self.started)}.log"
        self.started.append(Process(command, env or environment(), log, **options))
        return self.started[-1]

    def start_redis(self, *options: str, url: str | None = None) -> Process:
        """With the embedded server's settings, then `options`. `url` is how the other parts reach it."""
        redis = self.start(
            [self.redis_server, *server_options(self.folder, self.folder / "socket"), *options]
        )
        self.redis_url = url or self.redis_url
        self.connection = Connection(self.redis_url)
        until(self.statistics, what="Redis")
        return redis

    def start_gateway(self, ulimit: str = "", **settings: object) -> Process:
        """`ulimit` are arguments of the shell's command, such as "-n 1024"."""
        prefix = ["sh", "-c", f'ulimit {ulimit} && exec "$@"', "sh"] if ulimit else []
        return self._listen([*prefix, *LATELESS, "api"], self.environment(settings))

    def start_worker(self, concurrency: int = 1, *, wait: bool = True, **settings: object) -> Process:
        worker = self.start([*LATELESS, "worker", f"--concurrency={concurrency}"], self.environment(settings))
        if wait:
            worker.logged("Taking up to")
        return worker

    def serve(self, workers: int = 1, **settings: object) -> Process:
        """`lateless serve`, on its embedded Redis unless `redis_url` is given."""
        command = [*LATELESS, "serve", f"--workers={workers}"]
        command += [] if "redis_url" in settings else [f"--data-dir={self.folder}/data"]
        service = self._listen(command, environment(**self.settings | settings))
        if workers:
            service.logged("Taking up to")
        return service

    def statistics(self) -> Statistics | None:
        try:
            return read_statistics(self.connection)
        except StoreUnavailable:
            return None

    def environment(self, settings: dict[str, object]) -> dict[str, str]:
        return environment(**{"redis_url": self.redis_url} | self.settings | settings)

    def _listen(self, command: list[str], env: dict[str, str]) -> Process:
        process = self.start([*command, "--port=0"], env)
        self.url, port = process.logged(r"Listening on (http://127\.0\.0\.1:(\d+))").groups()
        process.command[-1] = f"--port={port}"  # A restart comes back at the same address.
        return process


def peak_memory(pid: int) -> int:
    """The most bytes that a process has had resident."""
    return int(Path(f"/proc/{pid}/status").read_text().partition("VmHWM:")[2].split()[0]) * 1024
