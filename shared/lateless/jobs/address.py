"""Where the primary Redis is: at LATELESS_REDIS_URL, or where the Sentinels of that URL say."""

from typing import Any
from urllib.parse import parse_qsl, quote, unquote, urlencode, urlsplit

import redis
from redis.backoff import NoBackoff
from redis.retry import Retry

from lateless.jobs.outages import Disconnected, StoreUnavailable, outages

# Short enough for the gateway to answer 503 within two seconds.
QUICK_SECONDS = 1.5
_SENTINEL_SECONDS = 0.4
_SENTINEL_PORT = 26379


def link_options(url: str, timeout: float) -> dict[str, Any]:
    """A link never retries: callers know what is safe to repeat."""
    return {
        "socket_timeout": timeout,
        "socket_connect_timeout": min(timeout, QUICK_SECONDS),
        **({} if url.startswith("unix:") else {"socket_keepalive": True}),
        **redis.connection.parse_url(url),
        "protocol": 2,
        "retry": Retry(NoBackoff(), 0),
    }


def new_link(url: str, timeout: float) -> redis.Connection:
    options = link_options(url, timeout)
    options.pop("max_connections", None)  # A URL may set it, for a pool.
    return options.pop("connection_class", redis.Connection)(**options)


def ask_once(url: str, timeout: float, *words: str) -> Any:
    """One command, on a connection of its own."""
    link = new_link(url, timeout)
    try:
        link.send_command(*words)
        return link.read_response()
    finally:
        link.disconnect()


class Address:
    def __init__(self, url: str) -> None:
        self._given = urlsplit(url)
        self._scheme, _, through_sentinels = self._given.scheme.partition("+")
        self._known = "" if through_sentinels else url
        self._in_doubt = True
        self._sentinels = self._sentinel_urls() if through_sentinels else []
        self.can_move = self._scheme != "unix"

    def url(self) -> str:
        """A plain URL of the primary."""
        if self._sentinels and (self._in_doubt or not self._known):
            self._in_doubt = False
            try:
                self._known = self._ask_sentinels()
            except StoreUnavailable:
                if not self._known:  # Else the last primary may well be serving still.
                    raise
        return self._known

    def doubt(self) -> None:
        self._in_doubt = True

    def _sentinel_urls(self) -> list[str]:
        given = dict(parse_qsl(self._given.query))
        user, password = (
            quote(given.get(f"sentinel_{part}", ""), safe="") for part in ("username", "password")
        )
        query = urlencode({name: value for name, value in given.items() if name.startswith("ssl_")})
        hosts = self._given.netloc.rpartition("@")[2].split(",")
        hosts = [host if urlsplit(f"//{host}").port else f"{host}:{_SENTINEL_PORT}" for host in hosts]
        return [f"{self._scheme}://{user}:{password}@{host}?{query}" for host in hosts]

    def _ask_sentinels(self) -> str:
        name, _, database = self._given.path.strip("/").partition("/")
        fault = "No Sentinel in LATELESS_REDIS_URL answers"
        for sentinel in self._sentinels:
            try:
                with outages():
                    found = ask_once(
                        sentinel, _SENTINEL_SECONDS, "SENTINEL", "GET-MASTER-ADDR-BY-NAME", unquote(name)
                    )
            except (StoreUnavailable, redis.ResponseError) as error:
                if isinstance(error.__cause__, redis.AuthenticationError):
                    fault = "A Sentinel refuses the sentinel_password in LATELESS_REDIS_URL"
                elif isinstance(error, redis.ResponseError):
                    fault = "A server in LATELESS_REDIS_URL is no Sentinel"
                continue
            if found:
                self._sentinels = [sentinel, *(other for other in self._sentinels if other != sentinel)]
                return self._primary_url(found[0].decode(), int(found[1]), database)
            fault = f'The Sentinels know no primary called "{unquote(name)}"'
        raise Disconnected(fault)

    def _primary_url(self, host: str, port: int, database: str) -> str:
        user, at, _ = self._given.netloc.rpartition("@")
        query = urlencode(
            [pair for pair in parse_qsl(self._given.query) if not pair[0].startswith("sentinel_")]
        )
        return f"{self._scheme}://{user}{at}{f'[{host}]' if ':' in host else host}:{port}/{database}?{query}"
