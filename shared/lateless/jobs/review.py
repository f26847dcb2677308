"""Says in the log what is amiss with a Redis, as soon as it is met."""

import logging

import redis

from lateless.jobs.connection import Connection
from lateless.jobs.outages import ACL_LINE, outages

log = logging.getLogger("lateless.jobs")

_OLDEST_REDIS = 7


def review_server(connection: Connection) -> None:
    with outages(), connection.client() as client:
        try:
            info = client.info()
        except redis.ResponseError:
            info = {}  # Some hosted servers withhold INFO.
    if int(str(info.get("redis_version", _OLDEST_REDIS)).split(".")[0]) < _OLDEST_REDIS:
        log.error("lateless needs Redis %d or newer, and this is %s", _OLDEST_REDIS, info["redis_version"])
        return
    if info.get("maxmemory_policy", "noeviction") != "noeviction":
        log.warning("Redis may evict accepted jobs: set its maxmemory-policy to noeviction")
    if not info.get("aof_enabled", True):
        log.warning("A crash of Redis would lose accepted jobs: set appendonly yes and appendfsync always")
    if denied := connection.run("upkeep/permissions"):
        log.error(
            "The Redis user may not %s on lateless's keys and channels. These permissions are enough: %s",
            b", ".join(denied).decode(),
            ACL_LINE,
        )
