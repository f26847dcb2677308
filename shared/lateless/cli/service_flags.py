"""Flags and checks that `serve`, `api` and `worker` share."""

import argparse
import socket
from collections.abc import Callable

from lateless.cli.errors import UsageError
from lateless.hosting.launch import listen
from lateless.settings import Settings, load_settings, usable_cores


def add_listening_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--host", default="127.0.0.1", help="the address to listen on (default 127.0.0.1: this machine only)")
    add("--port", type=whole_number(0, 65535), default=8000, help="default 8000; 0 takes a free one")
    add(
        "--allow-anonymous",
        action="store_true",
        help="listen beyond this machine although LATELESS_API_KEYS is not set",
    )


def add_solver_count(parser: argparse.ArgumentParser, flag: str, least: int) -> None:
    parser.add_argument(
        flag,
        type=whole_number(least, 1024),
        default=usable_cores(),
        metavar="N",
        help="jobs to solve at a time (default: one a core)",
    )


def open_listener(args: argparse.Namespace, settings: Settings) -> socket.socket:
    return listen(args.host, args.port, settings, allow_anonymous=args.allow_anonymous)


def settings_with_redis(command: str) -> Settings:
    settings = load_settings()
    if not settings.redis_url:
        raise UsageError(
            f"`lateless {command}` needs LATELESS_REDIS_URL, such as redis://localhost:6379/0. "
            "`lateless serve` runs the whole service with a Redis of its own."
        )
    return settings


def whole_number(least: int, most: int) -> Callable[[str], int]:
    def read(text: str) -> int:
        if not (text.isascii() and text.isdigit() and least <= int(text) <= most):
            raise argparse.ArgumentTypeError(f'"{text}" is not a whole number from {least} to {most}')
        return int(text)

    return read
