"""The command lines of the gateway and the worker, and the socket on which the gateway listens."""

import errno
import ipaddress
import os
import socket
import sys

from lateless.errors import LatelessError
from lateless.settings import InvalidSetting, Settings

# -P keeps the current folder off the import path.
_PYTHON = (sys.executable, "-P", "-m")


def require_unix() -> None:
    if not hasattr(os, "fork"):
        raise LatelessError(
            "The service runs on Linux and macOS, or in WSL or Docker. Here, use `lateless solve`, or "
            "`lateless submit --url` with a service elsewhere."
        )


def gateway_command(listener: socket.socket) -> list[str]:
    return [*_PYTHON, "lateless_api", "--descriptor", str(listener.fileno())]


def worker_command(concurrency: int, *, one_call: bool = False) -> list[str]:
    require_unix()
    return [*_PYTHON, "lateless_worker", "--concurrency", str(concurrency), *["--one-call"] * one_call]


def require_protection(address: str, settings: Settings, allow_anonymous: bool) -> None:
    """Refuses to offer the service to other machines without keys, unless that is asked for."""
    if not (ipaddress.ip_address(address).is_loopback or settings.api_keys or allow_anonymous):
        raise InvalidSetting(
            f"Listening on {address} without keys would let anyone who reaches this machine run, read and "
            "delete jobs. Set LATELESS_API_KEYS, or pass --allow-anonymous if that is what you want."
        )


def listen(host: str, port: int, settings: Settings, *, allow_anonymous: bool = False) -> socket.socket:
    require_unix()
    try:
        choices = socket.getaddrinfo(host.strip("[]"), port, type=socket.SOCK_STREAM)
        family, _, _, _, address = min(choices, key=lambda choice: choice[0] != socket.AF_INET)
        require_protection(str(address[0]), settings, allow_anonymous)
        return socket.create_server(address, family=family, backlog=2048)
    except (OSError, UnicodeError) as error:
        in_use = getattr(error, "errno", None) == errno.EADDRINUSE
        reason = "the port is in use. Choose another with --port" if in_use else error
        raise LatelessError(f"Cannot listen on {host}:{port}: {reason}.") from None


def url_of(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    if ipaddress.ip_address(host).is_unspecified:
        host = "localhost"
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
