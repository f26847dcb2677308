"""A primary Redis with replicas on loopback, behind a name that moves or behind Sentinels."""

import socket
import threading
from contextlib import suppress
from typing import NamedTuple

import redis
from redis.backoff import NoBackoff
from redis.retry import Retry

from benchmarks.cluster import Cluster, Process, until
from lateless.hosting.embedded_redis import server_options
from lateless.jobs.connection import Connection

_HOST = "127.0.0.1"


def free_port() -> int:
    with socket.create_server((_HOST, 0)) as probe:
        return int(probe.getsockname()[1])


class Relay:
    """Stands for a DNS name: new connections go to `target`, and open ones stay where they are."""

    def __init__(self, target: int) -> None:
        self.target = target
        self._listener = socket.create_server((_HOST, 0))
        self.port = self._listener.getsockname()[1]
        threading.Thread(target=self._accept, daemon=True).start()

    def close(self) -> None:
        self._listener.shutdown(socket.SHUT_RDWR)
        self._listener.close()

    def passes(self, data: bytes) -> bool:
        """False breaks the connection that carries `data`."""
        return True

    def _accept(self) -> None:
        with suppress(OSError):
            while True:
                threading.Thread(target=self._connect, args=[self._listener.accept()[0]], daemon=True).start()

    def _connect(self, client: socket.socket) -> None:
        with suppress(OSError), client, socket.create_connection((_HOST, self.target)) as server:
            back = threading.Thread(target=self._copy, args=[server, client], daemon=True)
            back.start()
            self._copy(client, server)
            back.join()

    def _copy(self, source: socket.socket, sink: socket.socket) -> None:
        with suppress(OSError):
            sink.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            while (data := source.recv(2**16)) and self.passes(data):
                sink.sendall(data)
        for end in (source, sink):
            with suppress(OSError):
                end.shutdown(socket.SHUT_RDWR)


class Server(NamedTuple):
    process: Process
    port: int
    client: redis.Redis

    def replication(self) -> dict:
        try:
            return self.client.info("replication")
        except redis.RedisError:
            return {}

    def follow(self, primary: "Server | None") -> None:
        """None makes it a primary. Either holds after a restart too."""
        words = (_HOST, str(primary.port)) if primary else ("no", "one")
        self.process.command[-1] = " ".join(words)

        def obeys() -> bool:
            with suppress(redis.ConnectionError):  # It is starting, or loading its data.
                return bool(self.client.replicaof(*words))
            return False

        until(obeys, 60, "a Redis to start")


class Replicated:
    """The parts that `cluster` starts from now on reach the primary through `relay`."""

    def __init__(self, cluster: Cluster, replicas: int = 1) -> None:
        self._cluster = cluster
        # Bound, so that nobody else gets it, but not listening.
        dead = cluster.on_exit.enter_context(socket.socket())
        dead.bind((_HOST, 0))
        self._dead_port = dead.getsockname()[1]
        self.servers = [self._start_server() for _ in range(1 + replicas)]
        self.relay = Relay(self.servers[0].port)
        cluster.on_exit.callback(self.relay.close)
        self.lead_with(self.servers[0])
        self.await_replicas()
        self._use(f"redis://{_HOST}:{self.relay.port}/0")

    @property
    def replicas(self) -> list[Server]:
        return [server for server in self.servers if server is not self.primary]

    def lead_with(self, primary: Server, *, but: Server | None = None) -> None:
        """Makes it the primary of all but one, and moves the name."""
        self.primary = primary
        primary.follow(None)
        for server in self.replicas:
            if server is not but:
                server.follow(primary)
        self.relay.target = primary.port

    def await_replicas(self) -> None:
        for server in self.replicas:
            until(lambda: server.replication().get("master_link_status") == "up", 60, "a replica")  # noqa: B023

    def hand_over(self) -> None:
        """A planned failover. The old primary stays up as a replica, with all its connections."""
        old, new = self.primary, self.replicas[0]
        until(lambda: self._begin_failover(new), what="FAILOVER to be accepted")
        until(lambda: old.replication().get("master_failover_state") == "no-failover", what="FAILOVER")
        self.lead_with(new)

    def promote(self) -> Server:
        """Makes the replica that is furthest ahead the primary, as Sentinel would. Returns the old one."""
        old = self.primary
        for server in self.replicas:
            # Cut off first, or one that is behind now might get ahead before the promotion.
            server.client.replicaof(_HOST, self._dead_port)
        self.lead_with(
            max(self.replicas, key=lambda server: server.replication()["slave_repl_offset"]), but=old
        )
        return old

    def start_sentinel(self, password: str) -> redis.Redis:
        """From now on, parts reach the primary through it, and through one that is dead."""
        port, config = free_port(), self._cluster.folder / "sentinel.conf"
        config.write_text(
            f"bind {_HOST}\nport {port}\ndir {self._cluster.folder}\nrequirepass {password}\n"
            f"sentinel monitor jobs {_HOST} {self.primary.port} 1\n"
            "sentinel down-after-milliseconds jobs 2000\nsentinel failover-timeout jobs 4000\n"
        )
        self._cluster.start([self._cluster.redis_server, str(config), "--sentinel"])
        sentinel = redis.Redis(_HOST, port, password=password, protocol=2)

        def knows_the_replicas() -> bool:
            with suppress(redis.ConnectionError):
                return (
                    sum(found["master-link-status"] == "ok" for found in sentinel.sentinel_slaves("jobs")) > 0
                )
            return False

        until(knows_the_replicas, what="Sentinel")
        hosts = f"{_HOST}:{self._dead_port},{_HOST}:{port}"
        self._use(f"redis+sentinel://{hosts}/jobs/0?sentinel_password={password}")
        return sentinel

    def _begin_failover(self, new: Server) -> bool:
        # It is refused until the primary counts the replica as online.
        with suppress(redis.ResponseError):
            return bool(self.primary.client.execute_command("FAILOVER", "TO", _HOST, new.port))
        return False

    def _use(self, url: str) -> None:
        self._cluster.redis_url, self._cluster.connection = url, Connection(url)

    def _start_server(self) -> Server:
        port = free_port()
        (folder := self._cluster.folder / str(port)).mkdir()
        options = [*server_options(folder, folder / "socket"), "--bind", _HOST, "--port", str(port)]
        options += "--repl-diskless-sync-delay", "0", "--replicaof", "no one"
        process = self._cluster.start([self._cluster.redis_server, *options])
        return Server(
            process,
            port,
            redis.Redis(_HOST, port, protocol=2, socket_timeout=10, retry=Retry(NoBackoff(), 0)),
        )
