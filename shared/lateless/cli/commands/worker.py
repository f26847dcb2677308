"""`lateless worker`: a worker alone."""

import argparse
import os

from lateless.cli.service_flags import add_solver_count, settings_with_redis
from lateless.errors import LatelessError
from lateless.hosting.launch import worker_command
from lateless.jobs.connection import Connection
from lateless.jobs.outages import StoreUnavailable
from lateless.jobs.upkeep import Upkeep
from lateless.settings import Settings


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_solver_count(parser, "--concurrency", least=1)
    parser.add_argument(
        "--check", action="store_true", help="start nothing; exit 0 if a worker on this host holds a lease"
    )


def run(args: argparse.Namespace) -> int:
    settings = settings_with_redis("worker")
    if args.check:
        return _check(settings)
    command = worker_command(args.concurrency)
    os.execv(command[0], command)


def _check(settings: Settings) -> int:
    try:
        count = Upkeep(Connection(settings.redis_url), settings.lease_seconds).workers_on_this_host()
    except StoreUnavailable as error:
        raise LatelessError(f"{error}.") from None
    print(f"Solving processes on this host: {count}")
    return 0 if count else 1
