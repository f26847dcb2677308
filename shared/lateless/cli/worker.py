"""`lateless worker`: a worker alone."""

import argparse
import os

from lateless.cli.service_flags import settings_with_redis, whole_number
from lateless.hosting.launch import worker_command
from lateless.settings import usable_cores


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--concurrency",
        type=whole_number(1, 1024),
        default=usable_cores(),
        metavar="N",
        help="jobs to solve at a time (default: one a core)",
    )


def run(args: argparse.Namespace) -> int:
    settings_with_redis("worker")
    command = worker_command(args.concurrency)
    os.execv(command[0], command)
