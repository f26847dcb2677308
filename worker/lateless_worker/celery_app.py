"""The Celery worker that runs in each solving process."""

import logging
import os
from collections.abc import Callable
from typing import Any
from urllib.parse import parse_qsl, quote, urlencode, urlsplit

import redis
from celery import Celery, Task
from celery.worker import WorkController
from kombu import Queue

from lateless.jobs.connection import QUEUE


def create_app(redis_url: str) -> Celery:
    app = Celery("lateless", broker=broker_url(redis_url))
    app.conf.update(
        task_serializer="msgpack",
        accept_content=["msgpack"],
        task_ignore_result=True,
        # Declaring a queue is a write, which a full Redis would refuse.
        task_queues=[Queue(QUEUE, no_declare=True)],
        task_default_queue=QUEUE,
        worker_enable_remote_control=False,
        # The crew replaces a worker that has lost its connection.
        broker_connection_retry=False,
        broker_connection_retry_on_startup=False,
        broker_transport_options={
            # Leases and the sweep do the work of acknowledgements, and of their visibility timeout.
            "ack_emulation": False,
            "priority_steps": [0],
            "socket_timeout": 10,
            "socket_connect_timeout": 2,
            "socket_keepalive": True,
            "health_check_interval": 5,
        },
    )
    return app


def broker_url(redis_url: str) -> str:
    """The primary's URL, which is in the form of redis-py, in the form of Celery."""
    url = urlsplit(redis_url)
    given = dict(parse_qsl(url.query))
    query: dict[str, Any] = {name: value for name, value in given.items() if name.startswith("ssl_")}
    database = given.get("db") or ("" if url.scheme == "unix" else url.path.strip("/")) or "0"
    if "password" in given and not url.password:
        user = url.username or quote(given.get("username", ""), safe="")
        host = url.netloc.rpartition("@")[2]
        url = url._replace(netloc=f"{user}:{quote(given['password'], safe='')}@{host}")
    if url.scheme == "unix":
        return f"redis+socket://{url.netloc}{url.path}?virtual_host={database}"
    if url.scheme == "rediss":
        # Left alone, Celery would accept any certificate.
        query.setdefault("ssl_cert_reqs", "required")
    return url._replace(path=f"/{database}", query=urlencode(query)).geturl()


def _without_traceback_of_redis(record: logging.LogRecord) -> bool:
    """A primary that steps down refuses the wait for a message. That is no crash."""
    if record.exc_info and isinstance(error := record.exc_info[1], redis.RedisError):
        record.msg, record.args, record.exc_info = "Redis gives no messages: %s", (error,), None
        record.levelno, record.levelname = logging.WARNING, "WARNING"
    return True


def consume(redis_url: str, name: str, take: Callable[[str], None]) -> None:
    """Takes messages until the connection to Redis is lost."""
    for variable in [variable for variable in os.environ if variable.startswith("CELERY_")]:
        del os.environ[variable]  # Another application's broker would override ours.
    # The crew reports a lost connection, once and in plain words.
    logging.getLogger("celery.worker.consumer.consumer").addFilter(
        lambda record: "broker_connection_retry" not in record.getMessage()
    )
    logging.getLogger("celery.worker").addFilter(_without_traceback_of_redis)
    app = create_app(redis_url)

    @app.task(name="lateless.run", bind=True)
    def run(task: Task) -> None:
        take(task.request.id)

    # The solo pool solves in this process, and fetches no message while it does.
    WorkController(
        app, hostname=name, pool_cls="solo", without_gossip=True, without_mingle=True, without_heartbeat=True
    ).start()
