"""`lateless submit`: through a service, which may be one started for this call."""

import argparse
import signal
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path

from lateless.cli.errors import UsageError
from lateless.cli.output import add_output_arguments, check_output, exit_code, show_result
from lateless.cli.problem_input import STANDARD_INPUT, add_problem_arguments, load_problem
from lateless.cli.progress import LiveProgress
from lateless.cli.remote import add_url_argument, follow, print_json
from lateless.cli.terminal import tell
from lateless.client import Client, Job, JobCancelled
from lateless.hosting.service import private_service
from lateless.result import Result
from lateless.settings import load_settings
from lateless.text.display import printable


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_problem_arguments(parser)
    add_output_arguments(parser)
    group = parser.add_argument_group("service")
    where = group.add_mutually_exclusive_group()
    add_url_argument(where)
    where.add_argument(
        "--embedded", action="store_true", help="start a private Redis, gateway and worker for this call"
    )
    group.add_argument("--name", help="a label for the job (default: the file's name)")
    group.add_argument("--no-wait", action="store_true", help="print the job's id and return at once")


def run(args: argparse.Namespace) -> int:
    if args.no_wait and (args.embedded or args.output or args.gantt):
        raise UsageError("--no-wait brings no result, so it does not go with --embedded, -o or --gantt.")
    problem = load_problem(args)
    check_output(problem, args)
    name = args.name or (None if args.file == STANDARD_INPUT else Path(args.file).name)
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.default_int_handler)
    with ExitStack() as stack:
        url, key, check = args.url, None, None
        if args.embedded:
            url, key, check = stack.enter_context(private_service(load_settings()))
        client = stack.enter_context(Client(url, key))
        live = stack.enter_context(LiveProgress(problem, "sending"))
        job = client.submit(problem, name=name and printable(name)[:200])
        result = None if args.no_wait else _wait(job, live, check)
    if result is not None:
        show_result(problem, result, args)
        return exit_code(result, args)
    for warning in problem.warnings:
        tell(f"Warning: {warning}")
    if args.json:
        print_json(job.to_dict())
    else:
        print(job.id)
    return 0


def _wait(job: Job, live: LiveProgress, check: Callable[[], None] | None) -> Result:
    """The first Ctrl-C cancels the job and brings its best schedule. A second one quits."""
    try:
        return follow(job, live, check)
    except KeyboardInterrupt:
        live.tell(f"Cancelling job {job.id} (Ctrl-C again to quit).")
    try:
        return follow(job.cancel(), live, check)
    except JobCancelled:
        raise KeyboardInterrupt from None
